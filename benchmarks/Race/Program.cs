using Benchmarks;

// Where the scheduler and the allocator put a process sways all of its rounds alike, so each race has new processes.
const int Races = 7;
const int RoundsPerRace = 3;
if (args is not [var chosen, _, ..] || args[1..].Any(argument => !argument.Contains('=')))
{
    Console.Error.WriteLine(
        """
        Usage: Race WORKLOAD,... NAME=EXECUTABLE...   Ratios are to the first contestant.
        A name that ends in "inline" runs with BENCH_INLINE=1, and one that ends in "low latency" with BENCH_LOW_LATENCY=1.
        BENCH_SCALE multiplies the sizes.
        BENCH_BUS is a command that starts a bus in the folder that it is given, prints its address, and ends with its input.
        """
    );
    return 2;
}

string[][] contestants = [.. args[1..].Select(argument => argument.Split('=', 2))];
string first = contestants[0][0];
Console.WriteLine(
    $"| workload | contestant | wall µs | wall / {first} | CPU µs | CPU / {first} | client bytes | peak MiB | peak / {first} |"
);
Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|");
foreach (string workload in chosen.Split(','))
{
    List<Cost[]> races = [];
    for (int race = 0; race < Races; race++)
    {
        List<Cost[]> rounds = await RunRaceAsync(workload);
        races.Add([.. contestants.Select((_, i) => Cost.Median([.. rounds.Select(round => round[i])]))]);
    }

    foreach ((int i, string[] contestant) in contestants.Index())
    {
        var cost = Cost.Median([.. races.Select(race => race[i])]);
        string rest =
            workload == "start"
                ? "| | | |"
                : $"{cost.Cpu:N1} | {Ratio(part => part.Cpu)} | {cost.Bytes:N0} | {cost.PeakMebibytes:N0} | {Ratio(part => part.PeakMebibytes)}";
        Console.WriteLine($"| {workload} | {contestant[0]} | {cost.Wall:N1} | {Ratio(part => part.Wall)} | {rest} |");

        string Ratio(Func<Cost, double> of)
        {
            double[] ratios = [.. races.Select(race => of(race[i]) / of(race[0])).Order()];
            return $"{ratios[Races / 2]:F2} ({ratios[0]:F2}–{ratios[^1]:F2})";
        }
    }
}

return 0;

async Task<List<Cost[]>> RunRaceAsync(string workload)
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
        return [.. Enumerable.Range(0, RoundsPerRace).Select(_ => runners.Select(runner => runner.Measure(workload)).ToArray())];
    }
    finally
    {
        runners.ForEach(runner => runner.Dispose());
    }
}
