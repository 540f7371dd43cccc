namespace DBusGen.Interop.Tests.Buses;

public sealed class MonitorTests
{
    [Theory]
    [OnDaemon, OnBroker]
    public async Task AMonitorSeesOthersTrafficAndAnswersNoneOfIt(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection service = await bus.ConnectAsync(),
            monitor = await bus.ConnectAsync();
        await Mirror.ServeAsync(service);
        await monitor.RequestNameAsync("org.example.Monitor");
        using DBusSubscription<DBusMessage> traffic = await monitor.BecomeMonitorAsync();

        // A bus drops a monitor that answers, so the later messages show that it did not.
        await Busctl("org.freedesktop.DBus.Peer", "Ping");
        await Busctl(Mirror.Name, "Shout", "s", "hey");
        await Busctl(Mirror.Name, "OpenFiles", "as", "1", "seen");

        DBusMessage call = await NextAsync(traffic, message => message.Member == "Shout");
        DBusMessage signal = await traffic.ReadAsync().Guarded(),
            reply = await traffic.ReadAsync().Guarded();
        Assert.Equal((Mirror.Name, "hey"), (call.Destination, call.ReadBody()[0].GetString()));
        Assert.Equal(("Shouted", service.UniqueName), (signal.Member, signal.Sender));
        Assert.Equal((DBusMessageType.MethodReturn, call.Serial, call.Sender), (reply.Type, reply.ReplySerial, reply.Destination));

        using DBusMessage files = await NextAsync(traffic, message => message.Signature.Value == "ah");
        Assert.Equal("seen", TextFiles.ReadAndClose(files.ReadBody()[0][0].GetHandle()));
        Assert.False(await new DBusDaemonProxy(service).NameHasOwnerAsync("org.example.Monitor"));
        Assert.Throws<InvalidOperationException>(() => monitor.Send(DBusMessage.CreateSignal("/", Mirror.Name, "Forbidden")));

        Task Busctl(params string[] rest) =>
            ChildProgram.RunAsync(bus.Address, "busctl", ["--user", "call", Mirror.Name, Mirror.Path, .. rest]);
    }

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task RulesOnTypeAndDestinationSelectWhatWeWouldSelect(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection service = await bus.ConnectAsync(),
            client = await bus.ConnectAsync();
        new Mirror().ExportOn(service);
        var end = new DBusMatchRule { Member = "End" };

        // dbus-broker ignores a destination, and takes the root namespace for the root alone.
        DBusMatchRule[] daemonOnly =
        [
            new() { Destination = service.UniqueName },
            new() { Destination = client.UniqueName, Type = DBusMessageType.Error },
            new() { PathNamespace = "/" },
        ];
        DBusMatchRule[] rules =
        [
            new(),
            .. Enum.GetValues<DBusMessageType>().Where(type => type != 0).Select(type => new DBusMatchRule { Type = type }),
            new() { Interface = Mirror.Name },
            new() { PathNamespace = "/org" },
            new() { Args = new Dictionary<int, string> { [0] = "As asked." } },
            .. kind == BusKind.Broker ? [] : daemonOnly,
        ];
        List<DBusSubscription<DBusMessage>> monitors = [];
        foreach (DBusMatchRule rule in rules)
        {
            monitors.Add(await (await bus.ConnectAsync()).BecomeMonitorAsync([rule, end]));
        }

        var mirror = new MirrorProxy(client, service.UniqueName, Mirror.Path);
        await mirror.ShoutAsync("hey");
        await Assert.ThrowsAsync<BrokenException>(mirror.FailAsync);
        client.Send(DBusMessage.CreateSignal("/", "org.example.Test", "End"));

        List<DBusMessage>[] seen = await Task.WhenAll(monitors.Select(monitor => MatchMatrix.ReadToEndAsync(monitor, service, client)));
        Assert.Equal(5, seen[0].Count);
        Assert.All(rules.Zip(seen), pair =>
        {
            Assert.NotEmpty(pair.Second);
            Assert.Equal(pair.Second.Select(message => $"{message}"), seen[0].Where(pair.First.Matches).Select(message => $"{message}"));
        });
    }

    [Fact]
    public async Task AnEavesdropperHearsACallAndLeavesItToItsDestination()
    {
        await using TestBus bus = await TestBus.StartAsync();
        DBusConnection listener = await bus.ConnectAsync(),
            client = await bus.ConnectAsync();
        await Mirror.ServeAsync(await bus.ConnectAsync());
        using DBusSubscription<DBusMessage> sent = await (await bus.ConnectAsync()).BecomeMonitorAsync([
            new() { Sender = listener.UniqueName },
        ]);
        using DBusSubscription<DBusMessage> heard = await listener.SubscribeAsync(
            new DBusMatchRule { Member = "Reverse", Eavesdrop = true }
        );

        Assert.Equal([2, 1], await MirrorClient.ProxyOn(client).ReverseAsync([1, 2]));

        Assert.Equal(client.UniqueName, (await heard.ReadAsync().Guarded()).Sender);

        // Calls are answered in order, so an answer to the overheard one would come before this one's.
        await Assert.ThrowsAsync<DBusException>(new MirrorProxy(await bus.ConnectAsync(), listener.UniqueName, Mirror.Path).FailAsync);
        Assert.NotEqual(client.UniqueName, (await NextAsync(sent, message => message.ReplySerial != 0)).Destination);
    }

    private static async Task<DBusMessage> NextAsync(DBusSubscription<DBusMessage> messages, Func<DBusMessage, bool> wanted)
    {
        DBusMessage message;
        while (!wanted(message = await messages.ReadAsync().Guarded()))
        {
            message.Dispose();
        }

        return message;
    }
}
