namespace DBusGen;

/// <summary>One interface of one object, as an object manager lists it. A message is read whole, so that an invalid one changes nothing.</summary>
internal readonly record struct ReceivedInterface(string Path, string Name, PropertyList Properties)
{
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
        int count = reader.BeginArray("{oa{sa{sv}}}"u8, out DBusArrayScope scope);
        var interfaces = new List<ReceivedInterface>(count);
        for (int i = 0; i < count; i++)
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
        // Not through the string cache, from which thousands of paths would push the names of properties.
        string path = AsciiText.Decode(reader.ReadPathBytes());
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            interfaces.Add(new ReceivedInterface(path, reader.ReadString(), PropertyList.Read(ref reader)));
            reader.EndStruct();
        }

        reader.EndArray(scope);
    }
}
