namespace DBusGen;

/// <summary>The one schedule by which everything is tried again: each wait is twice the last, up to a longest.</summary>
internal static class Backoff
{
    /// <summary>Short enough that nobody notices one retry, and long enough for a service that is starting to get further.</summary>
    public static TimeSpan First => TimeSpan.FromMilliseconds(100);

    /// <summary>A fault that has lasted this long is not about to end.</summary>
    public static TimeSpan Longest => TimeSpan.FromSeconds(30);

    /// <summary>The wait after so many failures in a row, from one up.</summary>
    public static TimeSpan After(int failures) => After(failures, First, Longest);

    /// <inheritdoc cref="After(int)"/>
    public static TimeSpan After(int failures, TimeSpan first, TimeSpan longest) =>
        TimeSpan.FromTicks((long)Math.Min(first.Ticks * Math.Pow(2, failures - 1), longest.Ticks));
}
