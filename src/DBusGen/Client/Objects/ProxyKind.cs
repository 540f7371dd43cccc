namespace DBusGen;

/// <summary>A proxy class, for code that is not generic.</summary>
internal sealed class ProxyKind(string interfaceName, Func<DBusConnection, string?, ObjectPath, DBusProxyBase> create)
{
    public string Interface { get; } = interfaceName;

    public static ProxyKind Of<TProxy>()
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> => Instance<TProxy>.Kind;

    /// <summary>Gives the kind of proxy whose properties a snapshot has.</summary>
    public static ProxyKind OfSnapshot<TSnapshot>(RemoteObject manager)
        where TSnapshot : class, IDBusSnapshot<TSnapshot>
    {
        DBusProxyBase sample = TSnapshot.CreateProxy(manager.Connection, manager.Destination, manager.Path);
        return new ProxyKind(sample.Remote.Contract.Interfaces[0], TSnapshot.CreateProxy);
    }

    public DBusProxyBase Create(RemoteObject manager, ObjectPath path) => create(manager.Connection, manager.Destination, path);

    private static class Instance<TProxy>
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        public static readonly ProxyKind Kind = new(TProxy.InterfaceName, static (connection, destination, path) =>
            TProxy.Create(connection, destination, path)
        );
    }
}
