using System.IO.Pipes;

namespace DBusGen.Interop.Tests.Limits;

/// <summary>More calls at once than a bus lets a connection have pending.</summary>
public sealed class PendingCallTests
{
    // Of the 128 slots of a system bus, the last 12 are kept for other services.
    private const int OwnShare = 116;

    [Theory]
    [OnDaemon, OnSystemDaemon, OnBroker, InMemory, InSystemMemory]
    public async Task ThousandsOfCallsRunOnceEachAndInOrder(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());
        int[] numbers = [.. Enumerable.Range(0, 5000)];

        Task<int>[] calls = Array.ConvertAll(numbers, CallAsync);
        List<int> first = await counter.Calls.TakeAsync(OwnShare);
        counter.Open();

        Assert.Equal(numbers, await Task.WhenAll(calls).Guarded());
        await proxy.EchoAsync(-1).Guarded();
        Assert.Equal<int>([.. numbers, -1], first.Concat(await counter.Calls.TakeAsync(counter.Calls.Count)));

        // Those that want no reply keep their place too.
        async Task<int> CallAsync(int number)
        {
            await (number % 7 == 0 ? proxy.NoteAsync(number) : proxy.EchoAsync(number));
            return number;
        }
    }

    [Theory]
    [OnDaemon, OnBroker]
    public async Task ABusThatAllowsMoreIsNotHeldToTheSystemBussLimit(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());

        Task<int>[] calls = [.. Enumerable.Range(0, 1000).Select(number => proxy.EchoAsync(number))];

        Assert.Equal(Enumerable.Range(0, 1000), await counter.Calls.TakeAsync(1000));
        counter.Open();
        await Task.WhenAll(calls).Guarded();
    }

    [Fact]
    public async Task ACallThatEndsWhileItWaitsItsTurnIsNeverSent()
    {
        await using TestBus bus = await TestBus.StartAsync(BusKind.DaemonWithSystemLimits);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());
        using var cancellation = new CancellationTokenSource();
        Task<int>[] earlier = [.. Enumerable.Range(0, 200).Select(number => proxy.EchoAsync(number))];

        Task cancelled = proxy.EchoAsync(-1, new() { CancellationToken = cancellation.Token });
        Task hasty = proxy.EchoAsync(-2, new() { Timeout = TimeSpan.FromMilliseconds(50) });
        Task later = proxy.EchoAsync(200);
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled.Guarded());
        Assert.Contains($"{OwnShare} of them to {Counter.Name}", (await Expect.ErrorAsync(DBusErrors.NoReply, hasty)).Message);
        counter.Open();
        await Task.WhenAll([.. earlier, later]).Guarded();
        Assert.Equal(Enumerable.Range(0, 201), await counter.Calls.TakeAsync(counter.Calls.Count));
    }

    [Fact]
    public async Task SlotsThatAbandonedCallsKeepAreBlamedOnTheirServiceUntilItAnswers()
    {
        await using TestBus bus = await TestBus.StartAsync(BusKind.DaemonWithSystemLimits);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        await Mirror.ServeAsync(await bus.ConnectAsync());
        DBusConnection client = await bus.ConnectAsync();
        using var cancellation = new CancellationTokenSource();
        for (int i = 0; i < OwnShare; i++)
        {
            _ = Counter.ProxyOn(client).EchoAsync(i, new() { CancellationToken = cancellation.Token });
        }

        await counter.Calls.TakeAsync(OwnShare);
        await cancellation.CancelAsync();

        DBusException error = await Expect.ErrorAsync(DBusErrors.LimitsExceeded, Counter.ProxyOn(client).EchoAsync(0));
        Assert.Contains($"{OwnShare} of them to {Counter.Name}", error.Message);
        Assert.Equal([2, 1], await MirrorClient.ProxyOn(client).ReverseAsync([1, 2]).Guarded());

        counter.Open();
        Assert.Equal(7, await Counter.ProxyOn(client).EchoAsync(7).Guarded());
    }

    [Theory]
    [OnSystemDaemon(116), OnBroker(1000)]
    public async Task UnderTheSystemBussPolicyAServiceThatHangsHoldsUpNoOther(BusKind kind, int arriving)
    {
        await using TestBus bus = await TestBus.StartAsync(kind, forbidsPings: true);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        await Mirror.ServeAsync(await bus.ConnectAsync());
        DBusConnection client = await bus.ConnectAsync();
        await Expect.ErrorAsync(
            DBusErrors.AccessDenied,
            client.CallAsync(DBusMessage.CreateCall(client.UniqueName, "/", "org.freedesktop.DBus.Peer", "Ping"))
        );

        Task<int>[] calls = [.. Enumerable.Range(0, 1000).Select(number => Counter.ProxyOn(client).EchoAsync(number))];

        Assert.Equal(Enumerable.Range(0, arriving), await counter.Calls.TakeAsync(arriving));
        Assert.Equal([2, 1], await MirrorClient.ProxyOn(client).ReverseAsync([1, 2]).Guarded());
        counter.Open();
        Assert.Equal(Enumerable.Range(0, 1000), await Task.WhenAll(calls).Guarded());
    }

    [Theory]
    [InlineData(20)]
    [InlineData(300)]
    public async Task ABusWithALimitOfItsOwnIsMeasured(int limit)
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ExtraConfiguration = $"""<limit name="max_replies_per_connection">{limit}</limit>""" }
        );
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());

        Task<int>[] calls = [.. Enumerable.Range(0, 600).Select(number => proxy.EchoAsync(number))];
        await counter.Calls.TakeAsync(limit - 12);
        await TestBus.SyncAsync(proxy.Connection);
        counter.Open();

        // Only calls that were sent before the bus had refused one can fail.
        Assert.Equal(Enumerable.Range(OwnShare, 600 - OwnShare), await Task.WhenAll(calls[OwnShare..]).Guarded());
    }

    [Theory]
    [OnDaemon, OnSystemDaemon, OnBroker, InMemory, InSystemMemory]
    public async Task ACallToAMissingServiceFailsAsUsualWhileManyArePending(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        DBusConnection client = await bus.ConnectAsync();
        Task<int>[] pending = [.. Enumerable.Range(0, OwnShare).Select(number => Counter.ProxyOn(client).EchoAsync(number))];

        await Expect.ErrorAsync(DBusErrors.ServiceUnknown, MirrorClient.ProxyOn(client).ReverseAsync([]));

        counter.Open();
        await Task.WhenAll(pending).Guarded();
    }

    [Fact]
    public async Task AServiceThatGaveUpItsNameWithACallPendingHoldsUpNoOther()
    {
        await using TestBus bus = await TestBus.StartAsync();
        DBusConnection leaver = await bus.ConnectAsync();
        Counter left = await Counter.ServeAsync(leaver);
        await leaver.RequestNameAsync("org.example.Leaver");
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        DBusConnection client = await bus.ConnectAsync();
        _ = new CounterProxy(client, "org.example.Leaver", "/").EchoAsync(0, new() { Timeout = Timeout.InfiniteTimeSpan });
        await left.Calls.NextAsync();
        await leaver.ReleaseNameAsync("org.example.Leaver");

        Task<int>[] calls = [.. Enumerable.Range(0, 300).Select(number => Counter.ProxyOn(client).EchoAsync(number))];

        Assert.Equal(Enumerable.Range(0, 300), await counter.Calls.TakeAsync(300));
        counter.Open();
        await Task.WhenAll(calls).Guarded();
    }

    [Fact]
    public async Task ALineThatStandsStillKeepsNoEndedCallAndHoldsUpNoMessageToAnotherService()
    {
        await using TestBus bus = await TestBus.StartAsync(BusKind.DaemonWithSystemLimits);
        await Counter.ServeAsync(await bus.ConnectAsync());
        DBusConnection other = await bus.ConnectAsync();
        var bystander = new Counter();
        other.Export("/", new CounterStub(bystander));
        DBusConnection client = await bus.ConnectAsync();
        for (int i = 0; i <= OwnShare; i++)
        {
            _ = Counter.ProxyOn(client).EchoAsync(i, new() { Timeout = Timeout.InfiniteTimeSpan });
        }

        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        using var cancellation = new CancellationTokenSource();
        _ = client.CallAsync(
            DBusMessage.CreateCall(Counter.Name, "/", null, "Take", Variant.CreateHandle(pipe.ClientSafePipeHandle)),
            cancellation.Token
        );
        pipe.DisposeLocalCopyOfClientHandle();
        await cancellation.CancelAsync();
        await new CounterProxy(client, other.UniqueName, "/").NoteAsync(1);
        client.Send(DBusMessage.CreateCall(other.UniqueName, "/", null, "Note", 2) with { Flags = DBusMessageFlags.NoReplyExpected });

        Assert.Equal(0, await pipe.ReadAsync(new byte[1]).Guarded());
        Assert.Equal([1, 2], await bystander.Calls.TakeAsync(2));
    }

    [Fact]
    public async Task WaitingCallsFailWhenTheBusGoes()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { SystemBusLimits = true });
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());
        Task<int>[] calls = [.. Enumerable.Range(0, 300).Select(number => proxy.EchoAsync(number))];
        await counter.Calls.TakeAsync(OwnShare);
        var reports = new Inbox<string>();
        proxy.Connection.UnhandledError += (_, report) => reports.Add(report.Description);
        await proxy.NoteAsync(0);

        bus.Kill();

        Assert.Contains("want no reply", await reports.NextAsync());
        await Task.WhenAll(calls.Select(call => Expect.ErrorAsync(DBusErrors.Disconnected, call)));
    }
}
