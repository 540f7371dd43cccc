using System.Text;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Converts between error messages and exceptions.</summary>
internal static class ErrorReply
{
    // Keeps an error that quotes a huge argument sendable on any bus.
    private const int MaxMessageLength = 64 << 10;

    public static Exception ToException(Frame error, ErrorMap? map)
    {
        Signature signature = error.Signature;
        Variant[] body = error.Read((ref reader) => reader.ReadValues(signature), out _);
        string name = error.Text(HeaderField.ErrorName)!;
        bool hasMessage = body is [{ Type: DBusType.String }, ..];
        string message = hasMessage ? body[0].GetString() : name;
        bool hasServiceLeft = name == DBusErrors.NoReply && error.Has(HeaderField.Sender, StandardNames.Bus);
        return map?.CreateException(name, message)
            ?? new DBusException(name, message)
            {
                ExtraBody = hasMessage ? body[1..] : body,
                NoReplyReason = hasServiceLeft ? DBusNoReplyReason.ServiceLeft : null,
            };
    }

    /// <summary>Tells a caller that its reply could not be sent.</summary>
    public static void TrySendInPlaceOf(IMessageChannel link, Frame reply, DBusException cause)
    {
        var message = new OutgoingMessage(DBusMessageType.Error, DBusMessageFlags.NoReplyExpected, WireLayout.NativeOrder);
        try
        {
            HeaderFields.Write(message.Writer, HeaderField.ReplySerial, reply.ReplySerial);
            HeaderFields.Write(message.Writer, HeaderField.Destination, reply.Text(HeaderField.Destination));
            HeaderFields.Write(message.Writer, HeaderField.ErrorName, cause.ErrorName);
            HeaderFields.Write(message.Writer, HeaderField.Signature, "s");
            message.BeginBody();
            message.Writer.WriteString(cause.Message);
            link.Send(ref message, SendMode.Urgent);
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            // The loss has been reported, and the caller will time out.
        }
        finally
        {
            message.Dispose();
        }
    }

    public static void Send(
        IMessageChannel link,
        Frame call,
        SendMode mode,
        string errorName,
        string text,
        IReadOnlyList<Variant>? extraBody = null
    )
    {
        if ((call.Flags & DBusMessageFlags.NoReplyExpected) != 0)
        {
            return;
        }

        // An exception's text can hold anything; a round trip through UTF-8 replaces halves of surrogate pairs.
        string sendable = Encoding
            .UTF8.GetString(Encoding.UTF8.GetBytes(text[..Math.Min(text.Length, MaxMessageLength)]))
            .Replace('\0', '\uFFFD');
        Variant[] body = [sendable, .. extraBody ?? []];
        OutgoingMessage message = OutgoingMessage.BeginReply(DBusMessageType.Error, call);
        try
        {
            HeaderFields.Write(message.Writer, HeaderField.ErrorName, errorName);
            HeaderFields.Write(message.Writer, HeaderField.Signature, new Signature(Variant.SignatureOf(body)).Value);
            message.BeginBody();
            Array.ForEach(body, message.Writer.WriteValue);
            link.Send(ref message, mode);
        }
        finally
        {
            message.Dispose();
        }
    }
}
