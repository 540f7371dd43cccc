using System.Globalization;
using System.Text;

namespace DBusGen;

/// <summary>Shows text from a peer so that it cannot steer a terminal or forge a log line.</summary>
internal static class DisplayText
{
    // Longer than any valid name, and short enough that an error never echoes a huge input.
    private const int MaxQuotedLength = 300;

    public static string Quote(string text)
    {
        var builder = new StringBuilder();
        bool cut = text.Length > MaxQuotedLength;
        int length = cut ? MaxQuotedLength - (char.IsHighSurrogate(text[MaxQuotedLength - 1]) ? 1 : 0) : text.Length;
        AppendQuoted(builder, text.AsSpan(0, length));
        return (cut ? builder.Append("...") : builder).ToString();
    }

    public static void AppendQuoted(StringBuilder builder, ReadOnlySpan<char> text)
    {
        builder.Append('"');
        foreach (char c in text)
        {
            switch (c)
            {
                case '"' or '\\':
                    builder.Append('\\').Append(c);
                    break;
                case '\n':
                    builder.Append("\\n");
                    break;
                case '\t':
                    builder.Append("\\t");
                    break;
                case var _ when char.IsControl(c):
                case (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069'):
                    builder.Append("\\u").Append(((int)c).ToString("x4", CultureInfo.InvariantCulture));
                    break;
                default:
                    builder.Append(c);
                    break;
            }
        }

        builder.Append('"');
    }
}
