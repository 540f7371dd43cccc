using DBusGen.Tests.Support;
using Change = DBusGen.DBusObjectChange<DBusGen.Tests.Support.PlayerProxy.PropertySnapshot>;

namespace DBusGen.Tests.Client;

/// <summary>Snapshots of a view's objects, and a view of a service that may be absent.</summary>
public sealed class ViewSnapshotTests
{
    private const string Manager = "/org";

    [Fact]
    public async Task EachStepComesWithTheValuesOfItsMoment()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();
        using MessageTap calls = rig.Bus.Record(message => message.Destination == Player.Name);
        var other = new Player { Title = "a" };

        DBusRegistration export = rig.Service.Export("/org/other", new PlayerStub(other));
        other.Title = "b";
        other.Title = "b";
        export.Dispose();
        await rig.Service.DisposeAsync();
        await rig.SyncAsync();

        Assert.Equal(
            [
                "Added Player first",
                "Added other a",
                "Changed other b Title",
                "Changed other b Title",
                "Removed other b",
                "Removed Player first left",
            ],
            await changes.Take(6).Select(Describe).ToArrayAsync().Guarded()
        );
        Assert.Empty(calls.Messages);
    }

    [Fact]
    public async Task ARootLimitsTheObjects()
    {
        await using MemoryRig rig = await StartAsync();
        var below = new Player { Title = "below" };
        rig.Service.Export("/org/a/b", new PlayerStub(below));
        rig.Service.Export("/org/ab", new PlayerStub(new Player()));
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>("/org/a");

        rig.Player.Title = "elsewhere";
        below.Title = "new";

        Assert.Equal(["Added b below", "Changed b new Title"], await changes.Take(2).Select(Describe).ToArrayAsync().Guarded());
        Assert.Equal("new", Assert.Single(view.GetSnapshots<PlayerProxy.PropertySnapshot>("/org/a")).Value.Title);
        Assert.Equal("elsewhere", view.GetSnapshots<PlayerProxy.PropertySnapshot>()[Player.Path].Title);
    }

    [Fact]
    public async Task AnInvalidatedPropertyIsFetched()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();
        await changes.ReadAsync().Guarded();

        rig.Player.Lyrics = "new";

        Change change = await changes.ReadAsync().Guarded();
        Assert.Equal(("new", "Lyrics"), (change.Properties.Lyrics, Assert.Single(change.ChangedNames)));
    }

    [Fact]
    public async Task AnotherViewsListingIsNoChange()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();

        rig.Player.Position = 9;
        (await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager)).Dispose();
        rig.Player.Title = "second";

        Assert.Equal(
            ["Added Player first", "Changed Player second Title"],
            await changes.Take(2).Select(Describe).ToArrayAsync().Guarded()
        );
    }

    [Fact]
    public async Task AFollowedServiceNeedNotBeRunningAndIsNotStarted()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        bool wasStarted = false;
        rig.Bus.AddActivatableService("org.example.Late", _ => Task.FromResult(wasStarted = true));
        using DBusObjectView view = await DBusObjectView.FollowAsync(rig.Client, "org.example.Late", Manager).Guarded();
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>(null, new() { EndWhenServiceLeaves = true });
        Assert.Empty(view.GetPaths());

        DBusConnection late = await rig.Bus.ConnectAsync();
        late.Export(Player.Path, new PlayerStub(new Player()));
        late.ExportObjectManager(Manager);
        await late.RequestNameAsync("org.example.Late");

        Assert.Equal("Added Player first", Describe(await changes.ReadAsync().Guarded()));
        Assert.False(wasStarted);
        Assert.False(view.HasServiceLeft);
    }

    [Theory]
    [InlineData("object", false)]
    [InlineData("name", true)]
    [InlineData("return", true)]
    [InlineData("bus", true)]
    [InlineData("connection", true)]
    public async Task AViewTellsWhetherItsServiceHasLeft(string going, bool expected)
    {
        await using MemoryRig rig = await StartAsync();
        DBusRegistration other = rig.Service.Export("/org/other", new PlayerStub(new Player()));
        await using DBusConnection client = await rig.Bus.ConnectAsync(new() { Reconnect = new() });
        using DBusObjectView view = await DBusObjectView.CreateAsync(client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>("/org/other");
        await changes.ReadAsync().Guarded();
        Assert.False(view.HasServiceLeft);

        await (
            going switch
            {
                "object" => Task.Run(other.Dispose),
                "bus" => Task.Run(rig.Bus.Kill),
                "connection" => client.DisposeAsync().AsTask(),
                _ => rig.Service.ReleaseNameAsync(Player.Name),
            }
        );
        if (going != "connection")
        {
            Assert.Equal(DBusObjectChangeKind.Removed, (await changes.ReadAsync().Guarded()).Kind);
        }

        if (going == "return")
        {
            await rig.Service.RequestNameAsync(Player.Name);
            Assert.Equal(DBusObjectChangeKind.Added, (await changes.ReadAsync().Guarded()).Kind);
        }

        Assert.Equal(expected, view.HasServiceLeft);
    }

    [Fact]
    public async Task LateNewsOfAnEarlierRestartDoesNotCountAsLeaving()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView older = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using MessageTap unread = rig.Bus.Hold(recipient: rig.Client);
        await rig.Service.ReleaseNameAsync(Player.Name);
        await rig.Service.RequestNameAsync(Player.Name);

        Task<DBusObjectView> creating = DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        unread.Dispose();

        using DBusObjectView view = await creating.Guarded();
        Assert.Equal([Player.Path], view.GetPaths());
        Assert.Equal((true, false), (older.HasServiceLeft, view.HasServiceLeft));
    }

    [Fact]
    public async Task FollowingOutlastsAFirstCallThatIsNeverAnswered()
    {
        await using MemoryRig rig = await StartAsync();
        MessageTap lost = rig.Bus.Drop(message => message.Member == "GetManagedObjects");

        Task<DBusObjectView> following = DBusObjectView.FollowAsync(rig.Client, Player.Name, Manager);
        await lost.NextAsync().Guarded();
        lost.Dispose();
        rig.Clock.Advance(TimeSpan.FromSeconds(25));

        using DBusObjectView view = await following.Guarded();
        Assert.Equal([Player.Path], view.GetPaths());
    }

    [Fact]
    public async Task FollowingOutlastsAServiceThatIsShuttingDown()
    {
        await using MemoryRig rig = await StartAsync();
        await rig.Service.DrainAsync();
        using MessageTap refusals = rig.Bus.Record(message => message.ErrorName == DBusErrors.Failed);

        Task<DBusObjectView> following = DBusObjectView.FollowAsync(rig.Client, Player.Name, Manager);
        await refusals.NextAsync().Guarded();
        await rig.Service.DisposeAsync();

        using DBusObjectView view = await following.Guarded();
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();
        DBusConnection next = await rig.Bus.ConnectAsync();
        next.Export(Player.Path, new PlayerStub(new Player { Title = "next" }));
        next.ExportObjectManager(Manager);
        await next.RequestNameAsync(Player.Name);
        Assert.Equal("Added Player next", Describe(await changes.ReadAsync().Guarded()));
        Assert.False(view.HasServiceLeft);
    }

    [Theory]
    [InlineData(DBusErrors.UnknownObject)]
    [InlineData(DBusErrors.LimitsExceeded)]
    [InlineData(DBusErrors.AccessDenied)]
    public async Task FollowingThrowsADenialWhateverCameBefore(string firstError)
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();

        Task following = DBusObjectView.FollowAsync(peer.Connection, null, Manager);
        peer.Send((await peer.ReceiveAsync().Guarded()).CreateError(firstError, "First."));
        if (firstError != DBusErrors.AccessDenied)
        {
            peer.Send((await peer.ReceiveAsync().Guarded()).CreateError(DBusErrors.AccessDenied, "Second."));
        }

        await Expect.ErrorAsync(DBusErrors.AccessDenied, following);
    }

    [Fact]
    public async Task FollowingOutlastsAServiceThatIsTooBusy()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        Dictionary<ObjectPath, Dictionary<string, Dictionary<string, Variant>>> objects = new()
        {
            [Player.Path] = new() { [Player.Name] = [] },
        };

        Task<DBusObjectView> following = DBusObjectView.FollowAsync(peer.Connection, null, Manager);
        peer.Send((await peer.ReceiveAsync().Guarded()).CreateError(DBusErrors.LimitsExceeded, "Later."));
        peer.Send((await peer.ReceiveAsync().Guarded()).CreateReturn(Variant.Create(objects)));

        using DBusObjectView view = await following.Guarded();
        Assert.Equal([Player.Path], view.GetPaths());
    }

    [Fact]
    public async Task FollowingAServiceWithNoManagerEndsWithTheConnection()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap calls = rig.Bus.Record(message => message.Member == "GetManagedObjects");

        Task following = DBusObjectView.FollowAsync(rig.Client, Player.Name, Manager);
        await calls.NextAsync().Guarded();
        await calls.NextAsync().Guarded();
        await rig.Client.DisposeAsync();

        await Expect.ErrorAsync(DBusErrors.Disconnected, following);
    }

    [Fact]
    public async Task AChangeWhoseSignalWasLostComesAlthoughAReplyBroughtItFirst()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();
        await changes.ReadAsync().Guarded();
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "PropertiesChanged");
        rig.Player.Title = "lost";
        await lost.NextAsync().Guarded();
        await rig.Proxy.Properties.GetAllAsync().Guarded();

        rig.Client.Subscriptions.Recheck("backlog");

        Task<Change> next = changes.ReadAsync().AsTask();
        await rig.Clock.TurnUntilAsync(next, TimeSpan.FromSeconds(0.1));
        Assert.Equal("Changed Player lost Title", Describe(await next));
    }

    [Theory]
    [InlineData("watch")]
    [InlineData("cache")]
    [InlineData("view")]
    public async Task ANewOwnersObjectsHaveTheirValuesWhateverElseFollowsThem(string other)
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using IDisposable follower = other switch
        {
            "watch" => await rig.Proxy.Properties.Volume.WatchAsync(),
            "cache" => await rig.Proxy.CachePropertiesAsync(),
            _ => await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager),
        };
        using var changes = view.WatchSnapshots<PlayerProxy.PropertySnapshot>();
        DBusConnection next = await rig.Bus.ConnectAsync();
        next.Export(Player.Path, new PlayerStub(new Player { Title = "next" }));
        next.ExportObjectManager(Manager);

        await next.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting);

        Assert.Equal(
            ["Added Player first", "Removed Player first left", "Added Player next"],
            await changes.Take(3).Select(Describe).ToArrayAsync().Guarded()
        );
    }

    [Fact]
    public async Task WhatInterfacesAddedLeavesOutIsFetched()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, Manager);
        using var changes = view.WatchSnapshots<MeterProxy.PropertySnapshot>();
        using var snapshots = await new MeterProxy(rig.Client, Player.Name, "/org/meter").Properties.WatchAllAsync();

        rig.Service.Export("/org/meter", new MeterStub(new Meter { OnGetSlow = () => Task.FromResult(42) }));

        Task<MeterProxy.PropertySnapshot> first = snapshots.ReadAsync().AsTask();
        await rig.Clock.TurnUntilAsync(first, TimeSpan.FromSeconds(0.1));
        Assert.Equal(42, (await first).Slow);
        Assert.Equal([null, 42], await changes.Take(2).Select(change => change.Properties.Slow).ToArrayAsync().Guarded());
    }

    [Fact]
    public async Task AMergedWatchHasRoomForAWholeListing()
    {
        await using MemoryRig rig = await StartAsync();
        using DBusObjectView view = await DBusObjectView.FollowAsync(rig.Client, "org.example.Large", Manager);
        using var merged = new DBusMergedSubscription<Change>(rig.Client, new() { Capacity = 10 });
        merged.Add(view.WatchSnapshots<PlayerProxy.PropertySnapshot>(), change => change);
        DBusConnection large = await rig.Bus.ConnectAsync();
        Array.ForEach([.. Enumerable.Range(0, 300)], number => large.Export($"/org/p{number}", new PlayerStub(new Player())));
        large.ExportObjectManager(Manager);

        await large.RequestNameAsync("org.example.Large");
        await Eventually.HoldsAsync(() => Task.FromResult(view.GetPaths().Count == 300 ? null : "The view has not loaded."));

        Assert.Equal(300, await merged.Take(300).CountAsync().Guarded());
    }

    private static async Task<MemoryRig> StartAsync()
    {
        MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager(Manager);
        return rig;
    }

    private static string Describe(Change change)
    {
        string changed = change.Kind == DBusObjectChangeKind.Changed ? $" {string.Join(',', change.ChangedNames)}" : "";
        return $"{change.Kind} {change.Path.Name} {change.Properties.Title}{changed}{(change.HasServiceLeft ? " left" : "")}";
    }
}
