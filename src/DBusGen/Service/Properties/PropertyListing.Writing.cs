using DBusGen.CompilerServices;

namespace DBusGen;

// Puts the values that were read into a message. It runs under the outbox's lock, so no user code does.
internal sealed partial class PropertyListing
{
    // The lengths, names and padding around one interface of one object, beyond its path and the interface's name.
    private const int PartOverhead = 48;

    /// <summary>Writes <c>a{sv}</c>. Of properties with one name in several interfaces, the first counts.</summary>
    public void WriteProperties(DBusWriter writer)
    {
        // Every stub was unexported meanwhile. Answer UnknownObject, since an empty list would imply that the object still exists.
        if (_parts.Count > 0 && CountParts(static export => !export.IsDisposed) == 0)
        {
            throw IncomingCall.UnknownObject(_parts[0].Registration.Path);
        }

        HashSet<string>? written = _interfaceName.Length == 0 ? [] : null;
        DBusArrayScope scope = writer.BeginArray(DBusType.DictEntry);
        foreach (Part part in _parts.Items)
        {
            WriteEntries(writer, part, _interfaceName, written);
        }

        writer.EndArray(scope);
    }

    /// <summary>Writes <c>a{sa{sv}}</c>, for a listing of one object.</summary>
    public void WriteInterfaces(DBusWriter writer) => WriteInterfaces(writer, _parts.Items);

    /// <summary>
    /// Writes <c>a{oa{sa{sv}}}</c>. An object that went while its properties were read has already been announced as gone.
    /// </summary>
    public void WriteObjects(DBusWriter writer)
    {
        writer.Expect(EstimateObjectsSize());
        ReadOnlySpan<Part> rest =
            CountParts(static export => export.IsDisposed) == 0
                ? _parts.Items
                : Array.FindAll(_parts.Items.ToArray(), static part => !part.Registration.Export.IsDisposed);
        DBusArrayScope scope = writer.BeginArray(DBusType.DictEntry);
        while (!rest.IsEmpty)
        {
            ObjectPath path = rest[0].Registration.Path;
            int count = 1;
            while (count < rest.Length && rest[count].Registration.Path == path)
            {
                count++;
            }

            writer.BeginStruct();
            writer.WriteObjectPath(path);
            WriteInterfaces(writer, rest[..count]);
            writer.EndStruct();
            rest = rest[count..];
        }

        writer.EndArray(scope);
    }

    /// <summary>Growing a large message step by step would take twice its memory.</summary>
    private long EstimateObjectsSize()
    {
        long size = _memory.Size;
        foreach (Part part in _parts.Items)
        {
            foreach (string name in part.Registration.Stub.Contract.Interfaces)
            {
                size += part.Registration.Path.Value.Length + name.Length + PartOverhead;
            }
        }

        return size;
    }

    private void WriteInterfaces(DBusWriter writer, ReadOnlySpan<Part> parts)
    {
        DBusArrayScope interfaces = writer.BeginArray(DBusType.DictEntry);
        foreach (Part part in parts)
        {
            foreach (string name in part.Registration.Stub.Contract.Interfaces)
            {
                writer.BeginStruct();
                writer.WriteString(name);
                DBusArrayScope properties = writer.BeginArray(DBusType.DictEntry);
                WriteEntries(writer, part, name, null);
                writer.EndArray(properties);
                writer.EndStruct();
            }
        }

        writer.EndArray(interfaces);
    }

    private void WriteEntries(DBusWriter writer, Part part, string ofInterface, HashSet<string>? written)
    {
        if (part.Registration.Export.IsDisposed)
        {
            return;
        }

        bool isOnlyInterface = ofInterface.Length == 0 || part.Registration.Stub.Contract.Interfaces.Length == 1;
        Span<EncodedProperty> values = ValuesOf(part);
        EncodedProperty?[]? announced = _announced?.GetValueOrDefault(part.Registration);
        for (int i = 0; i < part.Properties.Length; i++)
        {
            PropertyDescriptor property = part.Properties[i];
            EncodedProperty value =
                announced?[i] is { } newer && (newer.HasValue || IsAnnouncement) && Includes(part, i) ? newer : values[i];
            bool isWanted = isOnlyInterface || property.Interface == ofInterface;
            bool isListed = isWanted && value.HasValue && written?.Add(property.Name) != false;
            if (isListed && value.TryWrite(writer, property, _host.Connection.Link.Sender) is { } failure)
            {
                ReportLeftOut(part, i, failure);
            }
        }
    }
}
