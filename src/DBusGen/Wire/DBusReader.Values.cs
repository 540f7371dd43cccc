using System.Text;
using DBusGen.Validation;

namespace DBusGen;

public ref partial struct DBusReader
{
    // Nested structs take no bytes of their own, so 8 bytes of input can allocate 32 objects. Beyond FreeStructs structs, the input must
    // have BytesPerStruct bytes for each.
    private const int FreeStructs = 1024;
    private const int BytesPerStruct = 4;

    /// <summary>Reads a <c>v</c> and returns the value inside it.</summary>
    public Variant ReadVariant()
    {
        Variant value = ReadValue(BeginVariant());
        EndVariant();
        return value;
    }

    /// <summary>Reads one value of any type.</summary>
    /// <param name="type">A single complete type.</param>
    public Variant ReadValue(Signature type) => ReadValue(TypeNode.Of(type.Value, nameof(type)));

    /// <summary>Validates and moves past a <c>v</c>.</summary>
    public void SkipVariant() => Skip(TypeNode.Of(DBusType.Variant));

    /// <summary>Validates and moves past one value for each complete type of the signature.</summary>
    public void Skip(Signature signature)
    {
        for (ReadOnlySpan<char> rest = signature.Value; !rest.IsEmpty; )
        {
            Skip(NextType(ref rest));
        }
    }

    /// <summary>
    /// Splits off the first type. A header's signature is well-formed but may nest too deep, which is a fault of the body.
    /// </summary>
    internal readonly TypeNode NextType(scoped ref ReadOnlySpan<char> signature)
    {
        int length = SignatureRules.FirstTypeLength(signature);
        Span<byte> bytes = stackalloc byte[length];
        Ascii.FromUtf16(signature[..length], bytes, out _);
        signature = signature[length..];
        return TypeNode.Find(bytes, out string? rule) ?? throw new DBusProtocolException($"invalid signature: {rule}", _position);
    }

    /// <summary>Decodes all that is left. If that fails, no descriptor is left open.</summary>
    internal T ReadAll<T>(CompilerServices.ReadValue<T> read)
    {
        try
        {
            T value = read(ref this);
            ExpectEnd();
            return value;
        }
        catch
        {
            _handles?.Revoke();
            throw;
        }
    }

    /// <summary>Passes over a body that has been decoded elsewhere.</summary>
    internal void SkipToEnd() => _position = _data.Length;

    internal Variant[] ReadValues(Signature signature)
    {
        List<Variant> values = [];
        for (ReadOnlySpan<char> rest = signature.Value; !rest.IsEmpty; )
        {
            values.Add(ReadValue(NextType(ref rest)));
        }

        return [.. values];
    }

    /// <summary>Reads <c>as</c>.</summary>
    internal string[] ReadStrings()
    {
        int count = BeginArray(TypeNode.Of(DBusType.String), out DBusArrayScope scope);
        string[] strings = count == 0 ? [] : new string[count];
        for (int i = 0; i < strings.Length; i++)
        {
            strings[i] = ReadString();
        }

        EndArray(scope);
        return strings;
    }

    internal Variant ReadValue(TypeNode type)
    {
        switch (type.Type)
        {
            case DBusType.String:
                return ReadString();
            case DBusType.ObjectPath:
                return ReadObjectPath();
            case DBusType.Signature:
                return ReadSignature();
            case DBusType.Boolean:
                return ReadBoolean();
            case DBusType.UnixFd:
                int index = ReadHandleIndex();
                return Variant.FromLoan(_handles!.Lend(index));
            case DBusType.Variant:
                return Variant.FromItems(type, [ReadVariant()]);
            case DBusType.Array:
                return ReadArrayValue(type);
            case DBusType.Struct:
                if (++_structsRead > FreeStructs + (_data.Length / BytesPerStruct))
                {
                    throw new DBusException(
                        DBusErrors.LimitsExceeded,
                        $"The message's variants hold more than {FreeStructs} structs, with less than {BytesPerStruct} bytes for each."
                    );
                }

                var fields = new Variant[type.Children.Length];
                ReadFields(type, fields);
                return Variant.FromItems(type, fields);
            default:
                return Variant.FromNumber(
                    type,
                    type.Alignment switch
                    {
                        1 => ReadByte(),
                        2 => ReadUInt16(),
                        4 => ReadUInt32(),
                        _ => ReadUInt64(),
                    }
                );
        }
    }

    internal void Skip(TypeNode type)
    {
        switch (type.Type)
        {
            case DBusType.String:
                ReadStringBytes();
                break;
            case DBusType.ObjectPath:
                ReadPathBytes();
                break;
            case DBusType.Signature:
                ReadSignatureBytes();
                break;
            case DBusType.Boolean:
                ReadBoolean();
                break;
            case DBusType.UnixFd:
                ReadHandleIndex();
                break;
            case DBusType.Variant:
                Skip(BeginVariant());
                EndVariant();
                break;
            case DBusType.Array:
                SkipArray(type.Children[0]);
                break;
            case DBusType.Struct or DBusType.DictEntry:
                BeginStruct();
                foreach (TypeNode field in type.Children)
                {
                    Skip(field);
                }

                EndStruct();
                break;
            default:
                SkipNumber(type.Alignment);
                break;
        }
    }

    /// <summary>Validates an unknown header field, whose descriptor indexes refer to nothing that we use.</summary>
    internal void SkipUnknownField(TypeNode type)
    {
        _ignoresHandles = true;
        Skip(type);
        _ignoresHandles = false;
    }

    private void SkipArray(TypeNode element)
    {
        if (WireLayout.IsNumber(element.Type))
        {
            ReadNumberBlock(element.Alignment);
            return;
        }

        DBusArrayScope scope = EnterArray(element.Alignment);
        while (_position < scope.Boundary)
        {
            Skip(element);
        }

        EndArray(scope);
    }

    private void ReadFields(TypeNode type, scoped Span<Variant> fields)
    {
        BeginStruct();
        for (int i = 0; i < fields.Length; i++)
        {
            fields[i] = ReadValue(type.Children[i]);
        }

        EndStruct();
    }

    private Variant ReadArrayValue(TypeNode type)
    {
        TypeNode element = type.Children[0];
        if (WireLayout.IsNumber(element.Type))
        {
            byte[] numbers = ReadNumberBlock(element.Alignment).ToArray();
            if (_swap)
            {
                WireLayout.SwapBytes(numbers, element.Alignment);
            }

            return Variant.FromPacked(element.Type, numbers);
        }

        return element.Type == DBusType.String
            ? Variant.FromPacked(DBusType.String, ReadStrings())
            : Variant.FromItems(type, ReadItems(element));
    }

    private Variant[] ReadItems(TypeNode element)
    {
        int count = BeginArray(element, out DBusArrayScope scope);
        bool entries = element.Type == DBusType.DictEntry;
        Variant[] items = count == 0 ? [] : new Variant[entries ? count * 2 : count];
        for (int i = 0; i < count; i++)
        {
            if (entries)
            {
                ReadFields(element, items.AsSpan(i * 2, 2));
            }
            else
            {
                items[i] = ReadValue(element);
            }
        }

        EndArray(scope);
        return items;
    }
}
