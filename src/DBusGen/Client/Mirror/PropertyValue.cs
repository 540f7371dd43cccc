using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// A received property's value, validated but not decoded: most are never read, and generated code decodes the others straight to their
/// types. The default stands for a property that is absent.
/// </summary>
internal readonly struct PropertyValue
{
    // Bytes in native order, of which a range holds a v. Or, for a message with descriptors or in the other byte order, a boxed Variant.
    private readonly object? _content;
    private readonly int _start;
    private readonly int _end;

    /// <param name="bytes">Bytes that began at a multiple of 8 in their message. Several values may share them.</param>
    /// <param name="start">Where the variant's signature begins.</param>
    /// <param name="end">Where the variant ends.</param>
    public PropertyValue(byte[] bytes, int start, int end)
    {
        _content = bytes;
        _start = start;
        _end = end;
    }

    /// <param name="value">What the variant held.</param>
    /// <param name="size">Its bytes in the message.</param>
    public PropertyValue(Variant value, int size)
    {
        _content = value;
        _end = size;
    }

    public bool IsAbsent => _content is null;

    /// <summary>False for the absence of a property that is not optional.</summary>
    public bool Suits(PropertyDescriptor property) => property.IsOptional || !IsAbsent;

    /// <summary>What the value counts for in a queue.</summary>
    public int Weight => _content is byte[] shared ? shared.Length : _end;

    public bool HasHandles => _content is Variant { HasHandles: true };

    /// <summary>Reads <c>v</c>, at the start of a body or from a message whose bytes do not say all.</summary>
    public static PropertyValue Read(ref DBusReader reader)
    {
        int start = reader.Position;
        if (!reader.IsPlain)
        {
            return new PropertyValue(reader.ReadVariant(), reader.Position - start);
        }

        reader.SkipVariant();
        return new PropertyValue(reader.Copy(start, reader.Position), 0, reader.Position - start);
    }

    /// <summary>An absent value gives the default, which for an optional property is null.</summary>
    public T Decode<T>(PropertyDescriptor property, ReadValue<T> read)
    {
        if (_content is byte[] bytes)
        {
            DBusReader reader = Open(bytes);
            property.EnterValue(ref reader);
            return reader.ReadAll(read);
        }

        if (_content is not Variant value)
        {
            return default!;
        }

        Variant fitting = property.Fit(value)
            ?? throw new DBusException(DBusErrors.InvalidSignature, property.DescribeMismatch(value.Signature.Value));
        return Marshalling.FromVariant(fitting, property.Signature, read);
    }

    /// <summary>Equal values can have different bytes, by their padding or the order of their entries.</summary>
    public bool IsSameAs(PropertyValue other) =>
        (
            _content is byte[] bytes
            && other._content is byte[] otherBytes
            && bytes.AsSpan(_start.._end).SequenceEqual(otherBytes.AsSpan(other._start..other._end))
        )
        || ToVariant() == other.ToVariant();

    private Variant ToVariant() => _content is byte[] bytes ? Open(bytes).ReadVariant() : (Variant?)_content ?? default(Variant);

    private DBusReader Open(byte[] bytes) => new(bytes.AsSpan(0, _end), _start, WireLayout.NativeOrder, null);
}
