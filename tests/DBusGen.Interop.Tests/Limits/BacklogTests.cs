namespace DBusGen.Interop.Tests.Limits;

/// <summary>What dbus-daemon and the kernel do when somebody falls behind. dbus-broker disconnects such a reader instead.</summary>
public sealed class BacklogTests
{
    private static readonly DBusMessage Bulky = DBusMessage.CreateSignal("/", "a.b", "Bulky", Variant.CreateArray(new byte[50_000]));

    [Fact]
    public async Task AReaderThatMissedAChangeOfOwnerCatchesUp()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ExtraConfiguration = """<limit name="max_outgoing_bytes">1000000</limit>""" }
        );
        DBusConnection service = await bus.ConnectAsync();
        await Counter.ServeAsync(service);
        DBusConnection client = await bus.ConnectAsync();
        CounterProxy proxy = Counter.ProxyOn(client);
        await proxy.CachePropertiesAsync();
        await using DBusSubscription<int> values = await proxy.Properties.Value.WatchAsync();
        await using DBusSubscription<int> ticks = await proxy.Signals.Ticked.SubscribeAsync();
        var owners = new Inbox<string?>();
        await client.WatchNameAsync(Counter.Name, owners.Add);
        DBusSubscription<DBusMessage> stalled = await StallAsync(client);

        for (int i = 0; i < 400; i++)
        {
            await service.SendAsync(Bulky);
        }

        await TestBus.SyncAsync(service);
        DBusConnection successor = await bus.ConnectAsync();
        Counter counter = await Counter.ServeAsync(successor);
        counter.Tick(7);
        await TestBus.SyncAsync(successor);
        stalled.Dispose();

        Assert.Equal([service.UniqueName, successor.UniqueName], await owners.TakeAsync(2));
        Assert.Equal(7, await values.ReadAsync().Guarded());
        Assert.Equal(7, proxy.Value);

        // The first tick was among what the bus dropped.
        counter.Tick(8);
        Assert.Equal(8, await ticks.ReadAsync().Guarded());
    }

    [Fact]
    public async Task AReaderThatMissedAChangeOfValueCatchesUp()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ExtraConfiguration = """<limit name="max_outgoing_bytes">1000000</limit>""" }
        );
        DBusConnection service = await bus.ConnectAsync();
        Counter counter = await Counter.ServeAsync(service, "/first");
        service.ExportObjectManager("/");
        DBusConnection client = await bus.ConnectAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(client, Counter.Name, "/");
        var added = new Inbox<string>();
        view.Watch<CounterProxy>(proxy => added.Add(proxy.Path.Value));
        await using DBusSubscription<int> values = await Counter.ProxyOn(client, "/first").Properties.Value.WatchAsync();
        DBusSubscription<DBusMessage> stalled = await StallAsync(client);

        for (int i = 0; i < 400; i++)
        {
            await service.SendAsync(Bulky);
        }

        counter.Tick(7);
        service.Export("/second", new CounterStub(counter));
        await TestBus.SyncAsync(service);
        stalled.Dispose();

        Assert.Equal(["/first", "/second"], await added.TakeAsync(2));
        Assert.Equal(7, await values.ReadAsync().Guarded());
        Assert.Equal(7, view.GetProxy<CounterProxy>("/first")!.Value);
    }

    [Fact]
    public async Task AClientThatWasSuspendedPastTheSystemBussQueueIsToldAndCatchesUp()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { SystemBusLimits = true });
        DBusConnection service = await bus.ConnectAsync();
        Counter counter = await Counter.ServeAsync(service);
        counter.Open();

        // With no other thread to take over, a callback that blocks stops the reading as a signal would.
        DBusConnection client = await bus.ConnectAsync(new() { RunInline = true });
        var reports = new Inbox<string>();
        client.UnhandledError += (_, report) => reports.Add(report.Description);
        var resume = new TaskCompletionSource();
        await client.SubscribeAsync(new DBusMatchRule { Member = Bulky.Member }, _ => resume.Task.Block());
        CounterProxy proxy = Counter.ProxyOn(client);
        await using DBusSubscription<int> values = await proxy.Properties.Value.WatchAsync();
        await Task.Yield();

        // The bus stops reading from one sender before the queue of its recipient is full.
        foreach (DBusConnection sender in (DBusConnection[])[await bus.ConnectAsync(), await bus.ConnectAsync()])
        {
            Array.ForEach(new bool[70], _ => sender.Send(Bulky.WithBody(new byte[1 << 20])));
            await TestBus.SyncAsync(sender);
        }

        counter.Tick(7);
        Task<int>[] calls = [.. Enumerable.Range(0, 130).Select(number => proxy.EchoAsync(number))];
        await counter.Calls.TakeAsync(100);
        await TestBus.SyncAsync(service);
        resume.SetResult();

        Assert.Equal(7, await values.ReadAsync().Guarded());
        Assert.Contains("may have been lost", await reports.NextAsync());
        Assert.Equal(129, await calls[^1].Guarded());
    }

    [Fact]
    public async Task AnEmitterThatTheBusHasStoppedReadingFailsItsSendAndStaysConnected()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ExtraConfiguration = """<limit name="max_incoming_bytes">1000000</limit>""" }
        );
        DBusConnection emitter = await bus.ConnectAsync(new() { SendTimeout = TimeSpan.FromMilliseconds(200) });
        Counter counter = await Counter.ServeAsync(emitter);
        counter.Open();
        DBusConnection subscriber = await bus.ConnectAsync();
        DBusSubscription<DBusMessage> stalled = await StallAsync(subscriber);

        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, FloodAsync());

        Assert.Equal(DBusConnectionState.Connected, emitter.State);
        stalled.Dispose();
        Assert.Equal(1, await Counter.ProxyOn(subscriber).EchoAsync(1).Guarded());

        async Task FloodAsync()
        {
            for (int i = 0; i < 10_000; i++)
            {
                await emitter.SendAsync(Bulky);
            }
        }
    }

    // The kernel compares a user's descriptors in flight with the sender's limit on open files, unless the sender is privileged.
    [Theory]
    [DataWith(Needs.UserNamespace, BusKind.Daemon), DataWith(Needs.UserNamespace | Needs.Broker, BusKind.Broker)]
    public async Task TooManyDescriptorsInFlightFailOnlyThatMessage(BusKind kind)
    {
        const string HoldDescriptors = """
            import socket, sys
            sender, receiver = socket.socketpair()
            for _ in range(3):
                socket.send_fds(sender, [b"x"], [0] * 200)
            print("in flight", flush=True)
            sys.stdin.read()
            """;
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection client = await bus.ConnectAsync();
        var owners = new Inbox<string?>();
        await client.WatchNameAsync(Mirror.Name, owners.Add);
        using ChildProgram service = ChildProgram.Start(
            bus.Address,
            "prlimit",
            ["--nofile=500", "unshare", .. Machine.InUserNamespace(OwnProgram.Command("session", "serve"))]
        );
        await owners.NextAsync(owner => owner is not null);
        MirrorProxy mirror = MirrorClient.ProxyOn(client);

        using (ChildProgram holder = ChildProgram.Start(null, Python.Program, ["-c", HoldDescriptors]))
        {
            await holder.ReadLineAsync();
            Assert.Contains("descriptors", (await Expect.ErrorAsync(DBusErrors.LimitsExceeded, mirror.OpenFilesAsync(["text"]))).Message);
        }

        Assert.Equal([2, 1], await mirror.ReverseAsync([1, 2]).Guarded());
    }

    /// <summary>Makes a connection stop reading at the first bulky signals, until the result is disposed.</summary>
    private static Task<DBusSubscription<DBusMessage>> StallAsync(DBusConnection connection) =>
        connection.SubscribeAsync(
            new DBusMatchRule { Member = Bulky.Member },
            new DBusSubscriptionOptions { Capacity = 1, Overflow = DBusOverflow.Wait }
        );
}
