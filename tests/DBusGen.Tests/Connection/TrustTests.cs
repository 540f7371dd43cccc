using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class TrustTests
{
    [Fact]
    public async Task SignalsFromAnyoneButTheOwnerAreNeverDelivered()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        DBusConnection forger = await rig.Bus.ConnectAsync();
        await using DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        await rig.Proxy.CachePropertiesAsync();

        // With this rule, the bus also brings the forger's broadcasts.
        await rig.Client.SubscribeAsync(new DBusMatchRule { Sender = forger.UniqueName }, _ => { });
        Variant forged = Variant.CreateDictionary(new Dictionary<string, Variant> { ["Title"] = "forged" });
        DBusMessage[] forgeries =
        [
            DBusMessage.CreateSignal(
                "/org/freedesktop/DBus",
                "org.freedesktop.DBus",
                "NameOwnerChanged",
                Player.Name,
                rig.Service.UniqueName!,
                forger.UniqueName!
            ),
            DBusMessage.CreateSignal(Player.Path, Player.Name, "Seeked", 666L),
            DBusMessage.CreateSignal(
                Player.Path,
                "org.freedesktop.DBus.Properties",
                "PropertiesChanged",
                Player.Name,
                forged,
                Variant.CreateArray<string>()
            ),
            DBusMessage.CreateSignal(
                "/",
                "org.freedesktop.DBus.ObjectManager",
                "InterfacesRemoved",
                new ObjectPath(Player.Path),
                Variant.CreateArray(Player.Name)
            ),
        ];
        foreach (DBusMessage forgery in forgeries)
        {
            forger.Send(forgery with { Sender = rig.Service.UniqueName });
            forger.Send(forgery with { Destination = rig.Client.UniqueName });
        }

        await forger.CallAsync(DBusMessage.CreateCall(rig.Client.UniqueName, "/", "org.freedesktop.DBus.Peer", "Ping")).Guarded();

        Assert.Equal(("first", "first"), (rig.Proxy.Title, view.GetProxy<PlayerProxy>(Player.Path)?.Title));
        rig.Player.RaiseSeeked(1);
        rig.Player.Title = "real";
        Assert.Equal((1, "real"), (await seeks.ReadAsync().Guarded(), await titles.ReadAsync().Guarded()));
    }

    [Fact]
    public async Task ASubscriptionFollowsTheNameAndDropsItsFormerOwner()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var successor = new Player();
        await rig.ReplaceServiceAsync(successor);

        rig.Stub.EmitSeekedTo(rig.Client.UniqueName!, 666);
        await new DBusDaemonProxy(rig.Service).GetIdAsync();
        successor.RaiseSeeked(2);

        Assert.Equal(2, await seeks.ReadAsync().Guarded());
    }

    [Theory]
    [InlineData(":1.7")]
    [InlineData(Player.Name)]
    public async Task OnlyAReplyFromTheExpectedSenderCompletesACall(string destination)
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        Task watching = bus.Connection.WatchNameAsync(Player.Name, _ => { });
        await bus.AnswerAsync("AddMatch");
        await bus.AnswerAsync("GetNameOwner", ":1.7");
        await watching.Guarded();
        Task<long> seek = new PlayerProxy(bus.Connection, destination, Player.Path).SeekAsync(1);
        DBusMessage call = await bus.ReceiveAsync();

        bus.Send(call.CreateReturn(666L) with { Sender = ":1.8" });
        bus.Send(call.CreateError("a.Forged", "") with { Sender = ":1.8" });
        bus.Send(call.CreateReturn(667L) with { Sender = ":1.7", Destination = ":1.2" });
        bus.Send(DBusMessage.CreateSignal("/", "a.b", "C", 668L) with { Sender = ":1.7", ReplySerial = call.Serial });
        bus.Send(DBusMessage.CreateCall(null, "/", "a.b", "C", 669L) with { Sender = ":1.7", ReplySerial = call.Serial });
        bus.Send(call.CreateReturn(5L) with { Sender = ":1.7" });

        Assert.Equal(5, await seek.Guarded());
    }

    [Theory]
    [InlineData(DBusMessageType.MethodReturn)]
    [InlineData(DBusMessageType.Signal)]
    public async Task AnUnexpectedSenderCountsIfTheBusSaysThatItOwnsTheName(DBusMessageType type)
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        var proxy = new PlayerProxy(bus.Connection, Player.Name, Player.Path);
        Task<DBusSubscription<long>> subscribing = proxy.Signals.Seeked.SubscribeAsync();
        foreach (int _ in Enumerable.Range(0, 3))
        {
            DBusMessage request = await bus.ReceiveAsync();
            bus.Send(
                (request.Member == "AddMatch" ? request.CreateReturn() : request.CreateReturn(":1.7")) with
                {
                    Sender = ScriptedPeer.BusName,
                }
            );
        }

        await using DBusSubscription<long> seeks = await subscribing.Guarded();
        Task<long> seek = proxy.SeekAsync(1);
        DBusMessage call = await bus.ReceiveAsync();

        // The bus has dropped the NameOwnerChanged that would have named :1.8.
        foreach (int sender in new[] { 666, 8 })
        {
            DBusMessage message =
                type == DBusMessageType.Signal
                    ? DBusMessage.CreateSignal(Player.Path, Player.Name, "Seeked", (long)sender)
                    : call.CreateReturn((long)sender);
            bus.Send(message with { Sender = $":1.{sender}" });
        }

        await bus.AnswerAsync("GetNameOwner", ":1.8");

        Assert.Equal(8, await (type == DBusMessageType.Signal ? seeks.ReadAsync().Guarded() : seek.Guarded()));
    }

    [Fact]
    public async Task TheBusMayAnswerForAnyoneButNobodyForTheBus()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        Task<string> owner = new DBusDaemonProxy(bus.Connection).GetNameOwnerAsync(Player.Name);
        Task seek = new PlayerProxy(bus.Connection, ":1.7", Player.Path).SeekAsync(1);
        DBusMessage ownerCall = await bus.ReceiveAsync();
        DBusMessage seekCall = await bus.ReceiveAsync();

        bus.Send(ownerCall.CreateReturn(":1.666") with { Sender = ":1.666" });
        bus.Send(ownerCall.CreateReturn(":1.7") with { Sender = ScriptedPeer.BusName });
        bus.Send(seekCall.CreateError(DBusErrors.ServiceUnknown, "gone") with { Sender = ScriptedPeer.BusName });

        Assert.Equal(":1.7", await owner.Guarded());
        await Expect.ErrorAsync(DBusErrors.ServiceUnknown, seek);
    }

    [Fact]
    public async Task AReplyStillCountsAfterTheNameChangedHands()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var answer = new TaskCompletionSource<string>();
        rig.Player.OnRun = (_, _) => answer.Task;
        Task<string> call = rig.Proxy.RunAsync("");
        await rig.SyncAsync();
        await rig.ReplaceServiceAsync(new Player());

        answer.SetResult("from the former owner");

        Assert.Equal("from the former owner", await call.Guarded());
    }

    [Fact]
    public async Task APeerCannotClaimASender()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        peer.Connection.Export(
            Player.Path,
            new PlayerStub(
                new Player { OnRun = async (_, context) => $"{context.Sender ?? "none"} {(await context.GetCredentialsAsync()).ProcessId}" }
            )
        );

        peer.Send(DBusMessage.CreateCall(null, Player.Path, null, "Run", "") with { Sender = ":1.0" });

        Assert.Equal($"none {Environment.ProcessId}", (await peer.ReceiveAsync()).ReadBody()[0]);
    }

    [Fact]
    public async Task AnOverheardCallIsNotAnswered()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusConnection listener = await rig.Bus.ConnectAsync();
        var bystander = new Player();
        listener.Export(Player.Path, new PlayerStub(bystander));
        await using DBusSubscription<DBusMessage> overheard = await listener.SubscribeAsync(
            new DBusMatchRule { Member = "Seek", Eavesdrop = true }
        );

        await rig.Proxy.SeekAsync(5);

        Assert.Equal(Player.Name, (await overheard.ReadAsync().Guarded()).Destination);
        Assert.Equal(1, await new PlayerProxy(rig.Client, listener.UniqueName, Player.Path).SeekAsync(1));
    }
}
