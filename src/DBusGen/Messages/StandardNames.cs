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

    // Reserved for messages that a library makes up locally; a bus drops whoever sends them. dbus-daemon compares only the beginning.
    public const string LocalInterface = Bus + ".Local";
    public const string LocalPath = BusPath + "/Local";

    /// <summary>Whether the name is its own owner, so that it appears as the sender of what it sends.</summary>
    public static bool IsFixed(string busName) => busName[0] == ':' || busName == Bus;

    public static bool IsSendable(string path) => !path.StartsWith(LocalPath, StringComparison.Ordinal);

    public static ObjectPath RequireSendable(ObjectPath path, string parameter) =>
        IsSendable(path.Value)
            ? path
            : throw new ArgumentException($"Paths that begin with {LocalPath} are reserved and must not be sent.", parameter);

    public static string RequireSendable(string interfaceName, string parameter) =>
        !DBusNames.RequireInterface(interfaceName, parameter).StartsWith(LocalInterface, StringComparison.Ordinal)
            ? interfaceName
            : throw new ArgumentException($"Interfaces that begin with {LocalInterface} are reserved and must not be sent.", parameter);
}
