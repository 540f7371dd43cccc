using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>The validated body of a <see cref="DBusMessage"/>, shared by its copies.</summary>
internal sealed class MessageBody(Signature signature, byte[] bytes, DBusByteOrder byteOrder, HandleSet? handles)
{
    public static MessageBody Empty { get; } = new(default, [], DBusByteOrder.LittleEndian, null);

    public Signature Signature { get; } = signature;

    public HandleSet? Handles { get; } = handles;

    public static MessageBody Write(Signature signature, DBusByteOrder byteOrder, Action<DBusWriter> write)
    {
        var writer = new DBusWriter(byteOrder);
        write(writer);
        var body = new MessageBody(signature, writer.ToArray(), byteOrder, writer.GetHandles());
        BufferPool.Return(writer.DetachBuffer());
        try
        {
            DBusReader reader = body.Open();
            reader.Skip(signature);
            reader.ExpectEnd();
            return body;
        }
        catch (DBusProtocolException error)
        {
            throw new ArgumentException(
                $"What was written does not fit the signature '{signature}': {error.Rule} (byte {error.Offset}).",
                nameof(write),
                error
            );
        }
    }

    public static MessageBody Copy(Frame frame)
    {
        frame.ValidateBody();
        HandleSet? handles = frame.Handles is { } received ? new HandleSet(Descriptors.DuplicateAll(received.Handles)) : null;
        return new(frame.Signature, frame.Body.ToArray(), frame.ByteOrder, handles);
    }

    public DBusReader Open() => new(bytes, 0, byteOrder, Handles);

    /// <summary>Reads the values over the body's own descriptors, for callers that do not hand them on.</summary>
    public Variant[] Peek() => new DBusReader(bytes, 0, byteOrder, Borrow()).ReadValues(Signature);

    /// <summary>Appends the body and returns the descriptors that its indexes refer to.</summary>
    public SafeHandle[]? CopyTo(DBusWriter writer, DBusByteOrder targetOrder)
    {
        if (targetOrder == byteOrder)
        {
            writer.WriteBytes(bytes);
        }
        else
        {
            writer.UseHandles(Handles?.Handles ?? []);
            Array.ForEach(Peek(), writer.WriteValue);
        }

        return Handles?.Handles;
    }

    private HandleSet? Borrow() =>
        Handles is null ? null : new HandleSet(Array.ConvertAll(Handles.Handles, static handle => new HandleLoan(handle)));
}
