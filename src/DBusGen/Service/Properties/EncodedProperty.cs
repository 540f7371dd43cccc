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
    // so a value that has any is kept as a boxed Variant instead. A number on its own is kept as its type and bits, with no allocation.
    private readonly object? _content;

    // The range of the bytes, or the number's bits.
    private readonly long _detail;

    public EncodedProperty(byte[] bytes, int start, int end)
    {
        _content = bytes;
        _detail = ((long)start << 32) | (uint)end;
    }

    /// <param name="type">The type of a number.</param>
    /// <param name="entry">An entry that ends with it.</param>
    public EncodedProperty(TypeNode type, ReadOnlySpan<byte> entry)
    {
        _content = type;
        _detail = WireLayout.ReadLastNumber(entry, type);
    }

    public EncodedProperty(Variant withHandles) => _content = withHandles;

    public bool HasValue => _content is not null;

    /// <summary>The descriptors are borrowed, and their owner may close them once the property has been read or announced.</summary>
    public bool HasHandles => _content is Variant;

    private int Start => (int)(_detail >> 32);

    private int End => (int)_detail;

    private ReadOnlySpan<byte> Bytes => ((byte[])_content!).AsSpan(Start..End);

    /// <summary>Completes a value that so far knows only its place in the encoder's memory, which has been copied there.</summary>
    public EncodedProperty WithBytesIfMissing(byte[] bytes, int offset) =>
        _content is byte[] { Length: 0 } ? new(bytes, offset + Start, offset + End) : this;

    /// <summary>Gives a value that outlasts the memory that this one is in.</summary>
    public EncodedProperty Copy() => _content is byte[] ? new(Bytes.ToArray(), 0, End - Start) : this;

    /// <summary>False if either holds no value.</summary>
    public bool HasSameValue(EncodedProperty other) =>
        (_content, other._content) switch
        {
            (byte[], byte[]) => Bytes.SequenceEqual(other.Bytes),
            (TypeNode, TypeNode) => _detail == other._detail,
            (TypeNode type, byte[]) => _detail == WireLayout.ReadLastNumber(other.Bytes, type),
            (byte[], TypeNode) => other.HasSameValue(this),
            (Variant value, Variant otherValue) => value == otherValue,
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
                sender.RequireSize(End - Start + EnvelopeSize);
                writer.Align(8);
                writer.WriteBytes(Bytes);
            }
            else if (_content is TypeNode type)
            {
                writer.Align(8);
                writer.WriteBytes(property.EncodedName);
                writer.WriteNumberVariant(type, _detail);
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
