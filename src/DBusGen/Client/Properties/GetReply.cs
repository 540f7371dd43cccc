using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Finds a property's value in the answer to <c>Get</c>, in the forms that real services give it.</summary>
internal sealed class GetReply(PropertyDescriptor property) : IReplyReader
{
    public static GetReply For(PropertyDescriptor property)
    {
        property.ReplyReader ??= new GetReply(property);
        return (GetReply)property.ReplyReader;
    }

    /// <summary>
    /// BlueZ and GDBus answer <c>InvalidArgs</c>, and some services put <c>UnknownProperty</c> under a name of their own.
    /// </summary>
    public static bool MeansAbsent(string? errorName) =>
        errorName == DBusErrors.InvalidArgs || errorName?.EndsWith(".UnknownProperty", StringComparison.Ordinal) == true;

    /// <summary>Some services leave out the variant around the value.</summary>
    public bool HasValue(Frame reply) =>
        reply.Type == DBusMessageType.MethodReturn && (IsWrapped(reply) || reply.Has(HeaderField.Signature, property.Signature));

    /// <summary>Reads the value as it came, whatever its type.</summary>
    public ReceivedProperty ReadAsSent(Frame reply)
    {
        DBusReader reader = reply.OpenBody();
        PropertyValue value = IsWrapped(reply) ? PropertyValue.Read(ref reader) : new(reader.ReadValue(property.Type), reply.Body.Length);
        reader.ExpectEnd();
        return new ReceivedProperty(property.Name, value);
    }

    public bool Takes(Frame reply) => HasValue(reply) || (property.IsOptional && MeansAbsent(reply.Text(HeaderField.ErrorName)));

    public bool TryOpen(Frame reply, out DBusReader reader)
    {
        reader = reply.OpenBody();
        if (reply.Type == DBusMessageType.Error)
        {
            return false;
        }

        if (IsWrapped(reply))
        {
            property.EnterValue(ref reader);
        }

        return true;
    }

    private static bool IsWrapped(Frame reply) => reply.Has(HeaderField.Signature, "v");
}
