using System.Text;
using Microsoft.Win32.SafeHandles;

namespace DBusGen.Tool;

/// <summary>The only way out to the user, so that nothing a service or a file says can act as a control character.</summary>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool showsProgress = false)
{
    private const string EraseLine = "\r\e[K";
    private const int BrokenPipe = 32;

    private bool _hasProgress;

    /// <summary>For help text, which is our own.</summary>
    public TextWriter Output => output;

    public static Terminal OfProcess() =>
        new(
            WriterOf(OpenOutput()),
            WriterOf(Console.OpenStandardError()),
            showsProgress: !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb"
        );

    public static bool IsBrokenPipe(Exception error) => error is IOException { HResult: BrokenPipe };

    /// <summary>Writes one line of the result.</summary>
    public void Print(string line) => Write(output, $"{Printable.Line(line)}\n");

    public void PrintXml(string xml) => Write(output, Printable.Xml(xml));

    /// <summary>Writes one line that is not part of the result.</summary>
    public void Note(string line) => Write(errors, $"{Printable.Line(line)}\n");

    public void Complain(string line) => Note($"dbusgen: {line}");

    /// <summary>Shows a short status, which the next output replaces.</summary>
    public void ShowProgress(string status)
    {
        if (showsProgress)
        {
            errors.Write(EraseLine + Printable.Line(status));
            _hasProgress = true;
        }
    }

    public void ClearProgress()
    {
        if (_hasProgress)
        {
            errors.Write(EraseLine);
            _hasProgress = false;
        }
    }

    // This encoding replaces half a surrogate pair, as a shortened quotation can end in; the default one throws.
    private static TextWriter WriterOf(Stream stream) =>
        TextWriter.Synchronized(new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true });

    // The console's own stream hides a broken pipe, so 'dbusgen monitor | head' would never end.
    // A FileStream shows it, but keeps an offset of its own, which is wrong for a file that others write to as well.
    private static Stream OpenOutput() =>
        !OperatingSystem.IsWindows()
        && Console.IsOutputRedirected
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();

    private void Write(TextWriter writer, string text)
    {
        ClearProgress();
        writer.Write(text);
    }
}
