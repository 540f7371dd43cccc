using System.Text.RegularExpressions;

namespace DBusGen.Tool;

/// <summary>Escapes control characters, line separators and the marks that reorder text.</summary>
internal static partial class Printable
{
    [GeneratedRegex(@"[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")]
    private static partial Regex Unsafe();

    /// <summary>JSON stays valid, since it has the same escapes.</summary>
    public static string Line(string text) => Unsafe().Replace(text, match => $"\\u{(int)match.Value[0]:x4}");

    /// <summary>Uses character references, so the document means what it did, and ends it with a line break.</summary>
    public static string Xml(string xml) =>
        Unsafe()
            .Replace(xml.Replace("\r\n", "\n").Replace('\r', '\n'), match =>
                match.Value is "\n" or "\t" ? match.Value : $"&#x{(int)match.Value[0]:X};"
            )
            .TrimEnd('\n') + "\n";
}
