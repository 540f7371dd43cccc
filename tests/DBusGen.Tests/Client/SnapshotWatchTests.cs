using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>A watch of all of a proxy's properties.</summary>
public sealed class SnapshotWatchTests
{
    private static readonly DBusSubscriptionOptions Loaded = new() { StartWithCurrentValue = true };

    [Fact]
    public async Task EachChangeGivesASnapshotAlsoToAReaderThatIsBehind()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded);

        rig.Player.Title = "second";
        await rig.Proxy.Properties.Volume.SetAsync(0.5);
        rig.Player.Title = "third";
        rig.Player.Title = "third";
        await rig.SyncAsync();

        var seen = await snapshots.Take(5).Select(snapshot => (snapshot.Title, snapshot.Volume, snapshot.Model)).ToArrayAsync().Guarded();
        Assert.Equal(
            [("first", 0, "mk1"), ("second", 0, "mk1"), ("second", 0.5, "mk1"), ("third", 0.5, "mk1"), ("third", 0.5, "mk1")],
            seen
        );
    }

    [Fact]
    public async Task ValuesOfOneSignalComeTogetherAndRepeatsCanBeSkipped()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded with { SkipUnchangedValues = true });
        await snapshots.ReadAsync().Guarded();

        rig.Player.Title = "first";
        Announce(rig, new() { ["Unknown"] = 1 });
        Announce(rig, new() { ["Title"] = "both", ["Volume"] = 0.25 });

        PlayerProxy.PropertySnapshot snapshot = await snapshots.ReadAsync().Guarded();
        Assert.Equal(("both", 0.25), (snapshot.Title, snapshot.Volume));
    }

    [Fact]
    public async Task AnInvalidatedPropertyKeepsItsValueUntilItIsFetched()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded);
        await snapshots.ReadAsync().Guarded();
        using MessageTap fetch = rig.Bus.Hold(message => message.Member == "GetAll");

        rig.Player.Lyrics = "new";
        rig.Player.Title = "second";
        PlayerProxy.PropertySnapshot meanwhile = await snapshots.ReadAsync().Guarded();
        await fetch.NextAsync().Guarded();
        fetch.Release();

        Assert.Equal(("second", "la"), (meanwhile.Title, meanwhile.Lyrics));
        Assert.Equal("new", (await snapshots.ReadAsync().Guarded()).Lyrics);
    }

    [Fact]
    public async Task APropertyThatIsInvalidatedFasterThanItIsFetchedStillMoves()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded);
        await snapshots.ReadAsync().Guarded();
        using MessageTap replies = rig.Bus.Hold(message => message.Type == DBusMessageType.MethodReturn, rig.Client);
        rig.Player.Lyrics = "fetched";
        await replies.NextAsync().Guarded();

        rig.Player.Lyrics = "newer";
        rig.Player.Title = "second";
        await snapshots.ReadAsync().Guarded();
        replies.Release();

        Assert.Equal("fetched", (await snapshots.ReadAsync().Guarded()).Lyrics);
    }

    [Fact]
    public async Task AValueOfTheWrongTypeIsLeftOutAndReported()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded);
        await snapshots.ReadAsync().Guarded();

        Announce(rig, new() { ["Title"] = 7, ["Volume"] = 0.25 });

        PlayerProxy.PropertySnapshot snapshot = await snapshots.ReadAsync().Guarded();
        Assert.Equal((null, 0.25), (snapshot.Title, snapshot.Volume));
        Assert.Contains("Title", (await rig.ClientErrors.NextAsync()).Description);
    }

    [Fact]
    public async Task ItWaitsForAServiceThatTakesItsNameBeforeItExports()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var proxy = new PlayerProxy(rig.Client, "org.example.Late", Player.Path);
        await Expect.ErrorAsync(DBusErrors.ServiceUnknown, proxy.Properties.WatchAllAsync(Loaded));
        await using var snapshots = await proxy.Properties.WatchAllAsync();
        DBusConnection late = await rig.Bus.ConnectAsync();
        using MessageTap refusals = rig.Bus.Record(message => message.ErrorName == DBusErrors.UnknownObject);

        await late.RequestNameAsync("org.example.Late");
        await refusals.NextAsync().Guarded();
        late.Export(Player.Path, new PlayerStub(new Player { Title = "late" }));

        Task<PlayerProxy.PropertySnapshot> first = snapshots.ReadAsync().AsTask();
        await rig.Clock.TurnUntilAsync(first, TimeSpan.FromSeconds(0.1));
        Assert.Equal("late", (await first).Title);
    }

    [Fact]
    public async Task ANewOwnerGivesOneWholeSnapshot()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded);
        await snapshots.ReadAsync().Guarded();
        using MessageTap load = rig.Bus.Hold(message => message.Member == "GetAll");
        var next = new Player { Lyrics = "other" };

        await rig.ServeAsync(Player.Name, next);
        await load.NextAsync().Guarded();
        next.Title = "early";
        load.Release();

        PlayerProxy.PropertySnapshot snapshot = await snapshots.ReadAsync().Guarded();
        Assert.Equal(("early", "other", "mk1"), (snapshot.Title, snapshot.Lyrics, snapshot.Model));
    }

    [Fact]
    public async Task AnObjectsSuccessorIsFollowed()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager("/list");
        DBusRegistration export = rig.Service.Export("/list/one", new PlayerStub(new Player()));
        await using var snapshots = await new PlayerProxy(rig.Client, Player.Name, "/list/one").Properties.WatchAllAsync(Loaded);
        await snapshots.ReadAsync().Guarded();

        export.Dispose();
        rig.Service.Export("/list/one", new PlayerStub(new Player { Title = "successor" }));

        Assert.Equal("successor", (await snapshots.ReadAsync().Guarded()).Title);
    }

    [Fact]
    public async Task AReloadFindsWhatChangedInSilence()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var snapshots = await rig.Proxy.Properties.WatchAllAsync(Loaded);
        await snapshots.ReadAsync().Guarded();
        snapshots.ReloadOn(await rig.Proxy.Signals.Seeked.SubscribeAsync());

        await rig.Proxy.SeekAsync(5);

        Assert.Equal(5, (await snapshots.ReadAsync().Guarded()).Position);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AServiceWithNoWorkingGetAllIsAskedForEachProperty(bool fails)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap calls = rig.Bus.Drop(message => message.Member == "GetAll");

        var starting = rig.Proxy.Properties.WatchAllAsync(Loaded);
        DBusMessage call = await calls.NextAsync().Guarded();
        rig.Service.Send(
            fails
                ? call.CreateError(DBusErrors.Failed, "A getter failed.")
                : call.CreateReturn(Variant.Create(new Dictionary<string, Variant>()))
        );

        await using var snapshots = await starting.Guarded();
        PlayerProxy.PropertySnapshot snapshot = await snapshots.ReadAsync().Guarded();
        Assert.Equal(("first", "la"), (snapshot.Title, snapshot.Lyrics));
    }

    private static void Announce(MemoryRig rig, Dictionary<string, Variant> changed) =>
        rig.Service.Send(
            DBusMessage.CreateSignal(
                Player.Path,
                "org.freedesktop.DBus.Properties",
                "PropertiesChanged",
                Player.Name,
                Variant.Create(changed),
                Array.Empty<string>()
            )
        );
}
