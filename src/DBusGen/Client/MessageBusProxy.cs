namespace DBusGen;

public sealed partial class MessageBusProxy
{
    /// <summary>Creates the proxy of a connection's bus.</summary>
    public MessageBusProxy(DBusConnection connection)
        : this(connection, StandardNames.Bus, StandardNames.BusPath)
    {
    }
}
