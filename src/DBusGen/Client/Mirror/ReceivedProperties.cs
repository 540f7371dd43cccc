namespace DBusGen;

/// <summary>A property as a message brought it.</summary>
internal readonly record struct ReceivedProperty(string Name, PropertyValue Value);

/// <summary>One interface of one object, as an object manager lists it.</summary>
internal sealed record ReceivedInterface(string Path, string Name, ReceivedProperty[] Properties);

/// <summary>Reads the standard messages whole, so that an invalid one changes nothing.</summary>
internal static class ReceivedProperties
{
    // More than the largest interfaces of systemd have.
    private const int MaxScratchCapacity = 1024;

    /// <summary>Spares counting the entries in a pass of their own.</summary>
    [ThreadStatic]
    private static List<ReceivedProperty>? _scratch;

    /// <summary>Reads <c>v</c>, at the start of a body.</summary>
    public static PropertyValue ReadValue(ref DBusReader reader)
    {
        int start = reader.Position;
        if (!reader.IsPlain)
        {
            return new PropertyValue(reader.ReadVariant(), reader.Position - start);
        }

        reader.SkipVariant();
        return new PropertyValue(reader.Copy(start, reader.Position), 0, reader.Position - start);
    }

    /// <summary>Reads <c>a{sv}</c>.</summary>
    public static ReceivedProperty[] ReadAll(ref DBusReader reader)
    {
        List<ReceivedProperty> properties = ReadBorrowed(ref reader);
        ReceivedProperty[] result = [.. properties];
        Return(properties);
        return result;
    }

    /// <summary>Reads <c>a{sv}</c> into a list that should go to <see cref="Return"/> afterwards.</summary>
    public static List<ReceivedProperty> ReadBorrowed(ref DBusReader reader)
    {
        DBusArrayScope scope = reader.EnterArray(8);
        int origin = reader.Position;
        byte[]? bytes = reader.IsPlain ? reader.Copy(origin, scope.Boundary) : null;
        List<ReceivedProperty> properties = _scratch ?? [];
        _scratch = null;
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            string name = reader.ReadString();
            int start = reader.Position;
            if (bytes is null)
            {
                properties.Add(new(name, new PropertyValue(reader.ReadVariant(), reader.Position - start)));
            }
            else
            {
                reader.SkipVariant();
                properties.Add(new(name, new PropertyValue(bytes, start - origin, reader.Position - origin)));
            }

            reader.EndStruct();
        }

        reader.EndArray(scope);
        return properties;
    }

    public static void Return(List<ReceivedProperty> borrowed)
    {
        borrowed.Clear();
        _scratch = borrowed.Capacity <= MaxScratchCapacity ? borrowed : null;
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
