using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Reads and writes the containers in which the standard interfaces carry properties and objects.</summary>
internal static class StandardShapes
{
    /// <summary>Reads an empty body.</summary>
    public static object? ReadNothing(ref DBusReader reader) => null;

    /// <summary>Reads <c>a{sv}</c>.</summary>
    public static Dictionary<string, Variant> ReadProperties(ref DBusReader reader) =>
        ReadMap(ref reader, "{sv}"u8, static (ref reader) => reader.ReadVariant());

    /// <summary>Reads <c>a{sa{sv}}</c>.</summary>
    public static Dictionary<string, Dictionary<string, Variant>> ReadInterfaces(ref DBusReader reader) =>
        ReadMap(ref reader, "{sa{sv}}"u8, ReadProperties);

    /// <summary>Reads <c>a{oa{sa{sv}}}</c>.</summary>
    public static Dictionary<string, Dictionary<string, Dictionary<string, Variant>>> ReadObjects(ref DBusReader reader) =>
        ReadMap(ref reader, "{oa{sa{sv}}}"u8, ReadInterfaces);

    /// <summary>Reads <c>as</c>.</summary>
    public static string[] ReadNames(ref DBusReader reader) => (string[])reader.ReadValue(TypeNode.Find("as"u8, out _)!).Packed!;

    public static void WriteProperties(DBusWriter writer, Dictionary<string, Variant> properties) =>
        WriteMap(writer, properties, static (writer, value) => writer.WriteVariant(value));

    public static void WriteInterfaces(DBusWriter writer, Dictionary<string, Dictionary<string, Variant>> interfaces) =>
        WriteMap(writer, interfaces, WriteProperties);

    public static void WriteObjects(DBusWriter writer, Dictionary<string, Dictionary<string, Dictionary<string, Variant>>> objects) =>
        WriteMap(writer, objects, WriteInterfaces);

    public static void WriteNames(DBusWriter writer, List<string> names)
    {
        DBusArrayScope scope = writer.BeginArray(DBusType.String);
        names.ForEach(writer.WriteString);
        writer.EndArray(scope);
    }

    private static Dictionary<string, T> ReadMap<T>(ref DBusReader reader, scoped ReadOnlySpan<byte> entrySignature, ReadValue<T> read)
    {
        int count = reader.BeginArray(entrySignature, out DBusArrayScope scope);
        var entries = new Dictionary<string, T>(count);
        for (int i = 0; i < count; i++)
        {
            reader.BeginStruct();
            entries[entrySignature[1] == 'o' ? reader.ReadObjectPath().Value : reader.ReadString()] = read(ref reader);
            reader.EndStruct();
        }

        reader.EndArray(scope);
        return entries;
    }

    private static void WriteMap<T>(DBusWriter writer, Dictionary<string, T> entries, WriteValue<T> write)
    {
        DBusArrayScope scope = writer.BeginArray(DBusType.DictEntry);
        foreach ((string key, T value) in entries)
        {
            writer.BeginStruct();
            writer.WriteString(key);
            write(writer, value);
            writer.EndStruct();
        }

        writer.EndArray(scope);
    }
}
