using Benchmarks;

const int Rounds = 9;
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

List<Runner> runners = [];
try
{
    foreach (string[] contestant in args[1..].Select(argument => argument.Split('=', 2)))
    {
        runners.Add(await Runner.StartAsync(contestant[0], contestant[1]));
    }

    string first = runners[0].Name;
    Console.WriteLine($"| workload | contestant | wall µs | wall / {first} | CPU µs | CPU / {first} | client bytes | peak MiB |");
    Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
    foreach (string workload in chosen.Split(','))
    {
        // Contestants take turns, so that a drifting machine treats all alike. The first round only warms up.
        Cost[][] rounds = [.. Enumerable.Range(0, Rounds + 1).Select(_ => runners.Select(runner => runner.Measure(workload)).ToArray())];
        Cost[] medians = [.. runners.Select((_, i) => Cost.Median([.. rounds.Skip(1).Select(round => round[i])]))];
        foreach ((Runner runner, Cost cost) in runners.Zip(medians))
        {
            string rest =
                workload == "start"
                    ? "| | |"
                    : $"{cost.Cpu:N1} | {cost.Cpu / medians[0].Cpu:F2} | {cost.Bytes:N0} | {runner.PeakMebibytes:N0}";
            Console.WriteLine($"| {workload} | {runner.Name} | {cost.Wall:N1} | {cost.Wall / medians[0].Wall:F2} | {rest} |");
        }
    }

    return 0;
}
finally
{
    runners.ForEach(runner => runner.Dispose());
}
