using System.Globalization;
using System.Text;

namespace DBusGen.Generator.Naming;

/// <summary>Escapes text so that it stays text.</summary>
internal static class Literals
{
    /// <summary>A C# string literal.</summary>
    public static string Quote(string text)
    {
        var result = new StringBuilder("\"");
        foreach (char c in text)
        {
            string? escaped = c switch
            {
                '"' or '\\' => $"\\{c}",
                '\n' => "\\n",
                _ when IsInvisible(c) || char.IsSurrogate(c) => $"\\u{Hex(c)}",
                _ => null,
            };
            Append(result, c, escaped);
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
            if (char.IsSurrogatePair(text, i))
            {
                result.Append(text, i, 2);
                i++;
                continue;
            }

            string? escaped = c switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '/' when i > 0 && text[i - 1] == '*' => "&#47;",
                (< ' ' and not ('\t' or '\n' or '\r')) or (>= '\uD800' and <= '\uDFFF') or >= '\uFFFE' => "\uFFFD",
                _ when IsInvisible(c) => $"&#x{Hex(c)};",
                _ => null,
            };
            Append(result, c, escaped);
        }

        return result.ToString();
    }

    public static string XmlAttribute(string text) => $"\"{XmlText(text).Replace("\"", "&quot;")}\"";

    private static void Append(StringBuilder result, char plain, string? escaped)
    {
        if (escaped is null)
        {
            result.Append(plain);
        }
        else
        {
            result.Append(escaped);
        }
    }

    // Covers every line break of C#, and the marks that reorder text on screen.
    private static bool IsInvisible(char c) =>
        char.GetUnicodeCategory(c)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;

    private static string Hex(char c) => ((int)c).ToString("X4", CultureInfo.InvariantCulture);
}
