using System.Text;
using System.Text.RegularExpressions;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Turns a file's bytes into text.</summary>
internal static class XmlDecoder
{
    // Leaves room for a licence comment before the declaration.
    private const int HeadLength = 8192;

    private static readonly Regex DeclaredEncoding = new(
        """<\?xml\s[^<>]*?encoding\s*=\s*["']\s*([^"'<>\s]+)""",
        RegexOptions.CultureInvariant
    );

    /// <summary>
    /// A byte order mark or the zeros of UTF-16 and UTF-32 decide first. Valid UTF-8 comes next, because editors
    /// convert files without touching the declaration, and text in another encoding is almost never valid UTF-8.
    /// </summary>
    public static string Decode(string path, byte[] bytes, List<XmlProblem> problems)
    {
        if (WideEncoding(bytes) is { } wide)
        {
            return wide.GetString(bytes);
        }

        string text = Encoding.UTF8.GetString(bytes);
        int firstBad = text.IndexOf('\uFFFD');
        if (firstBad < 0 || Encoding.UTF8.GetBytes(text).AsSpan().SequenceEqual(bytes))
        {
            return text;
        }

        string name = DeclaredEncoding.Match(text, 0, Math.Min(text.Length, HeadLength)).Groups[1].Value;
        var declared = name.Length == 0 ? null : Find(name);
        if (declared is not (null or UTF8Encoding or UnicodeEncoding or UTF32Encoding or ASCIIEncoding) && text[0] != '\uFEFF')
        {
            return declared.GetString(bytes);
        }

        string cause =
            name.Length == 0 ? "declares no other encoding"
            : declared is null ? $"its declared encoding {XmlProblem.Quote(name)} is unknown"
            : $"it is not in its declared encoding {XmlProblem.Quote(name)}";
        problems.Add(
            new(
                XmlRule.UnknownEncoding,
                Place.At(path, text, firstBad),
                $"The file is not UTF-8 and {cause}, so some characters are read as U+FFFD. Save it as UTF-8, or name its encoding as in <?xml version=\"1.0\" encoding=\"windows-1252\"?>."
            )
        );
        return text;
    }

    private static Encoding? WideEncoding(byte[] bytes) =>
        bytes.AsSpan() switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [> 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static Encoding? Find(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
