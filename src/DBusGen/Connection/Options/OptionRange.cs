using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>Checks option values as they are set, so that the error names the option.</summary>
internal static class OptionRange
{
    // Timers take no more than this.
    private static readonly TimeSpan Longest = TimeSpan.FromMilliseconds(int.MaxValue);

    public static int Between(int value, int min, int max, [CallerMemberName] string option = "")
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, min, option);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, max, option);
        return value;
    }

    public static TimeSpan Positive(TimeSpan value, [CallerMemberName] string option = "") =>
        value > TimeSpan.Zero && value <= Longest
            ? value
            : throw new ArgumentOutOfRangeException(option, "The time must be above zero and below 24 days.");

    public static TimeSpan Timeout(TimeSpan value, [CallerMemberName] string option = "") =>
        value == System.Threading.Timeout.InfiniteTimeSpan || value > Longest
            ? System.Threading.Timeout.InfiniteTimeSpan
            : Positive(value, option);
}
