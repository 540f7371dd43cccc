using System.Globalization;
using System.Text;

namespace DBusGen;

/// <summary>The way systemd puts text into an element of a path: each awkward byte becomes <c>_</c> and two hexadecimal digits.</summary>
internal static class PathEscaping
{
    private const string Empty = "_";

    public static string Escape(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var element = new StringBuilder();
        foreach (byte code in new UTF8Encoding(false, throwOnInvalidBytes: true).GetBytes(text))
        {
            // A leading digit is escaped too, so that the element also suits a bus name.
            if (char.IsAsciiLetter((char)code) || (char.IsAsciiDigit((char)code) && element.Length > 0))
            {
                element.Append((char)code);
            }
            else
            {
                element.Append(CultureInfo.InvariantCulture, $"_{code:x2}");
            }
        }

        return element.Length == 0 ? Empty : element.ToString();
    }

    /// <summary>An underscore that starts no escape stands for itself.</summary>
    public static string Unescape(string element)
    {
        List<byte> bytes = [];
        for (ReadOnlySpan<char> rest = element == Empty ? "" : element; !rest.IsEmpty; )
        {
            if (rest is ['_', _, _, ..] && byte.TryParse(rest[1..3], NumberStyles.AllowHexSpecifier, null, out byte code))
            {
                bytes.Add(code);
                rest = rest[3..];
            }
            else
            {
                bytes.Add((byte)rest[0]);
                rest = rest[1..];
            }
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }
}
