using System.Text;
using System.Text.Unicode;

namespace DBusGen.Tool.Values;

/// <summary>Shows values for people: as JSON, but with a variant's content in place of the variant.</summary>
internal static class ValueText
{
    private const string Indent = "  ";

    // A single byte is far more often a number than a letter.
    private const int MinTextBytes = 2;

    /// <summary>A string, path or signature as it is, and a number or boolean as JSON has it.</summary>
    public static string OfBasic(Variant value) =>
        value.Type switch
        {
            DBusType.String => value.GetString(),
            DBusType.Signature => value.GetSignature().Value,
            _ => value.ToString(),
        };

    /// <summary>One result, in the form that an argument takes. On a screen, a container that does not fit gets a line for each item.</summary>
    public static IEnumerable<string> OfResult(Variant value, int? width) =>
        value.Type switch
        {
            DBusType.Variant => OfResult(value.GetVariant(), width),
            DBusType.Array or DBusType.Struct => Wrap("", "", value, "", width ?? int.MaxValue),
            _ => [OfBasic(value)],
        };

    /// <summary>One line, in which bytes that are text read <c>b"text"</c>.</summary>
    public static string OfPart(Variant value) => Flatten(value, showsBytesAsText: true);

    private static string Flatten(Variant value, bool showsBytesAsText)
    {
        switch (value.Type)
        {
            case DBusType.String or DBusType.ObjectPath or DBusType.Signature:
                return Quote(OfBasic(value));
            case DBusType.Variant:
                return Flatten(value.GetVariant(), showsBytesAsText);
            case DBusType.Array when showsBytesAsText && value.Signature.Value == "ay" && DecodeText(value.GetBytes().Span) is { } text:
                return $"b{Quote(text)}";
            case DBusType.Array or DBusType.Struct:
                string items = string.Join(", ", PartsOf(value).Select(part => part.Label + Flatten(part.Value, showsBytesAsText)));
                return Containers.IsDictionary(value) ? $"{{{items}}}" : $"[{items}]";
            default:
                return OfBasic(value);
        }
    }

    private static IEnumerable<string> Wrap(string indent, string label, Variant value, string comma, int width)
    {
        while (value.Type == DBusType.Variant)
        {
            value = value.GetVariant();
        }

        string line = $"{indent}{label}{Flatten(value, showsBytesAsText: false)}{comma}";
        bool isBasic = value.Type is not (DBusType.Array or DBusType.Struct);
        bool isNumbers = value.Signature.Value is ['a', not ('s' or 'o' or 'v')];
        if (line.Length <= width || isBasic || isNumbers)
        {
            return [line];
        }

        (char open, char close) = Containers.IsDictionary(value) ? ('{', '}') : ('[', ']');
        (string Label, Variant Value)[] parts = [.. PartsOf(value)];
        return
        [
            $"{indent}{label}{open}",
            .. parts.SelectMany((part, index) => Wrap(indent + Indent, part.Label, part.Value, index < parts.Length - 1 ? "," : "", width)),
            $"{indent}{close}{comma}",
        ];
    }

    private static IEnumerable<(string Label, Variant Value)> PartsOf(Variant container) =>
        Containers.IsDictionary(container)
            ? Containers.EntriesOf(container).Select(entry => ($"{Quote(OfBasic(entry.Key))}: ", entry.Value))
            : Containers.ItemsOf(container).Select(item => ("", item));

    // The terminal escapes the other control characters.
    private static string Quote(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    /// <summary>GLib ends its byte strings, such as file names, with a zero.</summary>
    private static string? DecodeText(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> content = bytes is [.. var start, 0] ? start : bytes;
        if (content.Length < MinTextBytes || !Utf8.IsValid(content))
        {
            return null;
        }

        bool isBinary = Encoding.UTF8.GetString(content).Any(c => char.IsControl(c) && c is not ('\n' or '\r' or '\t'));
        return isBinary ? null : Encoding.UTF8.GetString(bytes);
    }
}
