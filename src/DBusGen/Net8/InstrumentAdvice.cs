namespace DBusGen;

/// <summary>Lets the source compile. .NET 8 has no way to suggest a histogram's buckets.</summary>
internal sealed class InstrumentAdvice<T>
{
    public IReadOnlyList<T>? HistogramBucketBoundaries { get; init; }
}
