namespace Benchmarks;

internal static class Sizes
{
    /// <summary>Multiplies the size of every reply, burst and array.</summary>
    public static int Scale { get; } = int.TryParse(Environment.GetEnvironmentVariable("BENCH_SCALE"), out int scale) ? scale : 1;
}
