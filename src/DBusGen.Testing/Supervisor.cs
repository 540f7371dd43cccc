using System.Diagnostics;

namespace DBusGen.Testing;

/// <summary>
/// A shell that cleans up once our end of its input closes. The kernel closes that end when this process dies,
/// so the cleanup also follows a SIGKILL, which no finalizer or exit handler would survive.
/// </summary>
internal sealed class Supervisor : IDisposable
{
    private readonly Process _shell;

    public Supervisor(
        string setup,
        string cleanup,
        IEnumerable<string> arguments,
        IEnumerable<KeyValuePair<string, string?>>? environment = null
    )
    {
        // Ctrl+C and test runners signal the whole process group. The traps come after the setup, whose children would inherit them.
        string script = $"""
            {setup}
            trap '' HUP INT QUIT TERM
            exec >/dev/null 2>&1
            read -r _
            {cleanup}
            """;
        var start = new ProcessStartInfo("/bin/sh", ["-c", script, "private-bus", .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        foreach ((string name, string? value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        _shell = Process.Start(start)!;
    }

    /// <summary>What the setup prints.</summary>
    public StreamReader Output => _shell.StandardOutput;

    /// <summary>Runs the cleanup and waits for it.</summary>
    public void Dispose()
    {
        _shell.StandardInput.Close();
        _shell.WaitForExit();
        _shell.StandardOutput.Dispose();
        _shell.Dispose();
    }
}
