namespace DBusGen;

/// <summary>
/// Sends the probes past the outbox and with no pending call, so any lock may be held. On a link that can no longer send, it does nothing
/// and gives the serial zero, which no reply has.
/// </summary>
internal sealed class BusProbe(SendQueue sender, ICallChannel link) : IBusProbe
{
    public uint AskWhetherOwned(string name) => Ask("NameHasOwner", name);

    public uint AskForOwner(string name) => Ask("GetNameOwner", name);

    public uint Ping(string destination) => Ping(destination, ObjectPath.Root);

    public uint PingItself(ObjectPath path) => Ping(link.UniqueName, path);

    public void AnswerOwnPing(uint serial)
    {
        var reply = new OutgoingMessage(DBusMessageType.MethodReturn, DBusMessageFlags.NoReplyExpected, WireLayout.NativeOrder);
        HeaderFields.Write(reply.Writer, HeaderField.ReplySerial, serial);
        HeaderFields.Write(reply.Writer, HeaderField.Destination, link.UniqueName);
        reply.BeginBody();
        Send(ref reply);
    }

    private uint Ask(string member, string name)
    {
        OutgoingMessage question = BusCalls.Begin(StandardNames.Bus, member, DBusMessageFlags.None, [name]);
        return Send(ref question);
    }

    private uint Ping(string? destination, ObjectPath path)
    {
        var ping = OutgoingMessage.Begin(
            DBusMessageType.MethodCall,
            DBusMessageFlags.None,
            HeaderFields.ForObject(destination, path),
            HeaderFields.ForMember(StandardNames.Peer, "Ping", "")
        );
        return Send(ref ping);
    }

    private uint Send(ref OutgoingMessage message)
    {
        try
        {
            return sender.Send(ref message, SendMode.Always);
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            return 0;
        }
        finally
        {
            message.Dispose();
        }
    }
}
