using System.Diagnostics;
using System.Globalization;

namespace Benchmarks;

/// <summary>One contestant's server and client, on a bus of their own.</summary>
internal sealed class Runner(string name, Bus bus, Process server, Process client) : IDisposable
{
    // Enough operations for a round of a tenth to half a second.
    private static readonly Dictionary<string, int> Counts = new()
    {
        ["call"] = 3200,
        ["pipelined"] = 25_600,
        ["signals"] = 40_000,
        ["units"] = 200,
        ["objects"] = 100,
        ["blob"] = 100,
        ["array"] = 50,
        ["get"] = 3200,
        ["getall"] = 3200,
        ["changes"] = 20_000,
        ["managed"] = 20,
        ["workers"] = 320,
        ["yielding"] = 320,
    };

    public static async Task<Runner> StartAsync(string name, string executable)
    {
        Bus bus = await Bus.StartAsync();
        Process server = Process.Start(Describe("serve"))!;
        if (await server.StandardOutput.ReadLineAsync() != "ready")
        {
            bus.Dispose();
            throw new InvalidOperationException($"{executable} did not start.");
        }

        return new Runner(name, bus, server, Process.Start(Describe())!);

        ProcessStartInfo Describe(params string[] arguments) =>
            new(executable, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment =
                {
                    ["DBUS_SESSION_BUS_ADDRESS"] = bus.Address,
                    ["BENCH_INLINE"] = name.EndsWith("inline", StringComparison.Ordinal) ? "1" : "0",
                    ["BENCH_LOW_LATENCY"] = name.EndsWith("low latency", StringComparison.Ordinal) ? "1" : "0",
                },
            };
    }

    public Cost Measure(string workload)
    {
        if (workload == "start")
        {
            return MeasureStart();
        }

        // A larger burst is more operations, while a larger reply is still one.
        int count = workload is "units" or "objects" or "blob" or "array" or "managed" ? Counts[workload] / Sizes.Scale : Counts[workload];
        double cpuBefore = Cpu();
        long start = Stopwatch.GetTimestamp();
        double bytes = Run(client, workload, count);
        double wall = Stopwatch.GetElapsedTime(start).TotalMicroseconds;
        return new Cost(wall / count, (Cpu() - cpuBefore) / count, bytes / count, PeakOf(server) + PeakOf(client));
    }

    public void Dispose()
    {
        foreach (Process process in (Process[])[client, server])
        {
            process.Kill();
            process.Dispose();
        }

        bus.Dispose();
    }

    private static double PeakOf(Process process)
    {
        process.Refresh();
        return process.PeakWorkingSet64 / (double)(1 << 20);
    }

    /// <summary>Whole client processes, each of which connects, subscribes, makes one call and exits.</summary>
    private Cost MeasureStart()
    {
        long start = Stopwatch.GetTimestamp();
        int runs = 0;
        for (; Stopwatch.GetElapsedTime(start) < TimeSpan.FromMilliseconds(300); runs++)
        {
            using Process process = Process.Start(client.StartInfo)!;
            Run(process, "call", 1);
            process.StandardInput.Close();
            process.WaitForExit();
        }

        return new Cost(Stopwatch.GetElapsedTime(start).TotalMicroseconds / runs, 0, 0, 0);
    }

    /// <summary>Returns the bytes that the client allocated.</summary>
    private double Run(Process process, string workload, int count)
    {
        process.StandardInput.WriteLine($"{workload} {count}");
        return process.StandardOutput.ReadLine()?.Split(' ') is ["done", var allocated]
            ? double.Parse(allocated, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"{name} failed on {workload}.");
    }

    private double Cpu() => CpuClock.Microseconds(server.Id) + CpuClock.Microseconds(client.Id);
}
