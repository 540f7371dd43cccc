using System.Globalization;

namespace DBusGen.Desktop;

/// <summary>
/// Reads values by what they mean. Players send numbers of every width or as text, one artist without a list and one title in a list, and
/// wrap values in further variants. That is more than a lenient dictionary type converts.
/// </summary>
internal static class LooseValues
{
    public static double? ToNumber(Variant? sent)
    {
        Variant value = Unwrap(sent);
        double? number = value.Type switch
        {
            DBusType.Byte => value.GetByte(),
            DBusType.Int16 => value.GetInt16(),
            DBusType.UInt16 => value.GetUInt16(),
            DBusType.Int32 => value.GetInt32(),
            DBusType.UInt32 => value.GetUInt32(),
            DBusType.Int64 => value.GetInt64(),

            // An unknown length is often -1 in an unsigned number.
            DBusType.UInt64 => (long)value.GetUInt64(),
            DBusType.Double => value.GetDouble(),
            DBusType.String when double.TryParse(value.GetString(), NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) =>
                parsed,
            _ => null,
        };
        return number is { } found && double.IsFinite(found) ? found : null;
    }

    public static bool? ToFlag(Variant? sent)
    {
        Variant value = Unwrap(sent);
        if (value.Type == DBusType.Boolean)
        {
            return value.GetBoolean();
        }

        return ToNumber(value) is { } number ? number != 0 : null;
    }

    public static string? ToText(Variant? sent) => ToTexts(sent) is { Length: > 0 } texts ? string.Join(", ", texts) : null;

    /// <summary>Empty texts are left out, since players send them for "unknown".</summary>
    public static string[] ToTexts(Variant? sent)
    {
        Variant value = Unwrap(sent);
        bool isList = value.Type == DBusType.Array && !value.Signature.Value.StartsWith("a{", StringComparison.Ordinal);
        IEnumerable<Variant> items = isList ? Enumerable.Range(0, value.Count).Select(index => value[index]) : [value];
        return [.. items.Select(ToSingleText).OfType<string>().Where(text => text.Length > 0)];
    }

    public static TEnum? ToName<TEnum>(Variant? sent)
        where TEnum : struct, Enum => Enum.TryParse(ToText(sent), ignoreCase: true, out TEnum name) && Enum.IsDefined(name) ? name : null;

    public static Dictionary<string, Variant> ToDictionary(Variant? sent)
    {
        Variant value = Unwrap(sent);
        if (value.TryGet<Dictionary<string, string>>(out var texts))
        {
            return texts.ToDictionary(entry => entry.Key, entry => (Variant)entry.Value);
        }

        return value.TryGet<Dictionary<string, Variant>>(out var entries) ? entries : [];
    }

    private static string? ToSingleText(Variant sent)
    {
        Variant value = Unwrap(sent);
        return value.Type switch
        {
            DBusType.String => value.GetString(),
            DBusType.ObjectPath => value.GetObjectPath().Value,
            _ => ToNumber(value)?.ToString(CultureInfo.InvariantCulture),
        };
    }

    private static Variant Unwrap(Variant? sent)
    {
        Variant value = sent.GetValueOrDefault();
        while (value.Type == DBusType.Variant)
        {
            value = value.GetVariant();
        }

        return value;
    }
}
