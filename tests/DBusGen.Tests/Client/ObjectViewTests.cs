using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

public sealed class ObjectViewTests
{
    [Fact]
    public async Task TheViewFollowsObjectsAndHandsOutCachedProxies()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/org");
        rig.Service.Export("/elsewhere", new PlayerStub(new Player()));
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/org");
        var (added, removed, changed) = (new Inbox<PlayerProxy>(), new Inbox<PlayerProxy>(), new Inbox<string?>());
        view.Watch<PlayerProxy>(added.Add, removed.Add);
        var late = new Player { Title = "late" };

        DBusRegistration export = rig.Service.Export("/org/late", new PlayerStub(late));

        Assert.Same(view.GetProxy<PlayerProxy>(Player.Path), await added.NextAsync());
        PlayerProxy proxy = await added.NextAsync();
        proxy.PropertyChanged += (_, change) => changed.Add(change.PropertyName);
        Assert.Equal("late", proxy.Title);
        late.Title = "changed";
        late.OnReadTitle = () => throw new InvalidOperationException("The cache should have answered.");
        Assert.Equal(("Title", "changed"), (await changed.NextAsync(), proxy.Title));
        Assert.Equal([Player.Name], view.GetInterfaces("/org/late"));
        export.Dispose();
        Assert.Same(proxy, await removed.NextAsync());
        Assert.Equal([Player.Path], view.GetPaths());
        Assert.Empty(view.GetProxies<DBusDaemonProxy>());
    }

    [Fact]
    public async Task ARemovedObjectsValuesLastUntilItsCallbacksHaveRunAndNoLonger()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        PlayerProxy old = view.GetProxy<PlayerProxy>(Player.Path)!;
        var titles = new Inbox<string>();
        view.Watch<PlayerProxy>(proxy => titles.Add($"+{proxy.Title}"), proxy => titles.Add($"-{proxy.Title}"));

        rig.Export.Dispose();
        rig.Service.Export(Player.Path, new PlayerStub(new Player { Title = "second" }));

        Assert.Equal(["+first", "-first", "+second"], await titles.TakeAsync(3));
        Assert.Equal("second", old.Title);
    }

    [Fact]
    public async Task AnObjectAtAPathThatCannotBeCalledIsReportedAndLeftOut()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        view.Watch<PlayerProxy>(_ => { });
        Variant interfaces = Variant.CreateDictionaryOf(
            "s",
            "a{sv}",
            new KeyValuePair<Variant, Variant>(Player.Name, Variant.CreateDictionaryOf("s", "v"))
        );

        rig.Service.Send(
            DBusMessage.CreateSignal(
                "/",
                "org.freedesktop.DBus.ObjectManager",
                "InterfacesAdded",
                new ObjectPath("/org/freedesktop/DBus/Local"),
                interfaces
            )
        );

        Assert.Contains("is reserved", (await rig.ClientErrors.NextAsync()).Exception.Message);
        await rig.SyncAsync();
        Assert.Equal([Player.Path], view.GetPaths());
    }

    [Fact]
    public async Task TheViewEmptiesWhenTheServiceLeavesAndFillsWhenItReturns()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        var events = new Inbox<string>();
        DBusSubscription watch = view.Watch<PlayerProxy>(proxy => events.Add($"+{proxy.Path}"), proxy => events.Add($"-{proxy.Path}"));

        await rig.Service.ReleaseNameAsync(Player.Name);
        rig.Service.Export("/new", rig.Stub);
        rig.Export.Dispose();
        await rig.Service.RequestNameAsync(Player.Name);

        Assert.Equal([$"+{Player.Path}", $"-{Player.Path}", "+/new"], await events.TakeAsync(3));
        rig.Bus.Kill();
        Assert.Equal("-/new", await events.NextAsync());
        await Expect.ErrorAsync(DBusErrors.Disconnected, watch.Completion);
    }

    [Fact]
    public async Task WhatChangesDuringTheLoadWinsOverItsReply()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        rig.Player.OnReadTitle = () =>
        {
            rig.Player.OnReadTitle = null;
            rig.Player.Title = "newer";
            rig.Service.Export("/added", new PlayerStub(new Player()));
        };

        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");

        Assert.Equal(["newer", "first"], view.GetProxies<PlayerProxy>().Select(proxy => proxy.Title));
    }

    [Fact]
    public async Task ADisposedOrFailedViewLeavesNothingBehind()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await Expect.ErrorAsync(DBusErrors.UnknownInterface, DBusObjectView.CreateAsync(rig.Client, Player.Name, Player.Path));
        rig.Service.ExportObjectManager("/");
        DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        PlayerProxy proxy = Assert.Single(view.GetProxies<PlayerProxy>());

        view.Dispose();
        rig.Player.Title = "asked for";

        Assert.Equal("asked for", proxy.Title);
        Assert.Null(rig.Client.Subscriptions.FindTracker(Player.Name));
    }
}
