using Benchmarks;

// Where the scheduler and the allocator put a process sways all of its rounds alike, so each heat has new processes.
const int Heats = 5;
const int RoundsPerHeat = 3;
if (args is not [var chosen, _, ..] || args[1..].Any(argument => !argument.Contains('=')))
{
    Console.Error.WriteLine(
        """
        Usage: Race WORKLOAD,... NAME=EXECUTABLE...   Ratios are to the first contestant.
        A name that ends in "inline" runs with BENCH_INLINE=1. BENCH_SCALE multiplies the sizes.
        BENCH_BUS is a command that starts a bus in the folder that it is given, prints its address, and ends with its input.
        """
    );
    return 2;
}

string[][] contestants = [.. args[1..].Select(argument => argument.Split('=', 2))];
string first = contestants[0][0];
Console.WriteLine($"| workload | contestant | wall µs | wall / {first} | CPU µs | CPU / {first} | client bytes | peak MiB |");
Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
foreach (string workload in chosen.Split(','))
{
    List<Cost[]> rounds = [];
    for (int heat = 0; heat < Heats; heat++)
    {
        rounds.AddRange(await RunHeatAsync(workload));
    }

    Cost[] medians = [.. contestants.Select((_, i) => Cost.Median([.. rounds.Select(round => round[i])]))];
    foreach ((string[] contestant, Cost cost) in contestants.Zip(medians))
    {
        string rest =
            workload == "start" ? "| | |" : $"{cost.Cpu:N1} | {cost.Cpu / medians[0].Cpu:F2} | {cost.Bytes:N0} | {cost.PeakMebibytes:N0}";
        Console.WriteLine($"| {workload} | {contestant[0]} | {cost.Wall:N1} | {cost.Wall / medians[0].Wall:F2} | {rest} |");
    }
}

return 0;

async Task<List<Cost[]>> RunHeatAsync(string workload)
{
    List<Runner> runners = [];
    try
    {
        foreach (string[] contestant in contestants)
        {
            runners.Add(await Runner.StartAsync(contestant[0], contestant[1]));
        }

        // The first round only warms up. Contestants take turns, so that a drifting machine treats all alike.
        runners.ForEach(runner => runner.Measure(workload));
        return [.. Enumerable.Range(0, RoundsPerHeat).Select(_ => runners.Select(runner => runner.Measure(workload)).ToArray())];
    }
    finally
    {
        runners.ForEach(runner => runner.Dispose());
    }
}
