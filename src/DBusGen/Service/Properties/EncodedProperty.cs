using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// A property's name and value as an entry of <c>a{sv}</c>. It is encoded on its own, so that a value that cannot be sent costs no other.
/// The default holds no value, which a signal announces as an invalidation.
/// </summary>
internal readonly struct EncodedProperty
{
    // The arrays and entries around a property in GetManagedObjects, which is the deepest place for one.
    private const int OuterDepth = 5;

    // Room for the header and the names around a property that has a message to itself.
    private const int EnvelopeSize = 256;

    // An entry starts at a multiple of 8, so its bytes are right wherever it goes. Descriptors are numbered anew for each message,
    // so a value that has any is kept as a boxed Variant instead.
    private readonly object? _content;

    private EncodedProperty(object content) => _content = content;

    public bool HasValue => _content is not null;

    /// <summary>The descriptors are borrowed, and their owner may close them once the property has been read or announced.</summary>
    public bool HasHandles => _content is Variant;

    public static EncodedProperty Encode(PropertyDescriptor property, Variant value)
    {
        if (property.IsOptional && value.Type == DBusType.Invalid)
        {
            return default;
        }

        var writer = DBusWriter.Rent(WireLayout.NativeOrder);
        try
        {
            writer.AssumeDepth(OuterDepth);
            WriteEntry(writer, property, value);
            return writer.HandleCount > 0 ? new EncodedProperty(value) : new EncodedProperty(writer.ToArray());
        }
        catch (ArgumentException error)
        {
            throw property.CannotBeSent(error);
        }
        finally
        {
            writer.Recycle();
        }
    }

    /// <summary>False if either holds no value.</summary>
    public bool HasSameValue(EncodedProperty other) =>
        _content switch
        {
            byte[] bytes => other._content is byte[] otherBytes && bytes.AsSpan().SequenceEqual(otherBytes),
            Variant value => other._content is Variant otherValue && value == otherValue,
            _ => false,
        };

    /// <summary>Appends the entry. If this link cannot carry it, nothing is written, and the reason is returned.</summary>
    public Exception? TryWrite(DBusWriter writer, PropertyDescriptor property, SendQueue sender)
    {
        DBusWriter.Mark start = writer.GetMark();
        try
        {
            if (_content is byte[] bytes)
            {
                sender.RequireSize(bytes.Length + EnvelopeSize);
                writer.Align(8);
                writer.WriteBytes(bytes);
            }
            else
            {
                WriteEntry(writer, property, (Variant)_content!);
                sender.RequireHandles(writer.HandleCount);
            }

            return null;
        }
        catch (Exception error) when (error is DBusException or ArgumentException)
        {
            writer.Rewind(start);
            return error;
        }
    }

    private static void WriteEntry(DBusWriter writer, PropertyDescriptor property, Variant value)
    {
        writer.BeginStruct();
        writer.WriteString(property.Name);
        writer.WriteVariant(value);
        writer.EndStruct();
    }
}
