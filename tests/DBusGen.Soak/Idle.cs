using System.Globalization;

namespace DBusGen.Soak;

/// <summary>Counts how often the library's threads wake while nothing is sent.</summary>
internal static class Idle
{
    private const int Seconds = 5;

    public static async Task<string> RunAsync()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { SystemBusLimits = true });
        DBusConnection connection = await bus.ConnectAsync();
        connection.Export("/", new CounterStub(new Counter()));
        var proxy = new CounterProxy(connection, connection.UniqueName, "/");
        await proxy.CachePropertiesAsync();
        await proxy.StepAsync(0);
        await Task.Delay(TimeSpan.FromSeconds(1));

        long before = CountWakeUps();
        await Task.Delay(TimeSpan.FromSeconds(Seconds));

        Assert.True(before > 0);
        Assert.Equal(before, CountWakeUps());
        return $"an idle connection's threads did not wake in {Seconds} s";
    }

    private static long CountWakeUps() =>
        Resources
            .FindOwnThreads()
            .SelectMany(thread => File.ReadLines(Path.Join(thread, "status")))
            .Where(line => line.Contains("ctxt_switches", StringComparison.Ordinal))
            .Sum(line => long.Parse(line.Split(':')[1], CultureInfo.InvariantCulture));
}
