using System.Diagnostics;

namespace DBusGen.Testing;

/// <summary>
/// A running dbus-daemon. A shell stands between us and it, and ends it when our end of a pipe closes;
/// so the daemon and its folder also go when the test process is killed.
/// </summary>
internal sealed class DaemonProcess : IDisposable
{
    // "keep" on standard input stops the daemon but leaves the folder, for a restart.
    private const string Supervisor = """
        trap '' INT HUP
        "$1" --nofork --print-address --config-file="$2/bus.conf" </dev/null 2>"$2/log" &
        daemon=$!
        exec >/dev/null
        read -r order
        kill -KILL "$daemon" 2>/dev/null
        wait "$daemon" 2>/dev/null
        [ "$order" = keep ] || rm -rf "$2"
        """;

    private readonly Process _shell;

    private DaemonProcess(Process shell) => _shell = shell;

    public string Address { get; private set; } = "";

    public static async Task<DaemonProcess> StartAsync(string folder, PrivateBusOptions options, CancellationToken cancellationToken)
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", Supervisor, "private-bus", options.DaemonPath, folder]) { RedirectStandardInput = true, RedirectStandardOutput = true };

        // An activated service must find this bus or none.
        start.Environment.Remove("DBUS_SESSION_BUS_ADDRESS");
        foreach ((string name, string value) in options.Environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        var daemon = new DaemonProcess(Process.Start(start)!);
        try
        {
            daemon.Address = await daemon._shell.StandardOutput.ReadLineAsync(cancellationToken).ConfigureAwait(false)
                ?? throw new InvalidOperationException($"{options.DaemonPath} did not start: {(await File.ReadAllTextAsync(Path.Join(folder, "log"), cancellationToken).ConfigureAwait(false)).Trim()}");
            return daemon;
        }
        catch
        {
            daemon.Dispose();
            throw;
        }
    }

    /// <summary>Kills the daemon and waits until it has gone. The folder stays.</summary>
    public void Dispose()
    {
        try
        {
            _shell.StandardInput.WriteLine("keep");
            _shell.StandardInput.Close();
        }
        catch (IOException)
        {
            // Somebody else has ended the shell.
        }

        _shell.WaitForExit();
        _shell.StandardOutput.Dispose();
        _shell.Dispose();
    }
}
