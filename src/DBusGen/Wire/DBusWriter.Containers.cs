using System.Runtime.InteropServices;

namespace DBusGen;

public sealed partial class DBusWriter
{
    /// <summary>
    /// Starts an array, or with <see cref="DBusType.DictEntry"/> a dictionary. Write its elements, then call <see cref="EndArray"/>.
    /// </summary>
    public DBusArrayScope BeginArray(DBusType elementType)
    {
        WriteUInt32(0);
        int lengthPosition = _position - sizeof(uint);
        Align(WireLayout.AlignmentOf(elementType));
        Descend(0);
        return new DBusArrayScope(lengthPosition, _position);
    }

    /// <summary>Finishes an array.</summary>
    /// <exception cref="DBusException">The array is longer than 64 MiB.</exception>
    public void EndArray(DBusArrayScope scope)
    {
        int length = _position - scope.Boundary;
        CheckArrayLength(length);
        PatchUInt32(scope.LengthPosition, (uint)length);
        _depth--;
    }

    /// <summary>Writes a whole array of numbers in one copy.</summary>
    /// <typeparam name="T">byte, short, ushort, int, uint, long, ulong or double.</typeparam>
    public void WriteFixedArray<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        DBusType type = WireLayout.NumberType<T>();
        CheckArrayLength((long)values.Length * WireLayout.AlignmentOf(type));
        WriteNumberBlock(type, MemoryMarshal.AsBytes(values));
    }

    /// <summary>Starts a struct or dict entry.</summary>
    public void BeginStruct()
    {
        Align(8);
        Descend(0);
    }

    /// <summary>Finishes a struct or dict entry.</summary>
    public void EndStruct() => _depth--;

    /// <summary>Starts a variant. Write one value of that type, then call <see cref="EndVariant"/>.</summary>
    /// <param name="signature">A single complete type, such as <c>"as"u8</c>.</param>
    public void BeginVariant(ReadOnlySpan<byte> signature) =>
        BeginVariant(
            TypeNode.Find(signature, out string? rule)
                ?? throw new ArgumentException($"The signature of a variant is not valid: {rule}.", nameof(signature))
        );

    /// <summary>Finishes a variant.</summary>
    public void EndVariant() => _depth--;

    /// <summary>Writes a <c>v</c> that holds the value.</summary>
    public void WriteVariant(Variant value)
    {
        BeginVariant(value.Node ?? throw EmptyVariant());
        WriteValue(value);
        EndVariant();
    }

    /// <summary>Writes the value as its own type, with no variant around it.</summary>
    public void WriteValue(Variant value)
    {
        switch (value.Type)
        {
            case DBusType.Invalid:
                throw EmptyVariant();
            case DBusType.String:
                WriteString(value.Text);
                break;
            case DBusType.ObjectPath:
                WriteText(value.Text);
                break;
            case DBusType.Signature:
                WriteSignatureText(value.Text);
                break;
            case DBusType.UnixFd:
                WriteLoan(value.Loan);
                break;
            case DBusType.Variant:
                WriteVariant(value.Items[0]);
                break;
            case DBusType.Struct:
                WriteFields(value.Items);
                break;
            case DBusType.Array:
                WriteArrayValue(value);
                break;
            case DBusType.Byte:
                WriteByte((byte)value.Bits);
                break;
            case DBusType.Int16 or DBusType.UInt16:
                WriteUInt16((ushort)value.Bits);
                break;
            case DBusType.Int32 or DBusType.UInt32 or DBusType.Boolean:
                WriteUInt32((uint)value.Bits);
                break;
            default:
                WriteUInt64(value.Bits);
                break;
        }
    }

    internal void BeginVariant(TypeNode type)
    {
        WriteSignatureText(type.Text);

        // Some buses count the depth of the type even where its arrays are empty.
        Descend(type.Depth);
    }

    /// <summary>Writes a <c>v</c> that holds what <see cref="WireLayout.ReadLastNumber"/> gave, in native order.</summary>
    internal void WriteNumberVariant(TypeNode type, long bits)
    {
        WriteSignatureText(type.Text);
        Align(type.Alignment);
        WriteBytes(MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in bits))[..type.Alignment]);
    }

    private void WriteArrayValue(Variant array)
    {
        DBusType element = array.ElementType;
        if (array.Packed is byte[] numbers)
        {
            CheckArrayLength(numbers.Length);
            WriteNumberBlock(element, numbers);
            return;
        }

        DBusArrayScope scope = BeginArray(element);
        if (array.Packed is string[] strings)
        {
            foreach (string text in strings)
            {
                WriteString(text);
            }
        }
        else if (element == DBusType.DictEntry)
        {
            for (ReadOnlySpan<Variant> rest = array.Items; !rest.IsEmpty; rest = rest[2..])
            {
                WriteFields(rest[..2]);
            }
        }
        else
        {
            foreach (Variant item in array.Items)
            {
                WriteValue(item);
            }
        }

        EndArray(scope);
    }

    private void WriteFields(ReadOnlySpan<Variant> fields)
    {
        BeginStruct();
        foreach (Variant field in fields)
        {
            WriteValue(field);
        }

        EndStruct();
    }

    private void WriteNumberBlock(DBusType element, ReadOnlySpan<byte> bytes)
    {
        DBusArrayScope scope = BeginArray(element);
        WriteBytes(bytes);
        if (_swap)
        {
            WireLayout.SwapBytes(Written[scope.Boundary..], WireLayout.AlignmentOf(element));
        }

        EndArray(scope);
    }

    private void CheckArrayLength(long length)
    {
        if (length > WireLayout.MaxArraySize)
        {
            throw TooLarge("An array must not be longer than 64 MiB.");
        }
    }

    private void Descend(int depthBelow)
    {
        if (++_depth + depthBelow > WireLayout.MaxDepth)
        {
            throw TooLarge("Containers and variants must not nest more than 64 deep.");
        }
    }

    private ArgumentException EmptyVariant() => InvalidValue("A default Variant holds no value, and D-Bus has no null.");
}
