using System.Diagnostics;
using DBusGen.Testing;

namespace Benchmarks;

/// <summary>A private dbus-daemon, or whichever bus <c>BENCH_BUS</c> starts.</summary>
internal sealed class Bus(string address, Action stop) : IDisposable
{
    public string Address => address;

    public static async Task<Bus> StartAsync()
    {
        if (Environment.GetEnvironmentVariable("BENCH_BUS") is not { Length: > 0 } command)
        {
            PrivateBus daemon = await PrivateBus.StartAsync();
            return new Bus(daemon.Address, daemon.Dispose);
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("dbusgen-race");
        var start = new ProcessStartInfo("sh", ["-c", $"exec {command} \"$0\"", folder.FullName])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        Process starter = Process.Start(start)!;
        string address = await starter.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException($"{command} gave no address.");
        return new Bus(address, () =>
        {
            starter.StandardInput.Close();
            starter.WaitForExit();
            starter.Dispose();
            folder.Delete(recursive: true);
        });
    }

    public void Dispose() => stop();
}
