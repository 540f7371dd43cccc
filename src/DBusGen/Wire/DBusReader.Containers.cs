using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace DBusGen;

public ref partial struct DBusReader
{
    /// <summary>Enters an array or dictionary. Read that many elements, then call <see cref="EndArray"/>.</summary>
    /// <param name="elementSignature">The element's signature, such as <c>"s"u8</c> or <c>"{sv}"u8</c>.</param>
    /// <param name="scope">The value for <see cref="EndArray"/>.</param>
    /// <returns>The number of elements, which the bytes present have been found to hold.</returns>
    public int BeginArray(scoped ReadOnlySpan<byte> elementSignature, out DBusArrayScope scope) =>
        BeginArray(TypeNode.OfElement(elementSignature), out scope);

    /// <summary>Leaves an array whose elements have all been read.</summary>
    public void EndArray(DBusArrayScope scope)
    {
        if (_position != scope.Boundary)
        {
            FailArrayLength(scope);
        }

        _depth--;
    }

    /// <summary>Reads a whole array of numbers in one copy.</summary>
    /// <typeparam name="T">byte, short, ushort, int, uint, long, ulong or double.</typeparam>
    public T[] ReadFixedArray<T>()
        where T : unmanaged
    {
        int size = WireLayout.AlignmentOf(WireLayout.NumberType<T>());
        ReadOnlySpan<byte> bytes = ReadNumberBlock(size);
        if (bytes.IsEmpty)
        {
            return [];
        }

        T[] values = LargeArrays.Allocate<T>(bytes.Length / size);
        Span<byte> target = MemoryMarshal.AsBytes(values.AsSpan());
        bytes.CopyTo(target);
        if (_swap)
        {
            WireLayout.SwapBytes(target, size);
        }

        return values;
    }

    /// <summary>Reads an array of numbers without copying it, unless its byte order is another.</summary>
    internal ReadOnlySpan<T> BorrowFixedArray<T>()
        where T : unmanaged =>
        _swap && Unsafe.SizeOf<T>() > 1 ? ReadFixedArray<T>() : MemoryMarshal.Cast<byte, T>(ReadNumberBlock(Unsafe.SizeOf<T>()));

    internal DBusBuffer<T> ReadBuffer<T>()
        where T : unmanaged
    {
        ReadOnlySpan<T> items = BorrowFixedArray<T>();
        int size = items.Length * Unsafe.SizeOf<T>();

        // Sharing keeps the whole message alive, which a small part of it is not worth.
        if (_owner is null || (_swap && Unsafe.SizeOf<T>() > 1) || size < _data.Length / 2)
        {
            return new DBusBuffer<T>(items);
        }

        _owner.Retain();
        return new DBusBuffer<T>(_owner, _position - size, items.Length);
    }

    /// <summary>Enters a struct or dict entry.</summary>
    public void BeginStruct()
    {
        Align(8);
        Descend();
    }

    /// <summary>Leaves a struct or dict entry.</summary>
    public void EndStruct() => _depth--;

    /// <summary>Enters a variant of a known type.</summary>
    /// <param name="expectedSignature">The type it must hold.</param>
    /// <param name="name">What the error calls the value if it holds another.</param>
    /// <exception cref="DBusException">The variant holds another type.</exception>
    public void BeginVariant(scoped ReadOnlySpan<byte> expectedSignature, string? name = null)
    {
        TypeNode type = BeginVariant();
        if (!Ascii.Equals(expectedSignature, type.Text))
        {
            throw new DBusException(
                DBusErrors.InvalidArgs,
                $"{(name is null ? "A variant" : $"'{name}'")} holds the type '{type.Text}', but '{Encoding.UTF8.GetString(expectedSignature)}' was expected."
            );
        }
    }

    /// <summary>Leaves a variant.</summary>
    public void EndVariant() => _depth--;

    internal int BeginArray(TypeNode element, out DBusArrayScope scope)
    {
        scope = EnterArray(element.Alignment);
        if (WireLayout.IsNumber(element.Type))
        {
            return (scope.Boundary - _position) / element.Alignment;
        }

        // Nested arrays are jumped over by their length, so counting keeps the whole decode linear.
        DBusReader counter = this;
        int count = 0;
        for (; counter._position < scope.Boundary; count++)
        {
            counter.Jump(element);
        }

        counter.EndArray(scope);
        return count;
    }

    internal TypeNode BeginVariant()
    {
        ReadOnlySpan<byte> signature = ReadText(ReadByte());
        TypeNode type = TypeNode.Find(signature, out string? rule) ?? throw InvalidText("signature of a variant", rule!, signature);
        Descend();
        return type;
    }

    /// <summary>Enters a variant if it holds this type of one letter, without looking the type up.</summary>
    internal bool TryBeginVariant(DBusType type)
    {
        if (Rest is not [1, var code, 0, ..] || code != (byte)type)
        {
            return false;
        }

        _position += 3;
        Descend();
        return true;
    }

    internal DBusArrayScope EnterArray(int alignment)
    {
        uint length = ReadUInt32();
        int lengthPosition = _position - sizeof(uint);
        if (length > WireLayout.MaxArraySize)
        {
            Fail("an array must not be longer than 64 MiB", lengthPosition);
        }

        Align(alignment);
        if (length > _data.Length - _position)
        {
            FailTruncated();
        }

        Descend();
        return new DBusArrayScope(lengthPosition, _position + (int)length);
    }

    private static void FailArrayLength(DBusArrayScope scope) =>
        Fail("an array's length must end with its last element", scope.LengthPosition);

    private ReadOnlySpan<byte> ReadNumberBlock(int size)
    {
        DBusArrayScope scope = EnterArray(size);
        ReadOnlySpan<byte> bytes = _data[_position..scope.Boundary];
        _position += bytes.Length & -size;
        EndArray(scope);
        return bytes;
    }

    /// <summary>Moves past a value, checking only what is needed to find its end.</summary>
    private void Jump(TypeNode type)
    {
        switch (type.Type)
        {
            case DBusType.String or DBusType.ObjectPath:
                ReadText(ReadUInt32());
                break;
            case DBusType.Signature:
                ReadText(ReadByte());
                break;
            case DBusType.Array:
                _position = EnterArray(type.Children[0].Alignment).Boundary;
                _depth--;
                break;
            case DBusType.Struct or DBusType.DictEntry:
                BeginStruct();
                foreach (TypeNode field in type.Children)
                {
                    Jump(field);
                }

                EndStruct();
                break;
            case DBusType.Variant:
                Jump(BeginVariant());
                EndVariant();
                break;
            default:
                SkipNumber(type.Alignment);
                break;
        }
    }

    private void SkipNumber(int size)
    {
        Align(size);
        if (_data.Length - _position < size)
        {
            FailTruncated();
        }

        _position += size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Descend()
    {
        if (++_depth > WireLayout.MaxDepth)
        {
            Fail("containers and variants must not nest more than 64 deep", _position);
        }
    }
}
