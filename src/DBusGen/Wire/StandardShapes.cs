namespace DBusGen;

/// <summary>Reads and writes the containers in which the standard interfaces carry properties and objects.</summary>
internal static class StandardShapes
{
    /// <summary>Reads an empty body.</summary>
    public static object? ReadNothing(ref DBusReader reader) => null;

    /// <summary>Passes over a body that has been decoded elsewhere.</summary>
    public static object? SkipBody(ref DBusReader reader)
    {
        reader.SkipToEnd();
        return null;
    }

    /// <summary>Reads <c>a{sv}</c>.</summary>
    public static Dictionary<string, Variant> ReadProperties(ref DBusReader reader)
    {
        int count = reader.BeginArray("{sv}"u8, out DBusArrayScope scope);
        var entries = new Dictionary<string, Variant>(count);
        for (int i = 0; i < count; i++)
        {
            reader.BeginStruct();
            entries[reader.ReadString()] = reader.ReadVariant();
            reader.EndStruct();
        }

        reader.EndArray(scope);
        return entries;
    }

    public static void WriteNames(DBusWriter writer, ReadOnlySpan<string> names)
    {
        DBusArrayScope scope = writer.BeginArray(DBusType.String);
        foreach (string name in names)
        {
            writer.WriteString(name);
        }

        writer.EndArray(scope);
    }
}
