using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

public sealed class PropertyTests
{
    [Fact]
    public async Task BlockingAndAsyncAccessReachTheService()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        rig.Proxy.Volume = 0.25;
        await rig.Proxy.Properties.Password.SetAsync("secret");

        Assert.Equal((0.25, 0.25, "secret"), (rig.Proxy.Volume, await rig.Proxy.Properties.Volume.GetAsync(), rig.Player.Password));
        Assert.Equal("mk1", (await rig.Proxy.Properties.GetAllAsync()).Model);
    }

    [Fact]
    public async Task AReadThatCannotStartSaysSoInItsTask()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var cancelled = new CancellationToken(canceled: true);

        Task<double> read = rig.Proxy.Properties.Volume.GetAsync(cancelled);
        await rig.Client.DisposeAsync();
        Task<double> late = rig.Proxy.Properties.Volume.GetAsync();

        Assert.True(read.IsCanceled);
        Assert.Equal(cancelled, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => read)).CancellationToken);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => late);
    }

    [Fact]
    public async Task GetAllToleratesMissingUnknownAndMistypedProperties()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var values = new Dictionary<string, Variant>
        {
            ["Title"] = "known",
            ["Future"] = 1,
            ["Volume"] = "loud",
        };
        rig.Service.ExportHandler("/other", (call, _) => new(call.CreateReturn(Variant.CreateDictionary(values))));

        var all = await new PlayerProxy(rig.Client, Player.Name, "/other").Properties.GetAllAsync();

        Assert.Equal(("known", null, null), (all.Title, all.Model, all.Volume));
        Assert.Contains("Volume has the type 's', but 'd' was expected", (await rig.ClientErrors.NextAsync()).Exception.Message);
    }

    [Theory]
    [InlineData(0xFF, "valid UTF-8")]
    [InlineData(0x00, "NUL")]
    public async Task GetAllRefusesANameThatIsNoValidString(byte firstByte, string rule)
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        Task all = new PlayerProxy(peer.Connection, null, Player.Path).Properties.GetAllAsync();
        DBusMessage call = await peer.ReceiveAsync();
        byte[] reply = call.CreateReturn(Variant.CreateDictionary(new Dictionary<string, Variant> { ["Title"] = "known" })).Serialize(1);
        reply[reply.AsSpan().IndexOf("Title"u8)] = firstByte;

        peer.Send(reply);

        DBusProtocolException error = await Assert.ThrowsAsync<DBusProtocolException>(() => all.Guarded());
        Assert.Contains(rule, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheCacheAnswersFollowsAndIsUpdatedBeforeALaterReply()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (title, _) => Task.FromResult(rig.Player.Title = title);
        using DBusRegistration cache = await rig.Proxy.CachePropertiesAsync();
        await using DBusSubscription<DBusMessage> calls = rig.Service.ReceiveAll();

        for (int i = 0; i < 100; i++)
        {
            Assert.Equal(await rig.Proxy.RunAsync($"{i}"), rig.Proxy.Title);
        }

        Assert.Equal("mk1", rig.Proxy.Model);
        cache.Dispose();
        Assert.Equal("99", rig.Proxy.Title);
        Assert.Equal([.. Enumerable.Repeat("Run", 100), "Get Title"], await DescribeAsync(calls, 101));
    }

    [Fact]
    public async Task TheCacheRefetchesWhatIsInvalidatedOnceAndWhatDoesNotEmitAlways()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await rig.Proxy.CachePropertiesAsync();
        rig.Player.Lyrics = "new";
        rig.Player.Position = 5;
        await rig.SyncAsync();
        await using DBusSubscription<DBusMessage> calls = rig.Service.ReceiveAll();

        Assert.Equal(("new", "new", 5, 5), (rig.Proxy.Lyrics, rig.Proxy.Lyrics, rig.Proxy.Position, rig.Proxy.Position));

        Assert.Equal(["Get Lyrics", "Get Position", "Get Position"], await DescribeAsync(calls, 3));
    }

    [Fact]
    public async Task AChangeMadeWhileTheCacheLoadsIsNotLost()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        // The service reads the old title for its reply, and announces the new one before sending that.
        rig.Player.OnReadTitle = () =>
        {
            rig.Player.OnReadTitle = null;
            rig.Player.Title = "newer than the reply";
        };
        await rig.Proxy.CachePropertiesAsync();

        Assert.Equal("newer than the reply", rig.Proxy.Title);
    }

    [Fact]
    public async Task TheCacheAndAWatchFollowAReplacedService()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var titles = new Inbox<string>();
        await rig.Proxy.CachePropertiesAsync();
        rig.Proxy.PropertyChanged += (_, change) => titles.Add(change.PropertyName == "Title" ? rig.Proxy.Title : "");
        await using DBusSubscription<string> watch = await rig.Proxy.Properties.Title.WatchAsync();

        await rig.ReplaceServiceAsync(new Player { Title = "successor" });

        Assert.Equal(("successor", "successor"), (await titles.NextAsync(title => title != ""), await watch.ReadAsync().Guarded()));
    }

    [Fact]
    public async Task AFailedLoadLeavesNothingBehind()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        await Expect.ErrorAsync(DBusErrors.UnknownObject, new PlayerProxy(rig.Client, Player.Name, "/none").CachePropertiesAsync());

        Assert.Null(rig.Client.Subscriptions.FindTracker(Player.Name));
    }

    [Fact]
    public async Task PropertyChangedWorksWithoutACache()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var changes = new Inbox<(object?, string?)>();
        rig.Proxy.PropertyChanged += (sender, change) => changes.Add((sender, change.PropertyName));

        await rig.Proxy.Properties.Lyrics.SetAsync("x");
        await rig.Proxy.Properties.Volume.SetAsync(1);

        Assert.Equal([(rig.Proxy, "Lyrics"), (rig.Proxy, "Volume")], await changes.TakeAsync(2));
    }

    [Fact]
    public async Task AWatchFetchesInvalidatedValuesAndEndsOnTheLatest()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var lyrics = new Inbox<string>();
        await rig.Proxy.Properties.Lyrics.WatchAsync(lyrics.Add);

        rig.Player.Title = "another property";
        rig.Player.Lyrics = "one";
        Assert.Equal("one", await lyrics.NextAsync());
        for (int i = 0; i <= 200; i++)
        {
            rig.Player.Lyrics = $"{i}";
        }

        Assert.Equal("200", await lyrics.NextAsync(value => value == "200"));
    }

    [Fact]
    public async Task AWatchCanStartWithThePresentValue()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var options = new DBusSubscriptionOptions { StartWithCurrentValue = true };
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync(options);

        rig.Player.Title = "second";

        Assert.Equal(["first", "second"], await titles.Take(2).ToListAsync().Guarded());
        await Expect.ErrorAsync(
            DBusErrors.UnknownObject,
            new PlayerProxy(rig.Client, Player.Name, "/none").Properties.Title.WatchAsync(options)
        );
    }

    private static Task<List<string>> DescribeAsync(DBusSubscription<DBusMessage> calls, int count) =>
        calls
            .Take(count)
            .Select(call => call.Member == "Get" ? $"Get {call.ReadBody()[1].GetString()}" : call.Member!)
            .ToListAsync()
            .Guarded();
}
