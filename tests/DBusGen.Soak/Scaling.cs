using System.Diagnostics;

namespace DBusGen.Soak;

/// <summary>Times single operations beside many objects or subscriptions. It uses a pair, since a daemon's own costs would hide ours.</summary>
internal static class Scaling
{
    private const int Operations = 100_000;

    public static async Task<string> ObjectsAsync(int count)
    {
        (DBusConnection service, DBusConnection client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            CounterStub[] stubs = [.. Enumerable.Range(0, count).Select(_ => new CounterStub(new Counter()))];
            CounterProxy[] proxies = [.. Enumerable.Range(0, count).Select(i => new CounterProxy(client, null, $"/counters/{i}"))];
            var exports = new IDisposable[count];
            double export = await TimeAsync(count, i => Done(exports[i] = service.Export(proxies[i].Path, stubs[i])));
            double call = await TimeAsync(Operations, async i => await proxies[i * 7919L % count].PeekAsync());
            double unexport = await TimeAsync(count, i => Run(exports[i].Dispose));
            return $"{count,7:N0} objects: export {export:F1} µs, call {call:F1} µs, unexport {unexport:F1} µs";
        }
    }

    public static async Task<string> SubscriptionsAsync(int count)
    {
        (DBusConnection service, DBusConnection client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            Counter[] counters = [.. Enumerable.Range(0, count).Select(_ => new Counter())];
            var subscriptions = new DBusSubscription<int>[count];
            await TimeAsync(count, i => Done(service.Export($"/counters/{i}", new CounterStub(counters[i]))));
            double subscribe = await TimeAsync(count, async i => subscriptions[i] = await new CounterProxy(client, null, $"/counters/{i}").Signals.Stepped.SubscribeAsync());
            double deliver = await TimeAsync(Operations, async i =>
            {
                counters[i % count].Raise(i);
                Assert.Equal(i, await subscriptions[i % count].ReadAsync());
            });
            double dispose = await TimeAsync(count, i => Run(subscriptions[i].Dispose));
            return $"{count,7:N0} subscriptions: subscribe {subscribe:F1} µs, signal {deliver:F1} µs, dispose {dispose:F1} µs";
        }
    }

    private static Task Done(IDisposable _) => Task.CompletedTask;

    private static Task Run(Action action)
    {
        action();
        return Task.CompletedTask;
    }

    private static async Task<double> TimeAsync(int count, Func<int, Task> operation)
    {
        // The first operation may be compiled as it runs.
        await operation(0);
        long start = Stopwatch.GetTimestamp();
        for (int i = 1; i < count; i++)
        {
            await operation(i);
        }

        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / (count - 1);
    }
}
