namespace Benchmarks;

/// <summary>
/// What one operation took, in microseconds, and what its client allocated. <paramref name="Cpu"/> is client plus server.
/// </summary>
internal sealed record Cost(double Wall, double Cpu, double Bytes)
{
    public static Cost Median(Cost[] costs)
    {
        return new(Of(cost => cost.Wall), Of(cost => cost.Cpu), Of(cost => cost.Bytes));

        double Of(Func<Cost, double> part) => costs.Select(part).Order().ElementAt(costs.Length / 2);
    }
}
