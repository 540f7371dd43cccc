namespace DBusGen.Desktop.Tests.Media;

/// <summary>The watches of players, through slow starts, timeouts, departures and the end of the connection.</summary>
public sealed class PlayerWatchTests : ClockedTest
{
    private readonly Jukebox _jukebox = new();

    private RemotePlayer Player => new(App, "jukebox");

    [Fact]
    public async Task APlayerThatTakesItsNameBeforeItExportsIsWatchedAsItIs()
    {
        _jukebox.Change(_jukebox.State with { Status = PlaybackStatus.Playing });
        DBusConnection program = await Bus.ConnectAsync();
        await program.RequestNameAsync(Player.BusName);
        using MessageTap refusals = Bus.Record(message => message.Type == DBusMessageType.Error, App);
        var states = Player.WatchStateAsync().GetAsyncEnumerator();
        Task<MediaState> first = states.NextAsync();
        await refusals.NextAsync().Guarded();

        // The watch is given the time to be refused all that it asks.
        await Clock.TurnUntilAsync(Task.Delay(TimeSpan.FromMilliseconds(400), Clock), TimeSpan.FromMilliseconds(20));
        await PublishedPlayer.StartAsync(program, "jukebox", _jukebox);
        await Clock.TurnUntilAsync(first, TimeSpan.FromMilliseconds(100));

        Assert.Equal((PlaybackStatus.Playing, "Blue"), ((await first).Status, (await first).Track?.Title));
        _jukebox.Change(_jukebox.State with { Status = PlaybackStatus.Paused });
        Assert.Equal(PlaybackStatus.Paused, (await states.NextAsync()).Status);
    }

    [Fact]
    public async Task APlayerThatRefusesEveryQuestionCountsAsStopped()
    {
        DBusConnection program = await Bus.ConnectAsync();
        await program.RequestNameAsync(Player.BusName);
        using MessageTap questions = Bus.Drop(message => message.Destination == Player.BusName);

        Task<MediaState> first = Player.WatchStateAsync().GetAsyncEnumerator().NextAsync();
        Task<DBusMessage> question = questions.NextAsync();
        while (await Task.WhenAny(first, question) == question)
        {
            program.Send((await question).CreateError(DBusErrors.Failed, "There is no player to control."));
            question = questions.NextAsync();
        }

        Assert.Equal(new MediaState(), await first);
    }

    [Fact]
    public async Task APlayerThatLeavesBeforeItExportsHasNoState()
    {
        DBusConnection program = await Bus.ConnectAsync();
        await program.RequestNameAsync(Player.BusName);
        using MessageTap questions = Bus.Record(message => message.Member == "GetAll");
        Task<List<MediaState>> states = Player.WatchStateAsync().ToListAsync().Guarded();
        await questions.NextAsync().Guarded();
        await Task.WhenAny(states, questions.NextAsync()).Guarded();

        await program.DisposeAsync();

        Assert.Empty(await states);
    }

    [Fact]
    public async Task APlayerThatIsStuckAtTheStartIsAnErrorAndNotAnEnd()
    {
        await PublishAsync("jukebox");
        var states = Player.WatchStateAsync().GetAsyncEnumerator();

        await (await LoseCallAsync("GetAll", states.NextAsync)).FailsWithAsync(DBusErrors.NoReply);

        Assert.Equal("Blue", (await Player.WatchStateAsync().GetAsyncEnumerator().NextAsync()).Track?.Title);
    }

    [Fact]
    public async Task AnInvalidatedTrackComesThoughThePlayerStalls()
    {
        DBusConnection program = await PublishAsync("jukebox");
        var states = Player.WatchStateAsync().GetAsyncEnumerator();
        await states.NextAsync();
        using (MessageTap lost = Bus.Drop(message => message.Member == "PropertiesChanged"))
        {
            _jukebox.Change(_jukebox.State with { Track = new() { Title = "Red" } });
            await lost.NextAsync().Guarded();
        }

        Task<MediaState> next = states.NextAsync();
        using (MessageTap held = Bus.Hold(message => message.Member is "Get" or "GetAll"))
        {
            Variant[] body = ["org.mpris.MediaPlayer2.Player", Variant.Create(new Options()), Variant.CreateArray("Metadata")];
            program.Send(DBusMessage.CreateSignal("/org/mpris/MediaPlayer2", "org.freedesktop.DBus.Properties", "PropertiesChanged", body));
            await held.NextAsync().Guarded();
            Clock.Advance(CallTimeout);
        }

        Assert.Equal("Red", (await next).Track?.Title);
    }

    [Fact]
    public async Task TheStatesEndWithThePlayerAndItsSuccessorIsFoundAndWatched()
    {
        Assert.Empty(await Player.WatchStateAsync().ToListAsync().Guarded());
        var players = RemotePlayer.WatchAllAsync(App).GetAsyncEnumerator();
        foreach (PlaybackStatus status in new[] { PlaybackStatus.Playing, PlaybackStatus.Paused })
        {
            _jukebox.Change(_jukebox.State with { Status = status });
            DBusConnection program = await PublishAsync("jukebox");
            var states = (await players.NextAsync()).WatchStateAsync().GetAsyncEnumerator();
            Assert.Equal(status, (await states.NextAsync()).Status);

            await program.DisposeAsync();

            Assert.False(await states.MoveNextAsync().Guarded());
        }
    }

    [Fact]
    public async Task APlayerThatLeavesWithNoAnswerHasNoState()
    {
        DBusConnection program = await PublishAsync("jukebox");
        using MessageTap lost = Bus.Drop(message => message.Member == "GetAll");
        Task<List<MediaState>> states = Player.WatchStateAsync().ToListAsync().Guarded();
        await lost.NextAsync().Guarded();

        await program.DisposeAsync();

        Assert.Empty(await states);
    }

    [Fact]
    public async Task ReadingAStateOnceFailsIfThePlayerIsAwayOrStuck()
    {
        await Player.GetStateAsync().FailsWithAsync(DBusErrors.NameHasNoOwner);
        await PublishAsync("jukebox");

        await (await LoseCallAsync("GetAll", () => Player.GetStateAsync())).FailsWithAsync(DBusErrors.NoReply);

        Assert.Equal("Blue", (await Player.GetStateAsync().Guarded()).Track?.Title);
    }

    [Theory]
    [InlineData("AddMatch")]
    [InlineData("ListNames")]
    public async Task ACallToTheBusThatTimesOutAtTheStartThrowsAndTheNextWatchWorks(string member)
    {
        await PublishAsync("jukebox");

        Task first = await LoseCallAsync(member, RemotePlayer.WatchAllAsync(App).GetAsyncEnumerator().NextAsync);

        await first.FailsWithAsync(DBusErrors.NoReply);
        var players = RemotePlayer.WatchAllAsync(App).GetAsyncEnumerator();
        Assert.Equal("jukebox", (await players.NextAsync()).Name);
        await PublishAsync("radio");
        Assert.Equal("radio", (await players.NextAsync()).Name);
    }

    [Fact]
    public async Task APlayerThatStartsDuringTheListingIsGivenOnce()
    {
        var players = RemotePlayer.WatchAllAsync(App).GetAsyncEnumerator();
        Task<RemotePlayer> first;
        using (MessageTap held = Bus.Hold(message => message.Member == "ListNames"))
        {
            first = players.NextAsync();
            await held.NextAsync().Guarded();
            await PublishAsync("jukebox");
        }

        Assert.Equal("jukebox", (await first).Name);
        await PublishAsync("radio");
        Assert.Equal("radio", (await players.NextAsync()).Name);
    }

    [Fact]
    public async Task APlayerThatStartedWhileTheConnectionWasAwayIsFound()
    {
        await PublishAsync("jukebox");
        await using var app = await DBusConnection.ConnectAsync(Bus.Address, new() { Reconnect = new(), TimeProvider = Clock });
        var players = RemotePlayer.WatchAllAsync(app).GetAsyncEnumerator();
        await players.NextAsync();

        await Bus.RestartAsync();
        await PublishAsync("jukebox");
        Task<RemotePlayer> next = players.NextAsync();
        await Clock.TurnUntilAsync(next, TimeSpan.FromMilliseconds(100));

        Assert.Equal("jukebox", (await next).Name);
    }

    [Fact]
    public async Task TheStatesEndQuietlyWithTheConnection()
    {
        await PublishAsync("jukebox");
        var states = Player.WatchStateAsync().GetAsyncEnumerator();
        await states.NextAsync();

        await AssertEndsQuietlyAsync(states);
    }

    [Fact]
    public async Task ThePlayersEndQuietlyWithTheConnection()
    {
        await PublishAsync("jukebox");
        var players = RemotePlayer.WatchAllAsync(App).GetAsyncEnumerator();
        await players.NextAsync();

        await AssertEndsQuietlyAsync(players);
    }

    [Theory]
    [InlineData("AddMatch")]
    [InlineData("GetAll")]
    public async Task StatesThatAreStartingEndQuietlyWithTheConnection(string member)
    {
        await PublishAsync("jukebox");

        await AssertEndsQuietlyDuringAsync(member, Player.WatchStateAsync());
    }

    [Theory]
    [InlineData("AddMatch")]
    [InlineData("ListNames")]
    public Task PlayersThatAreStartingEndQuietlyWithTheConnection(string member) =>
        AssertEndsQuietlyDuringAsync(member, RemotePlayer.WatchAllAsync(App));

    [Fact]
    public async Task ALostBusIsAnError()
    {
        // The player is on the same connection, so that the bus cannot tell of its leaving first.
        await PublishedPlayer.StartAsync(App, "jukebox", _jukebox);
        var players = RemotePlayer.WatchAllAsync(App).GetAsyncEnumerator();
        var states = (await players.NextAsync()).WatchStateAsync().GetAsyncEnumerator();
        await states.NextAsync();
        Task[] reading = [players.NextAsync(), states.NextAsync()];

        Bus.Kill();

        await Task.WhenAll(reading.Select(next => next.FailsWithAsync(DBusErrors.Disconnected)));
    }

    [Fact]
    public async Task AWatchCannotBeginOnADisposedConnection()
    {
        await App.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(() => RemotePlayer.WatchAllAsync(App).ToListAsync().Guarded());
    }

    private async Task<DBusConnection> PublishAsync(string name)
    {
        DBusConnection program = await Bus.ConnectAsync();
        await PublishedPlayer.StartAsync(program, name, _jukebox);
        return program;
    }
}
