using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using DBusGen.Validation;

namespace DBusGen;

/// <summary>A validated header. Text fields are positions in the message, so parsing allocates nothing.</summary>
internal struct MessageHeader
{
    public const int FixedSize = 16;
    public const int FlagsOffset = 2;
    public const int BodyLengthOffset = 4;
    public const int SerialOffset = 8;
    public const int FieldsLengthOffset = 12;

    private const DBusMessageFlags KnownFlags =
        DBusMessageFlags.NoReplyExpected | DBusMessageFlags.NoAutoStart | DBusMessageFlags.AllowInteractiveAuthorization;

    private TextFields _text;

    public DBusByteOrder ByteOrder { get; private set; }

    public DBusMessageType Type { get; private set; }

    public DBusMessageFlags Flags { get; private set; }

    public uint Serial { get; private set; }

    public uint ReplySerial { get; private set; }

    public uint HandleCount { get; private set; }

    public int BodyStart { get; private set; }

    public static DBusType TypeOf(HeaderField field) => (DBusType)" osssussgu"[(int)field];

    /// <summary>Validates the first 16 bytes and returns the size of the whole message.</summary>
    public static int Measure(ReadOnlySpan<byte> start, int maxSize)
    {
        if (start[0] is not ((byte)'l' or (byte)'B'))
        {
            throw new DBusProtocolException("the byte order mark must be 'l' or 'B'", 0);
        }

        if (start[3] != 1)
        {
            throw new DBusProtocolException("the protocol version must be 1", 3);
        }

        long fields = ReadLength(start, FieldsLengthOffset);
        if (fields > WireLayout.MaxArraySize)
        {
            throw new DBusProtocolException("the header's array must not be longer than 64 MiB", FieldsLengthOffset);
        }

        long size = FixedSize + WireLayout.Align((int)fields, 8) + ReadLength(start, BodyLengthOffset);
        return size <= maxSize
            ? (int)size
            : throw new DBusProtocolException(
                $"a message must not be longer than {maxSize} bytes, but this one declares {size}",
                BodyLengthOffset
            );
    }

    /// <summary>Parses a whole message that <see cref="Measure"/> accepted.</summary>
    public void Parse(ReadOnlySpan<byte> message, RecentFields? recent)
    {
        this = default;
        ByteOrder = message[0] == 'l' ? DBusByteOrder.LittleEndian : DBusByteOrder.BigEndian;
        Type = message[1] != 0 ? (DBusMessageType)message[1] : throw new DBusProtocolException("the message type must not be 0", 1);
        Flags = (DBusMessageFlags)message[FlagsOffset] & KnownFlags;
        BodyStart = message.Length - (int)ReadLength(message, BodyLengthOffset);

        var reader = new DBusReader(message[..BodyStart], SerialOffset, ByteOrder, null);
        Serial = reader.ReadUInt32();
        if (Serial == 0)
        {
            throw new DBusProtocolException("the serial must not be 0", SerialOffset);
        }

        int seen = 0;
        recent = ByteOrder == WireLayout.NativeOrder ? recent : null;
        DBusArrayScope fields = reader.EnterArray(8);
        while (reader.Position < fields.Boundary)
        {
            reader.Align(8);
            if (recent is null || !TryReadUsualField(ref reader, ref seen, recent))
            {
                ReadField(ref reader, ref seen, recent);
            }
        }

        reader.EndArray(fields);
        reader.Align(8);
        RequireFields(seen);
    }

    public readonly int LengthOf(HeaderField field) => _text[(int)field].Length;

    /// <summary>The bytes of a text field; empty if it is absent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> message, HeaderField field)
    {
        (int start, int length) = _text[(int)field];
        return message.Slice(start, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long ReadLength(ReadOnlySpan<byte> message, int offset) =>
        message[0] == 'l'
            ? BinaryPrimitives.ReadUInt32LittleEndian(message[offset..])
            : BinaryPrimitives.ReadUInt32BigEndian(message[offset..]);

    private static string NameOf(HeaderField field) =>
        field switch
        {
            HeaderField.Path => "PATH",
            HeaderField.Interface => "INTERFACE",
            HeaderField.Member => "MEMBER",
            HeaderField.ErrorName => "ERROR_NAME",
            HeaderField.ReplySerial => "REPLY_SERIAL",
            HeaderField.Destination => "DESTINATION",
            HeaderField.Sender => "SENDER",
            HeaderField.Signature => "SIGNATURE",
            _ => "UNIX_FDS",
        };

    [SkipLocalsInit]
    private static string? CheckName(HeaderField field, ReadOnlySpan<byte> bytes)
    {
        // One more than the limit, so that a longer name is still refused as too long.
        Span<char> buffer = stackalloc char[NameRules.MaxLength + 1];
        ReadOnlySpan<char> name = buffer[..Encoding.Latin1.GetChars(bytes[..Math.Min(bytes.Length, buffer.Length)], buffer)];
        return field switch
        {
            HeaderField.Member => NameRules.CheckMember(name),

            HeaderField.Destination => CheckDestination(name),
            HeaderField.Sender => NameRules.CheckBusName(name),
            HeaderField.Interface when name is StandardNames.LocalInterface => "the Local interface is reserved",
            _ => NameRules.CheckInterface(name),
        };
    }

    private static string? CheckDestination(ReadOnlySpan<char> name)
    {
        if (NameRules.CheckBusName(name) is not { } rule)
        {
            return null;
        }

        // dbus-daemon takes a unique name whatever its elements, and shows such a message to its monitors.
        bool isUniqueName = name is [':', ..] && name.Length <= NameRules.MaxLength && !name.ContainsAnyExceptInRange('!', '~');
        return isUniqueName ? null : rule;
    }

    /// <summary>Reads a field that is valid at a glance: a recent one, or a reply's serial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadUsualField(ref DBusReader reader, ref int seen, RecentFields recent)
    {
        // A field's code and type take four bytes, and then comes its value.
        const int ValueOffset = 4;

        ReadOnlySpan<byte> rest = reader.Rest;
        int size = recent.Recognize(rest);
        if (size > 0 && (seen & (1 << rest[0])) == 0)
        {
            int textOffset = ValueOffset + (rest[0] == (byte)HeaderField.Signature ? sizeof(byte) : sizeof(uint));
            _text[rest[0]] = (reader.Position + textOffset, size - textOffset - 1);
        }
        else if (rest is [(byte)HeaderField.ReplySerial, 1, (byte)'u', 0, _, _, _, _, ..] && ReplySerial == 0)
        {
            ReplySerial = MemoryMarshal.Read<uint>(rest[ValueOffset..]);
            size = ReplySerial == 0 ? 0 : ValueOffset + sizeof(uint);
        }
        else
        {
            size = 0;
        }

        if (size == 0)
        {
            return false;
        }

        seen |= 1 << rest[0];
        reader.SkipValid(size);
        return true;
    }

    private void ReadField(ref DBusReader reader, ref int seen, RecentFields? recent)
    {
        ReadOnlySpan<byte> rest = reader.Rest;
        reader.BeginStruct();
        int offset = reader.Position;
        var field = (HeaderField)reader.ReadByte();
        TypeNode type = reader.BeginVariant();
        if (field > HeaderField.UnixFds)
        {
            reader.SkipUnknownField(type);
        }
        else if (field == HeaderField.Invalid)
        {
            throw new DBusProtocolException("a header field's code must not be 0", offset);
        }
        else if (type.Type != TypeOf(field))
        {
            throw new DBusProtocolException(
                $"the {NameOf(field)} field must have the type '{(char)TypeOf(field)}', not '{type.Text}'",
                offset
            );
        }
        else if ((seen & (1 << (int)field)) != 0)
        {
            throw new DBusProtocolException($"the {NameOf(field)} field must not be repeated", offset);
        }
        else
        {
            seen |= 1 << (int)field;
            ReadKnownField(ref reader, field, offset);
            if (type.Type != DBusType.UInt32)
            {
                recent?.Keep(rest[..(reader.Position - offset)]);
            }
        }

        reader.EndVariant();
        reader.EndStruct();
    }

    private void ReadKnownField(ref DBusReader reader, HeaderField field, int offset)
    {
        ReadOnlySpan<byte> text;
        string? rule = null;
        switch (field)
        {
            case HeaderField.ReplySerial:
                ReplySerial = reader.ReadUInt32() is > 0 and var serial
                    ? serial
                    : throw new DBusProtocolException("the REPLY_SERIAL field must not be 0", offset);
                return;
            case HeaderField.UnixFds:
                HandleCount = reader.ReadUInt32();
                return;
            case HeaderField.Signature:
                // dbus-daemon forwards signatures that nest deeper than allowed, so closing for one would let any caller disconnect us.
                text = reader.ReadSignatureBytes(checkDepth: false);
                break;
            case HeaderField.Path:
                text = reader.ReadPathBytes();
                rule = Ascii.Equals(text, StandardNames.LocalPath) ? "the Local path is reserved" : null;
                break;
            default:
                text = reader.ReadUncheckedText();
                rule = CheckName(field, text);
                break;
        }

        _text[(int)field] = rule is null
            ? (reader.Position - text.Length - 1, text.Length)
            : throw reader.InvalidText($"{NameOf(field)} field", rule, text);
    }

    private readonly void RequireFields(int seen)
    {
        ReadOnlySpan<HeaderField> required = Type switch
        {
            DBusMessageType.MethodCall => [HeaderField.Path, HeaderField.Member],
            DBusMessageType.MethodReturn => [HeaderField.ReplySerial],
            DBusMessageType.Error => [HeaderField.ErrorName, HeaderField.ReplySerial],
            DBusMessageType.Signal => [HeaderField.Path, HeaderField.Interface, HeaderField.Member],
            _ => [],
        };
        foreach (HeaderField field in required)
        {
            if ((seen & (1 << (int)field)) == 0)
            {
                throw new DBusProtocolException($"this type of message requires the {NameOf(field)} field", FieldsLengthOffset);
            }
        }
    }

    [InlineArray((int)HeaderField.Signature + 1)]
    private struct TextFields
    {
        private (int Start, int Length) _first;
    }
}
