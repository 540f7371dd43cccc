using System.ComponentModel;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>What every generated <c>PropertySnapshot</c> offers to generic code, such as an object view.</summary>
/// <typeparam name="TSelf">The snapshot.</typeparam>
public interface IDBusSnapshot<TSelf>
    where TSelf : class, IDBusSnapshot<TSelf>
{
    /// <summary>For generated code: creates the proxy whose properties these are.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    static abstract DBusProxyBase CreateProxy(DBusConnection connection, string? destination, ObjectPath path);

    /// <summary>For generated code: decodes the properties.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    static abstract TSelf Create(PropertyBag bag);
}
