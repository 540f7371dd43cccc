using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace DBusGen.SystemTests.Support;

/// <summary>BlueZ's own client, on a terminal. Its questions end in no line break, so its output is searched as a whole.</summary>
public sealed partial class Bluetoothctl : IDisposable
{
    private readonly Process _process = Process.Start(
        new ProcessStartInfo("script", ["-qfc", "stty cols 500; exec bluetoothctl", "/dev/null"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        }
    )!;

    private readonly StringBuilder _unread = new();

    /// <summary>Types a line, and waits for the pattern.</summary>
    public async Task<Match> TypeAsync(string line, string pattern = "")
    {
        await _process.StandardInput.WriteLineAsync(line);
        return await ExpectAsync(pattern);
    }

    /// <summary>Reads up to the first match of the pattern.</summary>
    public async Task<Match> ExpectAsync(string pattern)
    {
        char[] buffer = new char[4096];
        while (true)
        {
            string text = Colours().Replace(_unread.ToString(), "");
            if (Regex.Match(text, pattern) is { Success: true } match)
            {
                _unread.Clear().Append(text[(match.Index + match.Length)..]);
                return match;
            }

            Task<int> reading = _process.StandardOutput.ReadAsync(buffer).AsTask();
            await ((Task)reading.Guarded()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Assert.True(reading is { IsCompletedSuccessfully: true, Result: > 0 }, $"bluetoothctl did not print '{pattern}', but:\n{text}");
            _unread.Append(buffer, 0, await reading);
        }
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]|[\x01\x02\r]")]
    private static partial Regex Colours();
}
