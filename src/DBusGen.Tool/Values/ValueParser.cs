using System.Globalization;
using System.Text;
using System.Text.Json;

namespace DBusGen.Tool.Values;

/// <summary>Turns one word into a value of a given type. A string, path or signature is taken as typed, and anything else is JSON.</summary>
internal static class ValueParser
{
    // D-Bus nests 64 levels, and JSON takes at most two for each.
    private static readonly JsonDocumentOptions Limits = new() { MaxDepth = 130 };

    /// <exception cref="FormatException">The word does not fit. The message says where and why.</exception>
    public static Variant Parse(string word, string type)
    {
        try
        {
            if (type.Length == 1 && type != "v")
            {
                return ReadBasic(word, type, "");
            }

            using var json = JsonDocument.Parse(word, Limits);
            return Read(json.RootElement, type, "");
        }
        catch (JsonException error)
        {
            string advice = type is "v" or "ay" ? ". A string needs its quotes here, as in '\"text\"'" : "";
            throw new FormatException($"it is not JSON at character {error.BytePositionInLine + 1}{advice}", error);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            // Half a surrogate pair, or more nesting than a message may have.
            throw new FormatException(error.Message.TrimEnd('.'), error);
        }
    }

    private static Variant Read(JsonElement json, string type, string place) =>
        (type, json.ValueKind) switch
        {
            ("v", _) => Variant.CreateVariant(ReadContent(json, place)),
            ("s" or "o" or "g" or "d", JsonValueKind.String) => ReadBasic(json.GetString()!, type, place),
            ([not ('s' or 'o' or 'g')], JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False) => ReadBasic(
                json.GetRawText(),
                type,
                place
            ),
            ("ay", JsonValueKind.String) => Variant.CreateArray(Encoding.UTF8.GetBytes(json.GetString()!)),
            (['a', '{', char key, .. var value, '}'], JsonValueKind.Object) => ReadDictionary(json, $"{key}", value, place),
            (['a', not '{', ..], JsonValueKind.Array) => Variant.CreateArrayOf(type[1..], ReadItems(json, _ => type[1..], place)),
            (['(', ..], JsonValueKind.Array) => ReadStruct(json, type, place),
            _ => throw Mismatch(type, place),
        };

    private static Variant[] ReadItems(JsonElement array, Func<int, string> typeAt, string place) =>
        [.. array.EnumerateArray().Select((item, index) => Read(item, typeAt(index), $"{place}[{index}]"))];

    private static Variant ReadStruct(JsonElement array, string type, string place)
    {
        string[] fields = Containers.Split(type[1..^1]);
        return array.GetArrayLength() == fields.Length
            ? Variant.CreateStruct(ReadItems(array, index => fields[index], place))
            : throw Mismatch(type, place);
    }

    private static Variant ReadDictionary(JsonElement json, string keyType, string valueType, string place)
    {
        List<KeyValuePair<Variant, Variant>> entries = [];
        HashSet<Variant> keys = [];
        foreach (JsonProperty entry in json.EnumerateObject())
        {
            Variant key = ReadBasic(entry.Name, keyType, $"the key \"{entry.Name}\"");
            if (!keys.Add(key))
            {
                throw new FormatException($"{Subject(place)} has the key \"{entry.Name}\" twice");
            }

            entries.Add(new(key, Read(entry.Value, valueType, $"{place}[\"{entry.Name}\"]")));
        }

        return Variant.CreateDictionaryOf(keyType, valueType, entries);
    }

    private static Variant ReadContent(JsonElement json, string place)
    {
        if (!IsTyped(json))
        {
            return Read(json, Infer(json, place), place);
        }

        JsonElement type = json.GetProperty("type");
        return
            type.ValueKind == JsonValueKind.String
            && Signature.TryParse(type.GetString(), out Signature signature)
            && signature.IsSingleCompleteType
            ? Read(json.GetProperty("data"), signature.Value, $"{place}[\"data\"]")
            : throw new FormatException($"{Subject(place)} has the type {type.GetRawText()}, which is not the signature of one value");
    }

    private static bool IsTyped(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object
        && json.EnumerateObject().Count() == 2
        && json.TryGetProperty("type", out _)
        && json.TryGetProperty("data", out _);

    /// <summary>A whole number has eight possible types, and an empty array any, so those are never guessed.</summary>
    private static string Infer(JsonElement json, string place) =>
        json.ValueKind switch
        {
            JsonValueKind.String => "s",
            JsonValueKind.True or JsonValueKind.False => "b",
            JsonValueKind.Number when json.GetRawText().Contains('.') => "d",
            JsonValueKind.Object => "a{sv}",
            JsonValueKind.Array
                when json.GetArrayLength() > 0 && json.EnumerateArray().All(item => item.ValueKind == JsonValueKind.String) => "as",
            _ => throw new FormatException($"{Subject(place)} could have several types; say which, as in {TypeText.Example("v")}"),
        };

    private static Variant ReadBasic(string text, string type, string place) =>
        type switch
        {
            "s" when text.Contains('\0') => throw new FormatException($"{Subject(place)} holds a zero character, which D-Bus forbids"),
            "s" => text,
            "o" when ObjectPath.TryParse(text, out ObjectPath path) => path,
            "g" when Signature.TryParse(text, out Signature signature) => signature,
            "b" when text is "true" or "false" => text == "true",
            "d" when TryParseDouble(text, out double number) => number,
            "h" when InheritedDescriptors.Find(text) is { } handle => Variant.CreateHandle(handle),
            _ => ReadInteger(text, type) ?? throw Mismatch(type, place),
        };

    // A number that is too large would otherwise become infinite.
    private static bool TryParseDouble(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
        && (double.IsFinite(number) || text is "NaN" or "Infinity" or "-Infinity");

    private static Variant? ReadInteger(string text, string type)
    {
        // jq writes large round numbers with an exponent. Parsing refuses a fraction.
        if (
            TypeText.RangeOf(type) is not var (min, max)
            || !Int128.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out Int128 number)
            || number < min
            || number > max
        )
        {
            return null;
        }

        return type switch
        {
            "y" => (Variant)(byte)number,
            "n" => (Variant)(short)number,
            "q" => (Variant)(ushort)number,
            "i" => (Variant)(int)number,
            "u" => (Variant)(uint)number,
            "x" => (Variant)(long)number,
            _ => (Variant)(ulong)number,
        };
    }

    private static FormatException Mismatch(string type, string place) => new($"{Subject(place)} is not {TypeText.Describe(type)}");

    private static string Subject(string place) => place.Length == 0 ? "it" : place;
}
