namespace DBusGen.Desktop;

internal static class LooseSignals
{
    /// <summary>Matches one of the object's signals, whatever its arguments are.</summary>
    public static DBusMatchRule MatchSignal(this DBusProxyBase sender, string interfaceName, string member) =>
        new()
        {
            Type = DBusMessageType.Signal,
            Sender = sender.Destination,
            Path = sender.Path,
            Interface = interfaceName,
            Member = member,
        };
}
