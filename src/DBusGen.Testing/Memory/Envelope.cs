namespace DBusGen.Testing.Memory;

/// <summary>
/// A message inside the bus. It is counted by references: until the last is released, its descriptors stay open, and its bytes count
/// against its sender.
/// </summary>
internal sealed class Envelope
{
    private int _references = 1;

    /// <param name="message">The message, with its sender and serial.</param>
    /// <param name="origin">Null for one of the bus's own.</param>
    public Envelope(DBusMessage message, Peer? origin)
    {
        Message = message;
        Origin = origin;
        Bytes = message.Serialize(message.Serial);
        origin?.Transport.CountSent(Bytes.Length);
    }

    public DBusMessage Message { get; }

    public Peer? Origin { get; }

    public byte[] Bytes { get; }

    public bool WantsReply => Message.Type == DBusMessageType.MethodCall && !Message.Flags.HasFlag(DBusMessageFlags.NoReplyExpected);

    /// <summary>Gives the message with descriptors of its own, for somebody who keeps it.</summary>
    public DBusMessage CopyMessage()
    {
        if (Message.Handles.Count == 0)
        {
            return Message;
        }

        using var parser = new DBusMessageParser();
        parser.Feed(Bytes, Descriptors.DuplicateAll(Message.Handles));
        parser.TryRead(out DBusMessage? copy);
        return copy!;
    }

    public void Retain() => Interlocked.Increment(ref _references);

    public void Release()
    {
        if (Interlocked.Decrement(ref _references) == 0)
        {
            Message.Dispose();
            Origin?.Transport.CountSent(-Bytes.Length);
        }
    }
}
