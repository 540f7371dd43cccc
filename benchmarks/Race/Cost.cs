namespace Benchmarks;

/// <summary>
/// What one operation took, in microseconds, and what its client allocated. <paramref name="Cpu"/> is client plus server, and so
/// is <paramref name="PeakMebibytes"/>, the most memory that each has held so far.
/// </summary>
internal sealed record Cost(double Wall, double Cpu, double Bytes, double PeakMebibytes)
{
    public static Cost Median(Cost[] costs)
    {
        return new(Of(cost => cost.Wall), Of(cost => cost.Cpu), Of(cost => cost.Bytes), Of(cost => cost.PeakMebibytes));

        double Of(Func<Cost, double> part) => costs.Select(part).Order().ElementAt(costs.Length / 2);
    }
}
