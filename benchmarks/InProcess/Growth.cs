namespace InProcess;

/// <summary>Runs each workload at one size and at ten times that size. No step may then cost over fifteen times as much.</summary>
internal static class Growth
{
    private const int Rounds = 7;
    private const double AllowedRatio = 15;

    private static readonly Workload[] All =
    [
        new("exports", 3000, ServiceWorkloads.ExportOneStubAsync),
        new("managed", 3000, ServiceWorkloads.ExportManagedObjectsAsync),
        new("properties", 40, ServiceWorkloads.ChangePropertiesAsync),
        new("objects", 400, ServiceWorkloads.ChangeObjectsAsync),
        new("names", 1000, ServiceWorkloads.OwnNamesAsync),
        new("calls", 3000, ClientWorkloads.CallAsync),
        new("destinations", 1000, ClientWorkloads.CallManyNamesAsync),
        new("cancelled", 3000, ClientWorkloads.CancelCallsAsync),
        new("subscriptions", 3000, (rig, count) => ClientWorkloads.SubscribeAsync(rig, count, paths: count)),
        new("one-signal", 3000, (rig, count) => ClientWorkloads.SubscribeAsync(rig, count, paths: 1)),
        new("name-watches", 1000, ClientWorkloads.WatchNamesAsync),
        new("listen-and-call", 1000, ClientWorkloads.ListenAndCallAsync),
        new("watches", 1000, (rig, count) => MirrorWorkloads.WatchAsync(rig, count, paths: count)),
        new("one-property", 1000, (rig, count) => MirrorWorkloads.WatchAsync(rig, count, paths: 1)),
        new("caches", 1000, MirrorWorkloads.CacheAsync),
        new("view", 3000, MirrorWorkloads.ViewAsync),
    ];

    /// <summary>Returns whether every step stayed within the bound.</summary>
    public static async Task<bool> RunAsync(string[] names)
    {
        bool isWithinBound = true;
        foreach (Workload workload in All.Where(workload => names.Length == 0 || names.Contains(workload.Name)))
        {
            Dictionary<string, List<double>> small = [];
            Dictionary<string, List<double>> large = [];
            for (int round = 0; round < Rounds; round++)
            {
                await RunOnceAsync(workload, workload.Size, small);
                await RunOnceAsync(workload, workload.Size * 10, large);
            }

            foreach (string step in small.Keys)
            {
                (double before, double after) = (Median(small[step]), Median(large[step]));
                double ratio = after / before;
                isWithinBound &= ratio <= AllowedRatio;
                Console.WriteLine(
                    $"{workload.Name, -16}{step, -14}{workload.Size, 6}{before, 9:F1} ms{after, 9:F1} ms{ratio, 7:F1}x{(ratio > AllowedRatio ? "  too steep" : "")}"
                );
            }
        }

        return isWithinBound;
    }

    private static async Task RunOnceAsync(Workload workload, int size, Dictionary<string, List<double>> times)
    {
        await using var bus = new InMemoryBus();
        await workload.RunAsync(await Rig.StartAsync(bus, times), size);
    }

    private static double Median(List<double> times) => times.Order().ElementAt(times.Count / 2);

    private sealed record Workload(string Name, int Size, Func<Rig, int, Task> RunAsync);
}
