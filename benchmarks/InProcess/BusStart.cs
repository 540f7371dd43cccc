using System.Diagnostics;

namespace InProcess;

/// <summary>What a test pays for a bus in memory: starting it, connecting twice, making one call and disposing it all.</summary>
internal static class BusStart
{
    private const int WarmUps = 100;
    private const int Rounds = 1000;

    public static async Task RunAsync()
    {
        List<double> milliseconds = [];
        for (int round = 0; round < WarmUps + Rounds; round++)
        {
            long started = Stopwatch.GetTimestamp();
            await RunOneTestAsync();
            milliseconds.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }

        double[] warm = [.. milliseconds.Skip(WarmUps).Order()];
        Console.WriteLine(
            $"A test on the bus in memory: first {milliseconds[0]:F0} ms, median {warm[Rounds / 2]:F2} ms, 99th percentile {warm[Rounds * 99 / 100]:F2} ms"
        );
    }

    private static async Task RunOneTestAsync()
    {
        await using var bus = new InMemoryBus();
        DBusConnection service = await bus.ConnectAsync();
        service.Export("/", new SensorStub(new Sensor()));
        await service.RequestNameAsync(Sensor.Name);
        if (await new SensorProxy(await bus.ConnectAsync(), Sensor.Name, "/").AddAsync(1, 2) != 3)
        {
            throw new InvalidOperationException("The call gave a wrong result.");
        }
    }
}
