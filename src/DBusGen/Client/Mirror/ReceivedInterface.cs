namespace DBusGen;

/// <summary>One interface of one object, as an object manager lists it. A message is read whole, so that an invalid one changes nothing.</summary>
internal readonly record struct ReceivedInterface(string Path, string Name, PropertyList Properties)
{
    /// <summary>Reads <c>a{oa{sa{sv}}}</c>. The interfaces of one object stay together.</summary>
    public static PooledList<ReceivedInterface> ReadObjects(ref DBusReader reader, InterfaceTable known)
    {
        var interfaces = new PooledList<ReceivedInterface>();
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            ReadObject(ref reader, known, interfaces);
            reader.EndStruct();
        }

        reader.EndArray(scope);
        return interfaces;
    }

    /// <summary>Reads <c>oa{sa{sv}}</c>.</summary>
    public static PooledList<ReceivedInterface> ReadObject(ref DBusReader reader, InterfaceTable known)
    {
        var interfaces = new PooledList<ReceivedInterface>();
        ReadObject(ref reader, known, interfaces);
        return interfaces;
    }

    /// <summary>Paths and lists that are known already are used again.</summary>
    private static void ReadObject(ref DBusReader reader, InterfaceTable known, PooledList<ReceivedInterface> interfaces)
    {
        ReadOnlySpan<byte> pathBytes = reader.ReadPathBytes();
        string? path = null;
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            string name = reader.ReadString();
            MirroredInterface? state = known.Find(pathBytes, name);
            path ??= state?.Path ?? AsciiText.Decode(pathBytes);
            interfaces.Add(new ReceivedInterface(path, name, PropertyList.Read(ref reader, state?.LastList ?? default)));
            reader.EndStruct();
        }

        reader.EndArray(scope);
    }
}
