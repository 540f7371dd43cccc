using System.Runtime.InteropServices;

namespace Benchmarks;

/// <summary>Reads another process's CPU time to the nanosecond; <c>Process</c> only has ticks of 10 ms.</summary>
internal static partial class CpuClock
{
    public static double Microseconds(int process)
    {
        Span<nint> time = stackalloc nint[2];
        return FindClock(process, out int clock) == 0 && ReadClock(clock, time) == 0
            ? (time[0] * 1e6) + (time[1] / 1e3)
            : throw new InvalidOperationException($"Process {process} has ended.");
    }

    [LibraryImport("libc", EntryPoint = "clock_getcpuclockid")]
    private static partial int FindClock(int process, out int clock);

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int ReadClock(int clock, Span<nint> time);
}
