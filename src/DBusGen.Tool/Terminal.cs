using System.Text;
using Microsoft.Win32.SafeHandles;

namespace DBusGen.Tool;

/// <summary>The only way out to the user, so that nothing a service or a file says can act as a control character.</summary>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool showsProgress = false)
{
    private const string EraseLine = "\r\e[K";
    private const int BrokenPipe = 32;
    private const int UsualWidth = 80;

    // One very long cell would otherwise push a whole column off the screen.
    private const int MaxColumnWidth = 48;

    private bool _hasProgress;

    /// <summary>For help text, which is our own.</summary>
    public TextWriter Output => output;

    /// <summary>How many characters fit on a line, or null if the output goes to a pipe or a file.</summary>
    public int? Width { get; init; }

    public bool HasColour { get; init; }

    /// <summary>Whether a person reads the output, and not a program.</summary>
    public bool IsScreen => Width is not null;

    public static Terminal OfProcess()
    {
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        bool isScreen = !Console.IsOutputRedirected;
        return new(WriterOf(OpenOutput()), WriterOf(Console.OpenStandardError()), showsProgress: !Console.IsErrorRedirected && !isDumb)
        {
            Width = isScreen ? MeasureScreen() : null,
            HasColour = isScreen && !isDumb && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
        };
    }

    public static bool IsBrokenPipe(Exception error) => error is IOException { HResult: BrokenPipe };

    /// <summary>Writes one line of the result.</summary>
    public void Print(string line) => Write(output, $"{Printable.Line(line)}\n");

    /// <summary>Writes one line of the result, with a space between its cells.</summary>
    public void PrintCells(params IEnumerable<Cell> cells) => Write(output, $"{string.Join(' ', cells.Select(Paint))}\n");

    /// <summary>Aligns the columns on a screen. For a program, a tab parts them, which no escaped cell contains.</summary>
    public void PrintTable(IReadOnlyList<Cell[]> rows)
    {
        int[] widths = new int[rows.Select(row => row.Length).DefaultIfEmpty().Max()];
        foreach (Cell[] row in rows)
        {
            for (int column = 0; column < row.Length - 1; column++)
            {
                widths[column] = Math.Clamp(row[column].Text.Length, widths[column], MaxColumnWidth);
            }
        }

        foreach (Cell[] row in rows)
        {
            string line = IsScreen
                ? string.Join("  ", row.Select((cell, column) => Paint(cell with { Text = cell.Text.PadRight(widths[column]) })))
                    .TrimEnd(' ')
                : string.Join('\t', row.Select(Paint));
            Write(output, $"{line}\n");
        }
    }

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

    // A serial console reports no size.
    private static int MeasureScreen() => Console.WindowWidth is > 0 and var width ? width : UsualWidth;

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

    private string Paint(Cell cell) =>
        HasColour && cell.Tint != Tint.Plain ? $"\e[{(int)cell.Tint}m{Printable.Line(cell.Text)}\e[0m" : Printable.Line(cell.Text);

    private void Write(TextWriter writer, string text)
    {
        ClearProgress();
        writer.Write(text);
    }
}
