namespace DBusGen.Desktop.Tests.Media;

public sealed class PublishedPlayerTests : IAsyncLifetime, IDisposable
{
    private const string Path = "/org/mpris/MediaPlayer2";

    private readonly DesktopSession _desktop = new();
    private readonly Jukebox _jukebox = new();
    private PublishedPlayer _published = null!;
    private MprisPlayerProxy _proxy = null!;

    public async Task InitializeAsync()
    {
        PublishedPlayerOptions options = new()
        {
            Identity = "Juke Box",
            UriSchemes = ["https"],
            MaximumRate = 2,
            Raise = () => _jukebox.Commands.Add("raise"),
            Quit = () => _jukebox.Commands.Add("quit"),
        };
        _published = await PublishedPlayer.StartAsync(await _desktop.Bus.ConnectAsync(), "jukebox", _jukebox, options);
        _proxy = new MprisPlayerProxy(await _desktop.Bus.ConnectAsync(), _published.BusName, Path);
    }

    public async Task DisposeAsync() => await _published.DisposeAsync();

    public void Dispose() => _desktop.Dispose();

    [Theory]
    [InlineData("play", "play")]
    [InlineData("play-pause", "play")]
    [InlineData("pause", "pause")]
    [InlineData("stop", "pause")]
    [InlineData("next", "next")]
    [InlineData("position 30", "position 30")]
    [InlineData("position 5+", "position 5")]
    [InlineData("position 5-", "position 0")]
    [InlineData("position 500+", "next")]
    [InlineData("volume 0.25", "volume 0.25")]
    [InlineData("loop Track", "loop Track")]
    [InlineData("shuffle On", "shuffle True")]
    [InlineData("open https://example.org/a", "open https://example.org/a")]
    public async Task PlayerctlControlsIt(string command, string expected)
    {
        await _desktop.RunAsync("playerctl", command.Split(' '));

        Assert.Equal(expected, await _jukebox.Commands.NextAsync());
    }

    [Fact]
    public async Task ARemoteRaisesItAndHearsOfItsJumps()
    {
        var remote = new RemotePlayer(_proxy.Connection, "jukebox");
        Inbox<TimeSpan> jumps = new();
        using DBusSubscription seeks = await remote.SubscribeToSeekedAsync(jumps.Add);

        await remote.RaiseAsync();
        _jukebox.Jump(TimeSpan.FromSeconds(42));

        Assert.Equal("raise", await _jukebox.Commands.NextAsync());
        Assert.Equal(TimeSpan.FromSeconds(42), await jumps.NextAsync());
    }

    [Fact]
    public async Task OneChangeReachesAFollowerAsOneStateWithItsTextCleaned()
    {
        await using var states = new RemotePlayer(_proxy.Connection, "jukebox").WatchStateAsync().GetAsyncEnumerator();
        await states.NextAsync();

        _jukebox.Change(
            _jukebox.State with
            {
                Status = PlaybackStatus.Playing,
                Track = new() { Title = "Red\0", Artists = ["A\0B"] },
                CanPause = false,
            }
        );

        MediaState state = await states.NextAsync();
        Assert.Equal(
            (PlaybackStatus.Playing, "Red", "A B", false),
            (state.Status, state.Track?.Title, state.Track?.Artists[0], state.CanPause)
        );
        await _proxy.StopAsync();
        Assert.Equal(0, _jukebox.Commands.Count);
    }

    [Fact]
    public async Task PlayerctlFollowsItsTrackAndStatus()
    {
        ChildProgram follower = _desktop.Start(
            "playerctl",
            "--follow",
            "metadata",
            "--format",
            "{{status}} {{artist}}: {{title}} {{mpris:length}}"
        );
        Assert.Equal("Stopped Ann, Tom: Blue 120000000", await follower.ReadLineAsync());

        await _proxy.PlayAsync();
        Assert.Equal("Playing Ann, Tom: Blue 120000000", await follower.ReadLineAsync());

        _jukebox.Change(_jukebox.State with { Track = Jukebox.Song with { Title = "Green" } });
        Assert.Equal("Playing Ann, Tom: Green 120000000", await follower.ReadLineAsync());
    }

    [Fact]
    public async Task CommandsThatTheSpecificationRulesOutNeverArrive()
    {
        ObjectPath track = (await _proxy.Properties.Metadata.GetAsync())["mpris:trackid"].GetObjectPath();

        await _proxy.PreviousAsync();
        await _proxy.SetPositionAsync("/a/stale/track", 1);
        await _proxy.SetPositionAsync(track, -1);
        await _proxy.SetPositionAsync(track, long.MaxValue);
        await _proxy.SetRateAsync(3);
        await _proxy.SetVolumeAsync(double.NaN);
        await _proxy.OpenUriAsync("file:///etc/passwd").FailsWithAsync(DBusErrors.NotSupported);
        await _proxy.SetLoopStatusAsync("1").FailsWithAsync(DBusErrors.InvalidArgs);
        await _proxy.SetVolumeAsync(-1);
        await _proxy.SetRateAsync(0);
        await _proxy.SeekAsync(long.MinValue);
        await new MprisApplicationProxy(_proxy.Connection, _proxy.Destination, Path).QuitAsync();

        Assert.Equal(["volume 0", "pause", "position 0", "quit"], await _jukebox.Commands.TakeAsync(4));
    }

    [Fact]
    public async Task EachJumpIsAnnouncedOnce()
    {
        await using var jumps = await _proxy.Signals.Seeked.SubscribeAsync();

        await _proxy.SeekAsync(1_000_000);
        _jukebox.Jump(TimeSpan.FromSeconds(9));

        Assert.Equal([1_000_000, 9_000_000], await jumps.Take(2).ToListAsync().Guarded());
    }

    [Fact]
    public async Task OnlyWhatDiffersIsAnnounced()
    {
        await using var signals = await _proxy.Connection.SubscribeAsync(new DBusMatchRule { Member = "PropertiesChanged" });

        _jukebox.Change(_jukebox.State with { Track = Jukebox.Song with { Artists = ["Ann", "Tom"] }, Volume = 0.5 });

        Assert.Equal(["Volume"], (await signals.ReadAsync().Guarded()).ReadBody()[1].Get<Options>().Keys);
    }

    [Fact]
    public async Task ASecondInstanceGetsANameOfItsOwnAndDisposalRemovesIt()
    {
        DBusConnection connection = await _desktop.Bus.ConnectAsync();
        PublishedPlayer second = await PublishedPlayer.StartAsync(connection, "jukebox", new Jukebox());
        Assert.Matches(@"^jukebox,jukebox\.instance\w+$", await ListAsync());
        await Assert.ThrowsAsync<InvalidOperationException>(() => PublishedPlayer.StartAsync(connection, "third", new Jukebox()));

        await second.DisposeAsync();

        Assert.Equal("jukebox", await ListAsync());
    }

    [Fact]
    public async Task OurClientSeesAndControlsAllOfIt()
    {
        RemotePlayer remote = Assert.Single(await RemotePlayer.FindAllAsync(_proxy.Connection));
        await using var states = remote.WatchStateAsync().GetAsyncEnumerator();
        MediaState first = await states.NextAsync();
        Assert.Equal(_jukebox.State, first with { Track = first.Track! with { Id = Jukebox.Song.Id } });

        await remote.SetPositionAsync(TimeSpan.FromSeconds(7));
        Assert.Equal((TimeSpan.FromSeconds(7), "Juke Box"), (await remote.GetPositionAsync(), await remote.GetIdentityAsync()));
        await remote.PlayPauseAsync();
        Assert.Equal(PlaybackStatus.Playing, (await states.NextAsync()).Status);
        await remote.SetLoopAsync(LoopMode.Playlist);
        Assert.Equal(LoopMode.Playlist, (await states.NextAsync()).Loop);
        _jukebox.Change(_jukebox.State with { Loop = null });
        Assert.Null((await states.NextAsync()).Loop);

        await _published.DisposeAsync();
        Assert.False(await states.MoveNextAsync().Guarded());
        Assert.Empty(await remote.WatchStateAsync().ToListAsync().Guarded());
    }

    // playerctl looks on both buses, which are the same one here.
    private async Task<string> ListAsync() => string.Join(',', (await _desktop.RunAsync("playerctl", "-l")).Split('\n').Distinct().Order());
}
