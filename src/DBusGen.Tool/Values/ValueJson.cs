using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace DBusGen.Tool.Values;

/// <summary>Writes JSON in which values have the shape of <c>busctl --json=short</c>.</summary>
internal static class ValueJson
{
    /// <summary>Gives one object, on one line.</summary>
    public static string Line(Action<Utf8JsonWriter> writeMembers)
    {
        var bytes = new ArrayBufferWriter<byte>();

        // The default encoder would escape all that is not ASCII, for the sake of web pages.
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Writes the <c>type</c> and <c>data</c> of a property or a variant's content.</summary>
    public static void WriteTyped(this Utf8JsonWriter json, Variant value)
    {
        json.WriteString("type", value.Signature.Value);
        json.WritePropertyName("data");
        json.WriteValue(value);
    }

    /// <summary>Writes the <c>type</c> and <c>data</c> of a message's arguments.</summary>
    public static void WriteBody(this Utf8JsonWriter json, IReadOnlyList<Variant> body)
    {
        json.WriteString("type", string.Concat(body.Select(value => value.Signature.Value)));
        json.WritePropertyName("data");
        json.WriteItems(body);
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WritePropertyName(name);
        json.WriteItems(items.Select(item => (Variant)item));
    }

    public static void WriteValue(this Utf8JsonWriter json, Variant value)
    {
        switch (value.Type)
        {
            case DBusType.String or DBusType.ObjectPath or DBusType.Signature:
                json.WriteStringValue(ValueText.OfBasic(value));
                break;
            case DBusType.UnixFd:
            case DBusType.Double when !double.IsFinite(value.GetDouble()):
                json.WriteNullValue();
                break;
            case DBusType.Variant:
                json.WriteStartObject();
                json.WriteTyped(value.GetVariant());
                json.WriteEndObject();
                break;
            case DBusType.Array when Containers.IsDictionary(value):
                json.WriteEntries(value);
                break;
            case DBusType.Array or DBusType.Struct:
                json.WriteItems(Containers.ItemsOf(value));
                break;
            default:
                json.WriteRawValue(ValueText.OfBasic(value), skipInputValidation: true);
                break;
        }
    }

    private static void WriteItems(this Utf8JsonWriter json, IEnumerable<Variant> items)
    {
        json.WriteStartArray();
        foreach (Variant item in items)
        {
            json.WriteValue(item);
        }

        json.WriteEndArray();
    }

    private static void WriteEntries(this Utf8JsonWriter json, Variant dictionary)
    {
        json.WriteStartObject();
        foreach ((Variant key, Variant item) in Containers.EntriesOf(dictionary))
        {
            json.WritePropertyName(ValueText.OfBasic(key));
            json.WriteValue(item);
        }

        json.WriteEndObject();
    }
}
