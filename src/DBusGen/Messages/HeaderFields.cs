namespace DBusGen;

/// <summary>
/// Header fields encoded ahead of time in native order. Each field starts at a multiple of 8, so any of these can follow another.
/// </summary>
internal static class HeaderFields
{
    public static byte[] ForObject(string? destination, ObjectPath path) =>
        Encode([HeaderField.Path, HeaderField.Destination], path.Value, destination);

    public static byte[] ForMember(string interfaceName, string member, string signature) =>
        Encode([HeaderField.Interface, HeaderField.Member, HeaderField.Signature], interfaceName, member, signature);

    public static byte[] ForSignature(string signature) => Encode([HeaderField.Signature], signature);

    /// <summary>Writes a text field, unless the text is null or empty.</summary>
    public static void Write(DBusWriter writer, HeaderField field, string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        Begin(writer, field);
        if (field == HeaderField.Signature)
        {
            writer.WriteSignature(Signature.FromValid(text));
        }
        else
        {
            writer.WriteString(text);
        }
    }

    public static void Write(DBusWriter writer, HeaderField field, uint value)
    {
        Begin(writer, field);
        writer.WriteUInt32(value);
    }

    public static void Begin(DBusWriter writer, HeaderField field)
    {
        writer.Align(8);
        writer.WriteBytes((byte)field, 1, (byte)MessageHeader.TypeOf(field), 0);
    }

    private static byte[] Encode(ReadOnlySpan<HeaderField> fields, params ReadOnlySpan<string?> texts)
    {
        var writer = DBusWriter.Rent(WireLayout.NativeOrder);
        for (int i = 0; i < fields.Length; i++)
        {
            Write(writer, fields[i], texts[i]);
        }

        byte[] encoded = writer.ToArray();
        writer.Recycle();
        return encoded;
    }
}
