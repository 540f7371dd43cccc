using System.Diagnostics;
using System.Globalization;
using DBusGen;
using DBusGen.Testing;

namespace Race;

/// <summary>One contestant's server and client, on a bus of their own.</summary>
internal sealed class Runner(string name, PrivateBus bus, int daemon, Process server, Process client) : IDisposable
{
    public string Name => name;

    public static async Task<Runner> StartAsync(string name, string executable)
    {
        PrivateBus bus = await PrivateBus.StartAsync();
        await using DBusConnection probe = await bus.ConnectAsync();
        Process server = Start("serve");
        return await server.StandardOutput.ReadLineAsync() == "ready"
            ? new Runner(name, bus, probe.PeerCredentials!.ProcessId!.Value, server, Start())
            : throw new InvalidOperationException($"{executable} did not start.");

        Process Start(params string[] arguments) =>
            Process.Start(
                new ProcessStartInfo(executable, arguments)
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    Environment =
                    {
                        ["DBUS_SESSION_BUS_ADDRESS"] = bus.Address,
                        ["BENCH_INLINE"] = name.EndsWith("inline", StringComparison.Ordinal) ? "1" : "0",
                    },
                }
            )!;
    }

    public Cost Measure(string workload, int count)
    {
        (double ownBefore, double daemonBefore, long start) = (OwnCpu(), CpuClock.Microseconds(daemon), Stopwatch.GetTimestamp());
        client.StandardInput.WriteLine($"{workload} {count}");
        double bytes = client.StandardOutput.ReadLine()?.Split(' ') is ["done", var allocated]
            ? double.Parse(allocated, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"{name} failed on {workload}.");
        return new Cost(
            Stopwatch.GetElapsedTime(start).TotalMicroseconds / count,
            (OwnCpu() - ownBefore) / count,
            (CpuClock.Microseconds(daemon) - daemonBefore) / count,
            bytes / count
        );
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

    private double OwnCpu() => CpuClock.Microseconds(server.Id) + CpuClock.Microseconds(client.Id);
}
