using Properties = System.Collections.Generic.Dictionary<string, Tmds.DBus.Protocol.VariantValue>;

namespace Benchmarks;

/// <summary>Marshals <c>a{oa{sa{sv}}}</c>.</summary>
internal static class ManagedObjects
{
    public static Dictionary<ObjectPath, Dictionary<string, Properties>> Read(Reader reader)
    {
        Dictionary<ObjectPath, Dictionary<string, Properties>> objects = [];
        ArrayEnd objectsEnd = reader.ReadDictionaryStart();
        while (reader.HasNext(objectsEnd))
        {
            Dictionary<string, Properties> interfaces = [];
            objects.Add(reader.ReadObjectPath(), interfaces);
            ArrayEnd interfacesEnd = reader.ReadDictionaryStart();
            while (reader.HasNext(interfacesEnd))
            {
                interfaces.Add(reader.ReadString(), reader.ReadDictionaryOfStringToVariantValue());
            }
        }

        return objects;
    }

    public static void Write(ref MessageWriter writer, Dictionary<ObjectPath, Dictionary<string, Properties>> objects)
    {
        ArrayStart objectsStart = writer.WriteDictionaryStart();
        foreach (KeyValuePair<ObjectPath, Dictionary<string, Properties>> item in objects)
        {
            writer.WriteDictionaryEntryStart();
            writer.WriteObjectPath(item.Key);
            ArrayStart interfacesStart = writer.WriteDictionaryStart();
            foreach (KeyValuePair<string, Properties> member in item.Value)
            {
                writer.WriteDictionaryEntryStart();
                writer.WriteString(member.Key);
                writer.WriteDictionary(member.Value);
            }

            writer.WriteDictionaryEnd(interfacesStart);
        }

        writer.WriteDictionaryEnd(objectsStart);
    }
}
