using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// A property's name and value as an entry of <c>a{sv}</c>. It is encoded on its own, so that a value that cannot be sent costs no other.
/// The default holds no value, which a signal announces as an invalidation.
/// </summary>
internal readonly struct EncodedProperty
{
    // Room for the header and the names around a property that has a message to itself.
    private const int EnvelopeSize = 256;

    // An entry starts at a multiple of 8, so its bytes are right wherever it goes. Descriptors are numbered anew for each message,
    // so a value that has any is kept as a boxed Variant instead.
    private readonly object? _content;
    private readonly int _start;
    private readonly int _end;

    public EncodedProperty(byte[] bytes, int start, int end)
    {
        _content = bytes;
        _start = start;
        _end = end;
    }

    public EncodedProperty(Variant withHandles) => _content = withHandles;

    public bool HasValue => _content is not null;

    /// <summary>The descriptors are borrowed, and their owner may close them once the property has been read or announced.</summary>
    public bool HasHandles => _content is Variant;

    private ReadOnlySpan<byte> Bytes => ((byte[])_content!).AsSpan(_start.._end);

    /// <summary>Completes a value that so far knows only its place in the encoder's memory, which has been copied there.</summary>
    public EncodedProperty WithBytesIfMissing(byte[] bytes, int offset) =>
        _content is byte[] { Length: 0 } ? new(bytes, offset + _start, offset + _end) : this;

    /// <summary>Gives a value that outlasts the memory that this one is in.</summary>
    public EncodedProperty Copy() => _content is byte[] ? new(Bytes.ToArray(), 0, _end - _start) : this;

    /// <summary>False if either holds no value.</summary>
    public bool HasSameValue(EncodedProperty other) =>
        _content switch
        {
            byte[] => other._content is byte[] && Bytes.SequenceEqual(other.Bytes),
            Variant value => other._content is Variant otherValue && value == otherValue,
            _ => false,
        };

    /// <summary>Appends the entry. If this link cannot carry it, nothing is written, and the reason is returned.</summary>
    public Exception? TryWrite(DBusWriter writer, PropertyDescriptor property, SendQueue sender)
    {
        DBusWriter.Mark start = writer.GetMark();
        try
        {
            if (_content is byte[])
            {
                sender.RequireSize(_end - _start + EnvelopeSize);
                writer.Align(8);
                writer.WriteBytes(Bytes);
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
