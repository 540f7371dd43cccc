using System.Globalization;
using DBusGen.Simulation;

// Usage: DBusGen.Simulation [--packages] COUNT [FIRST-SEED]. A single history is printed step by step.
bool hasPackages = args is ["--packages", ..];
int[] numbers = Array.ConvertAll(hasPackages ? args[1..] : args, number => int.Parse(number, CultureInfo.InvariantCulture));
int count = numbers[0];
int firstSeed = numbers is [_, var first] ? first : 0;
using DecisionPrinter? printer = count == 1 ? new() : null;
int failed = 0;
foreach (int seed in Enumerable.Range(firstSeed, count))
{
    using var history = new History(seed, hasPackages, log: count == 1 ? Console.Out : TextWriter.Null);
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
