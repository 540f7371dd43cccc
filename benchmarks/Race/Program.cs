using Race;

const int Rounds = 9;
(string Name, int Count)[] workloads =
[
    ("call", 6400),
    ("pipelined", 25_600),
    ("signals", 40_000),
    ("units", 300),
    ("objects", 100),
    ("blob", 100),
];

if (args.Length == 0 || args.Any(argument => !argument.Contains('=')))
{
    Console.Error.WriteLine(
        "Usage: Race NAME=EXECUTABLE... Ratios are to the first. A name that ends in \"inline\" runs with BENCH_INLINE=1."
    );
    return 2;
}

List<Runner> runners = [];
try
{
    foreach (string[] contestant in args.Select(argument => argument.Split('=', 2)))
    {
        runners.Add(await Runner.StartAsync(contestant[0], contestant[1]));
    }

    Console.WriteLine(
        $"| workload | contestant | wall µs | CPU µs | CPU / {runners[0].Name} | daemon µs | client bytes |\n|---|---|--:|--:|--:|--:|--:|"
    );
    foreach ((string workload, int count) in workloads)
    {
        // Contestants take turns, so that a drifting machine treats all alike. The first round only warms up.
        Cost[][] rounds =
        [
            .. Enumerable.Range(0, Rounds + 1).Select(_ => runners.Select(runner => runner.Measure(workload, count)).ToArray()),
        ];
        Cost[] medians = [.. runners.Select((_, i) => Cost.Median([.. rounds.Skip(1).Select(round => round[i])]))];
        foreach ((Runner runner, Cost cost) in runners.Zip(medians))
        {
            Console.WriteLine(
                $"| {workload} | {runner.Name} | {cost.Wall:N1} | {cost.Cpu:N1} | {cost.Cpu / medians[0].Cpu:F2} | {cost.Daemon:N1} | {cost.Bytes:N0} |"
            );
        }
    }

    return 0;
}
finally
{
    runners.ForEach(runner => runner.Dispose());
}
