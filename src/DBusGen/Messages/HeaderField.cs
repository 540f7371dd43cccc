namespace DBusGen;

/// <summary>The codes of the header fields.</summary>
internal enum HeaderField : byte
{
    Invalid,
    Path,
    Interface,
    Member,
    ErrorName,
    ReplySerial,
    Destination,
    Sender,
    Signature,
    UnixFds,
}
