using System.Globalization;
using DBusGen.Simulation;

// Usage: DBusGen.Simulation COUNT [FIRST-SEED]. A single history is printed step by step.
int count = int.Parse(args[0], CultureInfo.InvariantCulture);
int firstSeed = args is [_, var first] ? int.Parse(first, CultureInfo.InvariantCulture) : 0;
using DecisionPrinter? printer = count == 1 ? new() : null;
int failed = 0;
foreach (int seed in Enumerable.Range(firstSeed, count))
{
    using var history = new History(seed, log: count == 1 ? Console.Out : TextWriter.Null);
    try
    {
        history.Play();
    }
    catch (Exception fault)
    {
        failed++;
        Console.WriteLine(
            $"Seed {seed}: {(fault is BrokenPromiseException ? fault.Message : fault)}\n  {string.Join("; ", history.Steps)}"
        );
    }
}

Console.WriteLine($"{count} histories, {failed} failed");
return failed == 0 ? 0 : 1;
