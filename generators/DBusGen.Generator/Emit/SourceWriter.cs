using System.Text;

namespace DBusGen.Generator.Emit;

/// <summary>Writes indented C#, with the same line endings on every platform.</summary>
internal sealed class SourceWriter
{
    private readonly StringBuilder _text = new();
    private int _depth;
    private bool _atBlockStart = true;
    private bool _gapPending;

    public void Line(string line)
    {
        if (_gapPending)
        {
            _text.Append('\n');
        }

        _text.Append(' ', line.Length == 0 ? 0 : _depth * 4).Append(line).Append('\n');
        _atBlockStart = _gapPending = false;
    }

    /// <summary>Writes items one to a line and one level deeper, with commas between them and the suffix after the last.</summary>
    public void List(IReadOnlyList<string> items, string suffix)
    {
        for (int i = 0; i < items.Count; i++)
        {
            Line($"    {items[i]}{(i < items.Count - 1 ? "," : suffix)}");
        }
    }

    /// <summary>Asks for a blank line, which is left out at the start and end of a block.</summary>
    public void Gap() => _gapPending = !_atBlockStart;

    /// <summary>Writes a member whose body is one expression.</summary>
    public void Arrow(string header, string expression)
    {
        const int MaxWidth = 140;
        if ((_depth * 4) + header.Length + expression.Length < MaxWidth)
        {
            Line($"{header} => {expression};");
            return;
        }

        Line($"{header} =>");
        Line($"    {expression};");
    }

    /// <summary>Opens braces under the header, if there is one, until the result is disposed.</summary>
    public Scope Block(string? header, string suffix = "")
    {
        if (header is not null)
        {
            Line(header);
        }

        Line("{");
        return Indent($"}}{suffix}");
    }

    public Scope Indent(string? closingLine = null)
    {
        _depth++;
        _atBlockStart = true;
        return new Scope(this, closingLine);
    }

    public override string ToString() => _text.ToString();

    internal readonly struct Scope(SourceWriter writer, string? closingLine) : IDisposable
    {
        public void Dispose()
        {
            writer._depth--;
            writer._gapPending = false;
            if (closingLine is not null)
            {
                writer.Line(closingLine);
            }
        }
    }
}
