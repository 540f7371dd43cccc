namespace DBusGen;

/// <summary>What every generated proxy offers to generic code, such as an object view or a dependency container.</summary>
/// <typeparam name="TSelf">The proxy.</typeparam>
public interface IDBusProxy<TSelf>
    where TSelf : DBusProxyBase, IDBusProxy<TSelf>
{
    /// <summary>The D-Bus interface's name.</summary>
    static abstract string InterfaceName { get; }

    /// <summary>Creates a proxy.</summary>
    static abstract TSelf Create(DBusConnection connection, string? destination, ObjectPath path);
}
