using System.Diagnostics;

namespace DBusGen.Soak;

/// <summary>Calls of mixed kinds, each of which raises a signal; both ends check that every number comes in its turn.</summary>
internal static class Traffic
{
    private const int InFlight = 64;

    public static async Task<string> RunAsync(int calls)
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { SystemBusLimits = true });
        DBusConnection service = await bus.ConnectAsync();
        DBusConnection client = await bus.ConnectAsync();
        service.Export("/", new CounterStub(new Counter()));
        await service.RequestNameAsync(Counter.Name);
        var proxy = new CounterProxy(client, Counter.Name, "/");
        await using DBusSubscription<int> signals = await proxy.Signals.Stepped.SubscribeAsync();
        using var file = File.OpenHandle("/dev/null");
        string ballast = new('x', 100_000);
        var clock = Stopwatch.StartNew();
        Task<int> inTurn = signals.Take(calls).Where((step, index) => step == index).CountAsync().AsTask();

        var window = new Queue<Task<int>>();
        for (int sent = 0, answered = 0; answered < calls; answered++)
        {
            for (; sent < calls && window.Count < InFlight; sent++)
            {
                window.Enqueue(
                    sent % 1000 == 0 ? proxy.StepLaterAsync(sent, ballast).AsTask()
                    : sent % 50 == 0 ? proxy.StepWithFileAsync(sent, file).AsTask()
                    : sent % 10 == 0 ? proxy.StepLaterAsync(sent, "").AsTask()
                    : proxy.StepAsync(sent).AsTask()
                );
            }

            Assert.Equal(answered, await window.Dequeue());
        }

        Assert.Equal(calls, await inTurn.Guarded());
        return $"{calls:N0} calls and {calls:N0} signals, none lost or out of order, in {clock.Elapsed.TotalSeconds:F0} s";
    }
}
