using System.Globalization;
using System.Text;

namespace DBusGen.Generator.Emit;

/// <summary>Escapes text so that it stays text.</summary>
internal static class Literals
{
    /// <summary>A C# string literal.</summary>
    public static string Quote(string text)
    {
        var result = new StringBuilder("\"");
        foreach (char c in text)
        {
            _ = c switch
            {
                '"' or '\\' => result.Append('\\').Append(c),
                '\n' => result.Append("\\n"),
                _ when IsInvisible(c) || char.IsSurrogate(c) => result.Append("\\u").Append(Hex(c)),
                _ => result.Append(c),
            };
        }

        return result.Append('"').ToString();
    }

    public static string Number(decimal value) => value.ToString("0", CultureInfo.InvariantCulture);

    /// <summary>XML text that holds no line break. Characters that XML cannot carry become U+FFFD.</summary>
    public static string XmlText(string text)
    {
        var result = new StringBuilder(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            _ = c switch
            {
                '&' => result.Append("&amp;"),
                '<' => result.Append("&lt;"),
                '>' => result.Append("&gt;"),
                '/' when i > 0 && text[i - 1] == '*' => result.Append("&#47;"),
                _ when char.IsSurrogatePair(text, i) => result.Append(c).Append(text[++i]),
                (< ' ' and not ('\t' or '\n' or '\r')) or (>= '\uD800' and <= '\uDFFF') or >= '\uFFFE' => result.Append('\uFFFD'),
                _ when IsInvisible(c) => result.Append("&#x").Append(Hex(c)).Append(';'),
                _ => result.Append(c),
            };
        }

        return result.ToString();
    }

    public static string XmlAttribute(string text) => $"\"{XmlText(text).Replace("\"", "&quot;")}\"";

    // Covers every line break of C#, and the marks that reorder text on screen.
    private static bool IsInvisible(char c) =>
        char.GetUnicodeCategory(c)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;

    private static string Hex(char c) => ((int)c).ToString("X4", CultureInfo.InvariantCulture);
}
