using System.Diagnostics;

namespace InProcess;

/// <summary>A service and a client on a bus in memory, and a stopwatch for the steps of a workload.</summary>
internal sealed class Rig(DBusConnection service, DBusConnection client, Dictionary<string, List<double>> times)
{
    // Larger than a processor's last cache.
    private static readonly long[] Filler = new long[(128 << 20) / sizeof(long)];

    public DBusConnection Service => service;

    public DBusConnection Client => client;

    public static async Task<Rig> StartAsync(InMemoryBus bus, Dictionary<string, List<double>> times)
    {
        var rig = new Rig(await bus.ConnectAsync(), await bus.ConnectAsync(), times);
        await rig.Service.RequestNameAsync(Sensor.Name);
        return rig;
    }

    public static ObjectPath PathOf(int number) => new($"/sensors/{number}");

    public static T[] Many<T>(int count, Func<int, T> create) => [.. Enumerable.Range(0, count).Select(create)];

    public SensorProxy CreateProxy(int number) => new(client, Sensor.Name, PathOf(number));

    public Sensor[] ExportSensors(int count) => Many(count, number =>
        {
            var sensor = new Sensor();
            service.Export(PathOf(number), new SensorStub(sensor));
            return sensor;
        });

    /// <summary>
    /// Times a step until both sides have read what it sent. The collector's pauses are left out: whether one falls into a step depends on the
    /// size of the young generation, which a small run never fills.
    /// </summary>
    public async Task TimeAsync(string step, Func<Task> run)
    {
        await SettleAsync();
        GC.Collect();
        EmptyProcessorCaches();
        TimeSpan paused = GC.GetTotalPauseDuration();
        long started = Stopwatch.GetTimestamp();
        await run();
        await SettleAsync();
        TimeSpan elapsed = Stopwatch.GetElapsedTime(started) - (GC.GetTotalPauseDuration() - paused);
        times.TryAdd(step, []);
        times[step].Add(elapsed.TotalMilliseconds);
    }

    public async Task<T[]> TimeManyAsync<T>(string step, int count, Func<int, Task<T>> start)
    {
        T[] results = [];
        await TimeAsync(step, async () => results = await Task.WhenAll(Many(count, start)));
        return results;
    }

    public Task TimeEachAsync<T>(string step, T[] items, Action<T> act) => TimeAsync(step, () =>
        {
            Array.ForEach(items, act);
            return Task.CompletedTask;
        });

    /// <summary>Otherwise a small run finds its state in the caches and a large one does not, which would look like growth.</summary>
    private static void EmptyProcessorCaches()
    {
        for (int i = 0; i < Filler.Length; i++)
        {
            Filler[i]++;
        }
    }

    private Task<DBusMessage> SettleAsync() =>
        client.CallAsync(DBusMessage.CreateCall(service.UniqueName, "/", "org.freedesktop.DBus.Peer", "Ping"));
}
