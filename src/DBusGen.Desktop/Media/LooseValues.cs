using System.Globalization;

namespace DBusGen.Desktop;

/// <summary>
/// Reads values by what they mean. Players send numbers of every width or as text, one artist without a list and one title in a list, and
/// wrap values in further variants. That is more than a lenient dictionary type converts.
/// </summary>
internal sealed class LooseValues(IReadOnlyDictionary<string, Variant> values)
{
    public static double? ToNumber(Variant value)
    {
        value = Unwrap(value);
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

    public double? GetNumber(string key) => ToNumber(Find(key));

    public bool? GetFlag(string key)
    {
        Variant value = Find(key);
        if (value.Type == DBusType.Boolean)
        {
            return value.GetBoolean();
        }

        return ToNumber(value) is { } number ? number != 0 : null;
    }

    public string? GetText(string key) => GetTexts(key) is { Length: > 0 } texts ? string.Join(", ", texts) : null;

    /// <summary>Empty texts are left out, since players send them for "unknown".</summary>
    public string[] GetTexts(string key)
    {
        Variant value = Find(key);
        bool isList = value.Type == DBusType.Array && !value.Signature.Value.StartsWith("a{", StringComparison.Ordinal);
        IEnumerable<Variant> items = isList ? Enumerable.Range(0, value.Count).Select(index => value[index]) : [value];
        return [.. items.Select(ToText).OfType<string>().Where(text => text.Length > 0)];
    }

    public TEnum? GetName<TEnum>(string key)
        where TEnum : struct, Enum => Enum.TryParse(GetText(key), ignoreCase: true, out TEnum name) && Enum.IsDefined(name) ? name : null;

    public LooseValues GetDictionary(string key)
    {
        Variant value = Find(key);
        if (value.TryGet<Dictionary<string, string>>(out var texts))
        {
            return new LooseValues(texts.ToDictionary(entry => entry.Key, entry => (Variant)entry.Value));
        }

        return new LooseValues(value.TryGet<Dictionary<string, Variant>>(out var entries) ? entries : []);
    }

    private static string? ToText(Variant value)
    {
        value = Unwrap(value);
        return value.Type switch
        {
            DBusType.String => value.GetString(),
            DBusType.ObjectPath => value.GetObjectPath().Value,
            _ => ToNumber(value)?.ToString(CultureInfo.InvariantCulture),
        };
    }

    private static Variant Unwrap(Variant value)
    {
        while (value.Type == DBusType.Variant)
        {
            value = value.GetVariant();
        }

        return value;
    }

    private Variant Find(string key) => Unwrap(values.GetValueOrDefault(key));
}
