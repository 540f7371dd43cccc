using System.Diagnostics;
using System.Text;

namespace DBusGen.TestSupport;

/// <summary>Another program, which can reach no bus but the one it is given. Disposing it kills it.</summary>
public sealed class ChildProgram : IDisposable
{
    private const string NoBus = "unix:path=/nonexistent/bus";

    private readonly Process _process;
    private readonly StringBuilder _errors = new();
    private bool _isDisposed;

    private ChildProgram(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_errors)
            {
                _errors.Append(line.Data is null ? null : line.Data + "\n");
            }
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public StreamWriter Input => _process.StandardInput;

    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    /// <summary>
    /// Starts a program whose session and system bus are both <paramref name="busAddress"/>. A null value in the environment removes that
    /// variable.
    /// </summary>
    public static ChildProgram Start(
        string? busAddress,
        string file,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string?>? environment = null,
        string? folder = null
    )
    {
        var start = new ProcessStartInfo(file, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        start.Environment["DBUS_SESSION_BUS_ADDRESS"] = start.Environment["DBUS_SYSTEM_BUS_ADDRESS"] = busAddress ?? NoBus;
        start.Environment.Remove("XDG_RUNTIME_DIR");
        foreach ((string name, string? value) in environment ?? new Dictionary<string, string?>())
        {
            if (value is null)
            {
                start.Environment.Remove(name);
            }
            else
            {
                start.Environment[name] = value;
            }
        }

        return new ChildProgram(start);
    }

    /// <summary>Runs a program that must succeed, and returns its output.</summary>
    public static async Task<string> RunAsync(string? busAddress, string file, params string[] arguments)
    {
        using ChildProgram program = Start(busAddress, file, arguments);
        (int exitCode, string output) = await program.FinishAsync();
        return exitCode == 0 ? output : throw new InvalidOperationException($"{file} exited with {exitCode}:\n{output}{program.Errors}");
    }

    public async Task<string> ReadLineAsync() =>
        await _process.StandardOutput.ReadLineAsync().Guarded()
        ?? throw new EndOfStreamException($"{_process.StartInfo.FileName} ended early:\n{Errors}");

    /// <summary>Skips lines until one holds the text.</summary>
    public async Task<string> ReadUntilAsync(string text)
    {
        string line;
        while (!(line = await ReadLineAsync()).Contains(text, StringComparison.Ordinal)) { }

        return line;
    }

    /// <summary>Closes the program's input and waits for it to end.</summary>
    public async Task<(int ExitCode, string Output)> FinishAsync(TimeSpan? limit = null)
    {
        _process.StandardInput.Close();
        string output = await _process.StandardOutput.ReadToEndAsync().WaitAsync(limit ?? Guard.Limit);
        await _process.WaitForExitAsync().Guarded();
        return (_process.ExitCode, output);
    }

    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(Guard.Limit);
        _process.Dispose();
    }
}
