using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class BusTests
{
    [Fact]
    public async Task ATakenNameThrowsUnlessFlagsAreGiven()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var acquired = new Inbox<string>();
        rig.Client.NameAcquired += (_, name) => acquired.Add(name);

        Assert.Contains(Player.Name, (await Assert.ThrowsAsync<DBusException>(() => rig.Client.RequestNameAsync(Player.Name))).Message);
        Assert.Equal(DBusRequestNameReply.InQueue, await rig.Client.RequestNameAsync(Player.Name, DBusRequestNameFlags.None));
        Assert.Equal(DBusReleaseNameReply.Released, await rig.Service.ReleaseNameAsync(Player.Name));
        Assert.Equal(Player.Name, await acquired.NextAsync());
    }

    [Fact]
    public async Task AWatchGivesTheOwnerNowAndAtEachChange()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var (first, second) = (new Inbox<string?>(), new Inbox<string?>());
        await rig.Client.WatchNameAsync(Player.Name, first.Add);
        await rig.Client.WatchNameAsync(Player.Name, second.Add);

        DBusConnection successor = await rig.ReplaceServiceAsync(new Player());
        await successor.DisposeAsync();

        string?[] owners = [rig.Service.UniqueName, successor.UniqueName, null];
        Assert.Equal(owners, await first.TakeAsync(3));
        Assert.Equal(owners, await second.TakeAsync(3));
    }

    [Fact]
    public async Task ASharedRuleIsAddedOnceAndRemovedWithItsLastUser()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        var rule = new DBusMatchRule { Member = "Ping" };
        Task<DBusSubscription<DBusMessage>> first = bus.Connection.SubscribeAsync(rule),
            second = bus.Connection.SubscribeAsync(rule);

        Assert.False(first.IsCompleted || second.IsCompleted);
        Assert.Equal(["member='Ping'"], (await bus.AnswerAsync("AddMatch")).ReadBody());
        (await first.Guarded()).Dispose();
        await bus.SyncAsync();
        (await second.Guarded()).Dispose();
        Assert.Equal(["member='Ping'"], (await bus.AnswerAsync("RemoveMatch")).ReadBody());
    }

    [Fact]
    public async Task ARefusedRuleThrowsAndCanBeTriedAgain()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        Task refused = bus.Connection.SubscribeAsync(new DBusMatchRule());
        bus.Send((await bus.ReceiveAsync()).CreateError(DBusErrors.LimitsExceeded, "too many") with { Sender = ScriptedPeer.BusName });
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, refused);
        await bus.AnswerAsync("RemoveMatch");

        Task again = bus.Connection.SubscribeAsync(new DBusMatchRule());
        await bus.AnswerAsync("AddMatch");

        await again.Guarded();
    }

    [Fact]
    public async Task ARefusedEventSubscriptionLeavesNoBeliefInAnOwner()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        new PlayerProxy(bus.Connection, Player.Name, Player.Path).Seeked += _ => { };

        bus.Send((await bus.ReceiveAsync()).CreateError(DBusErrors.LimitsExceeded, "too many") with { Sender = ScriptedPeer.BusName });
        await bus.AnswerAsync("GetNameOwner", ":1.5");
        await bus.AnswerAsync("AddMatch");

        Assert.Equal("too many", (await bus.Errors.NextAsync()).Exception.Message);
        Assert.Null(bus.Connection.Subscriptions.FindTracker(Player.Name));
    }

    [Fact]
    public async Task NothingIsSentWhileTheBusDecidesOnAMonitor()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        DBusMessage signal = DBusMessage.CreateSignal("/", "a.b", "C");
        Task becoming = bus.Connection.BecomeMonitorAsync();

        Assert.Throws<InvalidOperationException>(() => bus.Connection.Send(signal));
        bus.Send((await bus.ReceiveAsync()).CreateError(DBusErrors.AccessDenied, "no") with { Sender = ScriptedPeer.BusName });
        await Expect.ErrorAsync(DBusErrors.AccessDenied, becoming);
        Assert.Equal(bus.Connection.Send(signal), (await bus.ReceiveAsync()).Serial);
    }

    [Fact]
    public async Task MessagesAloneAreEnoughForAServiceAndItsClient()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var later = new Inbox<DBusMessage>();
        rig.Service.ExportHandler(
            "/tree",
            (call, context) => new(call.CreateReturn(context.Path, call.ReadBody()[0])),
            includeSubtree: true
        );
        rig.Service.ExportHandler("/later", (call, _) =>
        {
            later.Add(call);
            return default;
        });
        DBusMessage CallTo(ObjectPath path) =>
            DBusMessage.CreateCall(Player.Name, path, "a.b", "C", 7) with
            {
                ByteOrder = DBusByteOrder.BigEndian,
            };

        Assert.Equal([new ObjectPath("/tree/a/b"), 7], rig.Client.Call(CallTo("/tree/a/b")).ReadBody());
        await Expect.ErrorAsync(DBusErrors.UnknownObject, rig.Client.CallAsync(CallTo("/later/child")));
        Task<DBusMessage> deferred = rig.Client.CallAsync(CallTo("/later"));
        await rig.Service.SendAsync((await later.NextAsync()).CreateReturn("at last"));
        Assert.Equal(["at last"], (await deferred.Guarded()).ReadBody());
        Assert.Throws<ArgumentException>("message", () => rig.Client.Call(CallTo("/") with { Flags = DBusMessageFlags.NoReplyExpected }));
    }

    [Fact]
    public async Task AMonitorSeesOthersTrafficAndCannotSend()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusConnection monitor = await rig.Bus.ConnectAsync();
        await using DBusSubscription<DBusMessage> traffic = await monitor.BecomeMonitorAsync([
            new DBusMatchRule { Interface = Player.Name },
        ]);

        await rig.Proxy.SeekAsync(3);

        Assert.Equal(
            ["Seek", "Seeked"],
            await traffic
                .Where(message => message.Interface == Player.Name)
                .Take(2)
                .Select(message => message.Member)
                .ToListAsync()
                .Guarded()
        );
        await Assert.ThrowsAsync<InvalidOperationException>(() => new DBusDaemonProxy(monitor).GetIdAsync());
    }

    [Fact]
    public async Task BusOperationsSayThatAPeerIsNoBus()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();

        Assert.Contains(
            "peer-to-peer",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => peer.Connection.RequestNameAsync(Player.Name))).Message
        );
        Assert.Null(peer.Connection.UniqueName);
    }
}
