using System.IO.Pipes;

namespace DBusGen.Interop.Tests.Limits;

/// <summary>More calls at once than a bus lets a connection have pending.</summary>
public sealed class PendingCallTests
{
    private const int SystemLimit = 128;

    [Theory]
    [OnDaemon, OnSystemDaemon, OnBroker, InMemory, InSystemMemory]
    public async Task ThousandsOfCallsRunOnceEachAndInOrder(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());
        int[] numbers = [.. Enumerable.Range(0, 5000)];

        Task<int>[] calls = Array.ConvertAll(numbers, CallAsync);
        List<int> first = await counter.Calls.TakeAsync(SystemLimit);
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
        Assert.Contains($"128 of them to {Counter.Name}", (await Expect.ErrorAsync(DBusErrors.NoReply, hasty)).Message);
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
        for (int i = 0; i < SystemLimit; i++)
        {
            _ = Counter.ProxyOn(client).EchoAsync(i, new() { CancellationToken = cancellation.Token });
        }

        await counter.Calls.TakeAsync(SystemLimit);
        await cancellation.CancelAsync();

        DBusException error = await Expect.ErrorAsync(DBusErrors.LimitsExceeded, MirrorClient.ProxyOn(client).ReverseAsync([1, 2]));
        Assert.Contains($"128 of them to {Counter.Name}", error.Message);

        counter.Open();
        await Counter.ProxyOn(await bus.ConnectAsync()).EchoAsync(0).Guarded();
        await TestBus.SyncAsync(client);
        Assert.Equal([2, 1], await MirrorClient.ProxyOn(client).ReverseAsync([1, 2]).Guarded());
    }

    [Theory]
    [OnDaemon, OnSystemDaemon, OnBroker, InMemory, InSystemMemory]
    public async Task ACallToAMissingServiceFailsAsUsualWhileManyArePending(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        DBusConnection client = await bus.ConnectAsync();
        Task<int>[] pending = [.. Enumerable.Range(0, SystemLimit).Select(number => Counter.ProxyOn(client).EchoAsync(number))];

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
        for (int i = 0; i <= SystemLimit; i++)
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
        await counter.Calls.TakeAsync(SystemLimit);
        var reports = new Inbox<string>();
        proxy.Connection.UnhandledError += (_, report) => reports.Add(report.Description);
        await proxy.NoteAsync(0);

        bus.Kill();

        Assert.Contains("want no reply", await reports.NextAsync());
        await Task.WhenAll(calls.Select(call => Expect.ErrorAsync(DBusErrors.Disconnected, call)));
    }
}
