using System.Buffers;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace DBusGen;

/// <summary>The members of later frameworks that the runtime uses, with as much of their behaviour as it needs.</summary>
internal static class MissingMembers
{
    extension(Convert)
    {
        public static string ToHexStringLower(ReadOnlySpan<byte> bytes) => Convert.ToHexString(bytes).ToLowerInvariant();

        public static OperationStatus FromHexString(string text, Span<byte> bytes, out int consumed, out int written)
        {
            consumed = 0;
            written = 0;
            if (text.Length % 2 != 0 || !text.All(char.IsAsciiHexDigit))
            {
                return OperationStatus.InvalidData;
            }

            Convert.FromHexString(text).CopyTo(bytes);
            consumed = text.Length;
            written = text.Length / 2;
            return OperationStatus.Done;
        }
    }

    extension(Delegate)
    {
        public static T[] EnumerateInvocationList<T>(T? handlers)
            where T : Delegate => Array.ConvertAll(handlers?.GetInvocationList() ?? [], static handler => (T)handler);
    }

    extension(Environment)
    {
        public static (TimeSpan TotalTime, TimeSpan UserTime) CpuUsage
        {
            get
            {
                using var process = Process.GetCurrentProcess();
                return (process.TotalProcessorTime, process.UserProcessorTime);
            }
        }
    }

    extension<TKey, TValue>(Dictionary<TKey, TValue> dictionary)
        where TKey : notnull
    {
        public int Capacity => dictionary.EnsureCapacity(0);
    }

    extension<T>(Queue<T> queue)
    {
        public int Capacity => queue.EnsureCapacity(0);
    }

    public static IEnumerable<(int Index, T Item)> Index<T>(this IEnumerable<T> items) =>
        items.Select(static (item, index) => (index, item));

    /// <summary>Drops the advice: on .NET 8, a listener chooses the buckets itself.</summary>
    public static Histogram<T> CreateHistogram<T>(
        this Meter meter,
        string name,
        string unit,
        string description,
        IEnumerable<KeyValuePair<string, object?>>? tags,
        InstrumentAdvice<T> advice
    )
        where T : struct => meter.CreateHistogram<T>(name, unit, description, tags ?? []);
}
