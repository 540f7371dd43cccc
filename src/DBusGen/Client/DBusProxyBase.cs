using System.ComponentModel;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// The base of generated proxies. A proxy is cheap, holds nothing on the bus until it subscribes or caches, and is safe on any thread.
/// </summary>
public abstract class DBusProxyBase : INotifyPropertyChanged
{
    private PropertyCache? _cache;

    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected DBusProxyBase(DBusConnection connection, string? destination, ObjectPath path, Contract contract) =>
        Remote = new RemoteObject(connection, destination, path, contract);

    /// <summary>Raised, with the C# name, when the service announces a change or a cache reloads. The cache is updated first.</summary>
    public event PropertyChangedEventHandler? PropertyChanged
    {
        add => Cache.AddHandler(value);
        remove => Cache.RemoveHandler(value);
    }

    /// <summary>The connection.</summary>
    public DBusConnection Connection => Remote.Connection;

    /// <summary>The service's bus name; it may be null peer-to-peer.</summary>
    public string? Destination => Remote.Destination;

    /// <summary>The object.</summary>
    public ObjectPath Path => Remote.Path;

    /// <summary>The timeout and token of calls that give none, and flags to add to every call.</summary>
    public DBusCallContext CallDefaults
    {
        get => Remote.Defaults;
        init => Remote.Defaults = value;
    }

    internal RemoteObject Remote { get; }

    internal PropertyCache Cache => _cache ?? Interlocked.CompareExchange(ref _cache, new PropertyCache(this), null) ?? _cache;

    internal PropertyCache? CacheIfAny => _cache;

    internal ProxyEvents Events => field ?? Interlocked.CompareExchange(ref field, new ProxyEvents(this), null) ?? field;

    /// <summary>
    /// Loads the properties into a cache that follows the service, through restarts too, and from which the getters then answer.
    /// </summary>
    /// <returns>Dispose it to stop caching. Otherwise the cache lasts as long as the connection.</returns>
    public Task<DBusRegistration> CachePropertiesAsync(DBusCallContext call = default) => Cache.HoldAsync(call);

    /// <summary>Names the interface, the object and the service.</summary>
    public override string ToString() => $"{Remote.Contract.Interfaces[0]} at {Path}{(Destination is null ? "" : $" of {Destination}")}";
}
