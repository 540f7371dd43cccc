namespace DBusGen;

public sealed partial class DBusDaemonProxy
{
    /// <summary>Creates the proxy of a connection's bus.</summary>
    public DBusDaemonProxy(DBusConnection connection)
        : this(connection, StandardNames.Bus, StandardNames.BusPath) { }
}
