namespace DBusGen;

/// <summary>Names that the specification defines.</summary>
internal static class StandardNames
{
    public const string Bus = "org.freedesktop.DBus";
    public const string BusPath = "/org/freedesktop/DBus";
    public const string Peer = Bus + ".Peer";
    public const string Introspectable = Bus + ".Introspectable";
    public const string Properties = Bus + ".Properties";
    public const string ObjectManager = Bus + ".ObjectManager";
    public const string Monitoring = Bus + ".Monitoring";

    // Reserved for messages that a library makes up locally; a bus drops whoever sends them.
    public const string LocalInterface = Bus + ".Local";
    public const string LocalPath = BusPath + "/Local";

    /// <summary>Whether the name is its own owner, so that it appears as the sender of what it sends.</summary>
    public static bool IsFixed(string busName) => busName[0] == ':' || busName == Bus;

    public static ObjectPath RequireSendable(ObjectPath path, string parameter) =>
        path.Value != LocalPath ? path : throw new ArgumentException($"The path {LocalPath} is reserved and must not be sent.", parameter);

    public static string RequireSendable(string interfaceName, string parameter) =>
        DBusNames.RequireInterface(interfaceName, parameter) != LocalInterface
            ? interfaceName
            : throw new ArgumentException($"The interface {LocalInterface} is reserved and must not be sent.", parameter);
}
