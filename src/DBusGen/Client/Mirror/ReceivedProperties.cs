namespace DBusGen;

/// <summary>A property's value as a message brought it.</summary>
/// <param name="Name">The property's wire name.</param>
/// <param name="Value">The value; the default if the service said that the property is absent.</param>
/// <param name="Size">Its bytes in the message, which is what it counts for in a queue.</param>
/// <param name="HasHandles">Whether the value holds a descriptor.</param>
internal readonly record struct ReceivedProperty(string Name, Variant Value, int Size, bool HasHandles);

/// <summary>One interface of one object, as an object manager lists it.</summary>
internal sealed record ReceivedInterface(string Path, string Name, ReceivedProperty[] Properties);

/// <summary>Reads the standard messages whole, so that an invalid one changes nothing.</summary>
internal static class ReceivedProperties
{
    /// <summary>Reads what a variant holds.</summary>
    public static ReceivedProperty ReadContent(ref DBusReader reader, string name, TypeNode type)
    {
        int start = reader.Position;
        Variant value = reader.ReadValue(type);
        return new ReceivedProperty(name, value, reader.Position - start, reader.Handles is not null && value.HasHandles);
    }

    /// <summary>Reads <c>a{sv}</c>.</summary>
    public static ReceivedProperty[] ReadAll(ref DBusReader reader)
    {
        var properties = new ReceivedProperty[reader.BeginArray("{sv}"u8, out DBusArrayScope scope)];
        for (int i = 0; i < properties.Length; i++)
        {
            reader.BeginStruct();
            string name = reader.ReadString();
            properties[i] = ReadContent(ref reader, name, reader.BeginVariant());
            reader.EndVariant();
            reader.EndStruct();
        }

        reader.EndArray(scope);
        return properties;
    }

    /// <summary>Reads <c>oa{sa{sv}}</c>.</summary>
    public static List<ReceivedInterface> ReadObject(ref DBusReader reader)
    {
        List<ReceivedInterface> interfaces = [];
        ReadObject(ref reader, interfaces);
        return interfaces;
    }

    /// <summary>Reads <c>a{oa{sa{sv}}}</c>. The interfaces of one object stay together.</summary>
    public static List<ReceivedInterface> ReadObjects(ref DBusReader reader)
    {
        List<ReceivedInterface> interfaces = [];
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            ReadObject(ref reader, interfaces);
            reader.EndStruct();
        }

        reader.EndArray(scope);
        return interfaces;
    }

    private static void ReadObject(ref DBusReader reader, List<ReceivedInterface> interfaces)
    {
        string path = reader.ReadObjectPath().Value;
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            interfaces.Add(new ReceivedInterface(path, reader.ReadString(), ReadAll(ref reader)));
            reader.EndStruct();
        }

        reader.EndArray(scope);
    }
}
