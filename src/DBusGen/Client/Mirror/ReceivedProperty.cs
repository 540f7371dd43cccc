namespace DBusGen;

/// <summary>A property as a message brought it.</summary>
internal readonly record struct ReceivedProperty(string Name, PropertyValue Value)
{
    /// <summary>Reads <c>a{sv}</c> into values that share no memory.</summary>
    public static void ReadAll(ref DBusReader reader, List<ReceivedProperty> properties)
    {
        DBusArrayScope scope = reader.EnterArray(8);
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            properties.Add(new ReceivedProperty(reader.ReadString(), PropertyValue.Read(ref reader)));
            reader.EndStruct();
        }

        reader.EndArray(scope);
    }
}
