using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A message being written into a pooled buffer. Pass it by reference, and dispose it once.</summary>
internal struct OutgoingMessage : IDisposable
{
    // Only the body tells whether there is a UNIX_FDS field. That field is 8 bytes, so room for it
    // is left before the message, and the fixed header slides there instead of the body moving.
    private const int HandleFieldSize = 8;

    private DBusWriter? _writer;
    private int _bodyStart;
    private bool _isFinished;

    public OutgoingMessage(DBusMessageType type, DBusMessageFlags flags, DBusByteOrder byteOrder)
    {
        _writer = DBusWriter.Rent(byteOrder);
        _writer.WriteUInt64(0);
        _writer.WriteBytes((byte)(byteOrder == DBusByteOrder.LittleEndian ? 'l' : 'B'), (byte)type, (byte)flags, 1);
        _writer.WriteUInt32(0);
        _writer.WriteUInt64(0);
        Start = HandleFieldSize;
    }

    public readonly DBusWriter Writer => _writer ?? FailSent();

    /// <summary>Where the message begins in the writer's buffer.</summary>
    public int Start { get; private set; }

    /// <summary>Borrowed from their owners; the sender duplicates them.</summary>
    public SafeHandle[]? Handles { get; set; }

    public readonly int Length => Writer.Position - Start;

    public readonly ReadOnlySpan<byte> Bytes => Writer.Written[Start..];

    /// <summary>Starts a call or signal from fields encoded ahead of time, ready for its body.</summary>
    public static OutgoingMessage Begin(DBusMessageType type, DBusMessageFlags flags, byte[] objectFields, byte[] memberFields)
    {
        var message = new OutgoingMessage(type, flags, WireLayout.NativeOrder);
        message.AddFields(objectFields);
        message.AddFields(memberFields);
        message.BeginBody();
        return message;
    }

    /// <summary>Takes up a message that was finished earlier, and that lacks only its serial.</summary>
    public static OutgoingMessage FromFinished(ReadOnlySpan<byte> bytes, SafeHandle[]? handles)
    {
        var writer = DBusWriter.Rent(bytes[0] == 'l' ? DBusByteOrder.LittleEndian : DBusByteOrder.BigEndian);
        writer.WriteBytes(bytes);
        return new OutgoingMessage
        {
            _writer = writer,
            _isFinished = true,
            Handles = handles,
        };
    }

    /// <summary>Starts a return or error. The caller adds any further fields and begins the body.</summary>
    public static OutgoingMessage BeginReply(DBusMessageType type, Frame call)
    {
        var message = new OutgoingMessage(type, DBusMessageFlags.NoReplyExpected, WireLayout.NativeOrder);
        HeaderFields.Write(message.Writer, HeaderField.ReplySerial, call.Serial);
        if (!call[HeaderField.Sender].IsEmpty)
        {
            HeaderFields.Begin(message.Writer, HeaderField.Destination);
            message.Writer.WriteText(call[HeaderField.Sender]);
        }

        return message;
    }

    public readonly void AddFields(ReadOnlySpan<byte> encoded)
    {
        if (!encoded.IsEmpty)
        {
            Writer.Align(8);
            Writer.WriteBytes(encoded);
        }
    }

    public readonly void AddFlags(DBusMessageFlags flags) => Writer.AddBits(Start + MessageHeader.FlagsOffset, (byte)flags);

    public void BeginBody()
    {
        Writer.PatchUInt32(Start + MessageHeader.FieldsLengthOffset, (uint)FieldsLength(Writer.Position));
        Writer.Align(8);
        Writer.MayBorrow = true;
        _bodyStart = Writer.Position;
    }

    /// <summary>Completes the header, all but the serial.</summary>
    public void Finish(int maxSize)
    {
        if (_isFinished)
        {
            return;
        }

        _isFinished = true;
        DBusWriter writer = Writer;
        writer.PatchUInt32(Start + MessageHeader.BodyLengthOffset, (uint)(writer.Position - _bodyStart));
        Handles ??= writer.GetHandles()?.Handles;
        if (Handles is { Length: > 0 })
        {
            InsertHandleField(Handles.Length);
        }

        if (Length > maxSize)
        {
            throw new DBusException(DBusErrors.LimitsExceeded, $"The message has {Length} bytes, but at most {maxSize} may be sent.");
        }
    }

    public readonly void SetSerial(uint serial) => Writer.PatchUInt32(Start + MessageHeader.SerialOffset, serial);

    public void Dispose()
    {
        _writer?.Recycle();
        _writer = null;
    }

    // Apart from the property, which is then small enough to be inlined.
    private static DBusWriter FailSent() => throw new InvalidOperationException("The message has already been sent.");

    private readonly int FieldsLength(int end)
    {
        int length = end - Start - MessageHeader.FixedSize;
        return length <= WireLayout.MaxArraySize - HandleFieldSize
            ? length
            : throw new DBusException(DBusErrors.LimitsExceeded, "A message's header must not be longer than 64 MiB.");
    }

    private void InsertHandleField(int count)
    {
        Span<byte> bytes = Writer.Written;
        bytes.Slice(HandleFieldSize, MessageHeader.FixedSize).CopyTo(bytes);
        Start = 0;
        uint fieldsLength = new DBusReader(
            bytes[MessageHeader.FieldsLengthOffset..],
            bytes[0] == 'l' ? DBusByteOrder.LittleEndian : DBusByteOrder.BigEndian
        ).ReadUInt32();
        Writer.PatchUInt32(MessageHeader.FieldsLengthOffset, fieldsLength + HandleFieldSize);
        ReadOnlySpan<byte> fieldStart = [(byte)HeaderField.UnixFds, 1, (byte)DBusType.UInt32, 0];
        fieldStart.CopyTo(bytes[MessageHeader.FixedSize..]);
        Writer.PatchUInt32(MessageHeader.FixedSize + fieldStart.Length, (uint)count);
    }
}
