namespace DBusGen.Generator.Xml.Documents;

/// <summary>A position in a file, counted from 1.</summary>
internal readonly record struct Place(string Path, int Line, int Column)
{
    public static Place StartOf(string path) => new(path, 1, 1);

    public static Place At(string path, string text, int offset)
    {
        int lineStart = offset == 0 ? 0 : text.LastIndexOf('\n', offset - 1) + 1;
        return new Place(path, text.Take(lineStart).Count(c => c == '\n') + 1, offset - lineStart + 1);
    }

    public override string ToString() => $"{Path}({Line},{Column})";
}

/// <summary>A diagnostic that is free of compiler types, so that it can be cached and used by other hosts.</summary>
internal sealed record XmlProblem(XmlRule Rule, Place Place, string Message)
{
    private const int MaxQuotedLength = 300;

    /// <summary>The other party to a conflict.</summary>
    public Place? OtherPlace { get; init; }

    /// <summary>Shortens a file's text and keeps it on one line, since messages end up in logs and terminals.</summary>
    public static string Quote(string text) => $"'{Printable(text)}'";

    public static string Printable(string text) =>
        string.Concat(text.Take(MaxQuotedLength).Select(c => char.IsControl(c) ? '?' : c)) + (text.Length > MaxQuotedLength ? "..." : "");

    /// <summary>The line that a compiler would print.</summary>
    public override string ToString() =>
        $"{Place}: {Rule.Severity() switch
    {
        XmlSeverity.Error => "error",
        XmlSeverity.Warning => "warning",
        _ => "info",
    }} {Rule.Id()}: {Message}";
}
