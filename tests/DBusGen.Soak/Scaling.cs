using System.Diagnostics;

namespace DBusGen.Soak;

/// <summary>
/// Times single operations beside many objects or subscriptions. It uses a pair, since a daemon's own costs would hide ours.
/// </summary>
internal static class Scaling
{
    private const int Operations = 100_000;

    // A prime, so that successive operations touch objects far apart.
    private const long Stride = 7919;

    public static Task<string> ObjectsAsync(int count) => WithObjectsAsync(count, async (service, _, proxies) =>
        {
            var stub = new CounterStub(new Counter());
            double export = await TimeAsync(i => Dispose(service.Export($"/counters/extra{i}", stub)));
            double call = await TimeAsync(async i => await proxies[i * Stride % count].PeekAsync());
            return $"{count, 7:N0} objects: export and unexport {export:F1} µs, call {call:F1} µs";
        });

    public static Task<string> SubscriptionsAsync(int count) => WithObjectsAsync(count, async (_, counters, proxies) =>
        {
            DBusSubscription<int>[] streams = await Task.WhenAll(proxies.Select(proxy => proxy.Signals.Stepped.SubscribeAsync()));
            double subscribe = await TimeAsync(async i =>
                await Dispose(await proxies[i * Stride % count].Signals.Stepped.SubscribeAsync())
            );
            double signal = await TimeAsync(async i =>
            {
                counters[i * Stride % count].Raise(i);
                Assert.Equal(i, await streams[i * Stride % count].ReadAsync());
            });
            return $"{count, 7:N0} subscriptions: subscribe and dispose {subscribe:F1} µs, signal {signal:F1} µs";
        });

    private static async Task<string> WithObjectsAsync(int count, Func<DBusConnection, Counter[], CounterProxy[], Task<string>> measure)
    {
        (DBusConnection service, DBusConnection client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            Counter[] counters = [.. Enumerable.Range(0, count).Select(_ => new Counter())];
            CounterProxy[] proxies = [.. Enumerable.Range(0, count).Select(i => new CounterProxy(client, null, $"/counters/{i}"))];
            for (int i = 0; i < count; i++)
            {
                service.Export(proxies[i].Path, new CounterStub(counters[i]));
            }

            return await measure(service, counters, proxies);
        }
    }

    private static Task Dispose(IDisposable made)
    {
        made.Dispose();
        return Task.CompletedTask;
    }

    private static async Task<double> TimeAsync(Func<int, Task> operation)
    {
        // Collecting what the set-up left is not the operation's cost.
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < Operations; i++)
        {
            await operation(i);
        }

        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / Operations;
    }
}
