using System.Runtime.InteropServices;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// A received property's value, validated but not decoded: most are never read, and generated code decodes the others straight to their
/// types. The default stands for a property that is absent.
/// </summary>
internal readonly struct PropertyValue
{
    // A number is read from a variant that is rebuilt around it: the signature, and then the value at the next multiple of 8.
    private const int SignatureSize = 3;
    private const int NumberStart = 8;
    private const int RebuiltSize = 16;

    // Bytes in native order, of which a range holds a v. Or the type of a number, so that the commonest change allocates nothing. Or, for
    // a message with descriptors or in the other byte order, a boxed Variant.
    private readonly object? _content;

    // The range, the number's bytes, or the Variant's size.
    private readonly long _detail;

    /// <param name="bytes">Bytes that began at a multiple of 8 in their message. Several values may share them.</param>
    /// <param name="start">Where the variant's signature begins.</param>
    /// <param name="end">Where the variant ends.</param>
    public PropertyValue(byte[] bytes, int start, int end)
    {
        _content = bytes;
        _detail = ((long)start << 32) | (uint)end;
    }

    /// <param name="value">What the variant held.</param>
    /// <param name="size">Its bytes in the message.</param>
    public PropertyValue(Variant value, int size)
    {
        _content = value;
        _detail = size;
    }

    private PropertyValue(TypeNode type, ReadOnlySpan<byte> variant)
    {
        _content = type;
        _detail = WireLayout.ReadLastNumber(variant, type);
    }

    public bool IsAbsent => _content is null;

    /// <summary>False for the absence of a property that is not optional.</summary>
    public bool Suits(PropertyDescriptor property) => property.IsOptional || !IsAbsent;

    /// <summary>What the value counts for in a queue, with the others that it keeps alive.</summary>
    public int Weight => _content is byte[] shared ? shared.Length : Size;

    public int Size => _content is TypeNode ? RebuiltSize : End - Start;

    public bool HasHandles => _content is Variant { HasHandles: true };

    private int Start => (int)(_detail >> 32);

    private int End => (int)_detail;

    /// <summary>Reads <c>v</c>.</summary>
    public static PropertyValue Read(ref DBusReader reader)
    {
        int start = reader.Position;
        if (!reader.IsPlain)
        {
            return new PropertyValue(reader.ReadVariant(), reader.Position - start);
        }

        ReadOnlySpan<byte> variant = reader.Rest;
        reader.SkipVariant();
        variant = variant[..(reader.Position - start)];
        var first = (DBusType)variant[1];
        if (WireLayout.IsScalar(first))
        {
            return new PropertyValue(TypeNode.Of(first), variant);
        }

        int offset = start % 8;
        byte[] bytes = new byte[offset + variant.Length];
        variant.CopyTo(bytes.AsSpan(offset));
        return new PropertyValue(bytes, offset, bytes.Length);
    }

    /// <summary>An absent value gives the default, which for an optional property is null.</summary>
    public T Decode<T>(PropertyDescriptor property, ReadValue<T> read)
    {
        if (_content is byte[] or TypeNode)
        {
            DBusReader reader = Open(stackalloc byte[RebuiltSize]);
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
        (other._content is byte[] bytes && HasBytes(bytes.AsSpan(other.Start..other.End))) || ToVariant() == other.ToVariant();

    /// <summary>Whether the value is kept as just these bytes.</summary>
    public bool HasBytes(ReadOnlySpan<byte> variant) => _content is byte[] bytes && variant.SequenceEqual(bytes.AsSpan(Start..End));

    private Variant ToVariant() =>
        _content is byte[] or TypeNode ? Open(stackalloc byte[RebuiltSize]).ReadVariant() : (Variant?)_content ?? default(Variant);

    private DBusReader Open(Span<byte> scratch)
    {
        if (_content is not TypeNode type)
        {
            return new(((byte[])_content!).AsSpan(0, End), Start, WireLayout.NativeOrder, null);
        }

        ReadOnlySpan<byte> signature = [1, (byte)type.Type, 0];
        signature.CopyTo(scratch[(NumberStart - SignatureSize)..]);
        MemoryMarshal.Write(scratch[NumberStart..], in _detail);
        return new(scratch[..(NumberStart + type.Alignment)], NumberStart - SignatureSize, WireLayout.NativeOrder, null);
    }
}
