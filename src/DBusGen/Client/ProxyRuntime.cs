using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace DBusGen.CompilerServices;

/// <summary>
/// For generated code: what a proxy's members do. They live here so that a proxy inherits no name that a D-Bus member might want.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ProxyRuntime
{
    /// <summary>Starts writing a call.</summary>
    public static OutgoingCall BeginCall(DBusProxyBase proxy, MethodDescriptor method, DBusCallContext call) =>
        proxy.Remote.BeginCall(method, call);

    /// <summary>Reads a property from the cache, or else with a blocking call.</summary>
    public static T GetProperty<T>(DBusProxyBase proxy, PropertyDescriptor property, ReadValue<T> read) =>
        proxy.CacheIfAny is { } cache ? cache.Get(property, read) : PropertyCalls.Get(proxy.Remote, property, read);

    /// <summary>Writes a property with a blocking call.</summary>
    public static void SetProperty<T>(DBusProxyBase proxy, PropertyDescriptor property, T value, WriteValue<T> write)
    {
        using OutgoingCall request = PropertyCalls.BeginSet(proxy.Remote, property, default);
        write(request.Writer, value);
        request.Call();
    }

    /// <summary>Gives async access to a property.</summary>
    public static DBusProperty<T> Property<T>(DBusProxyBase proxy, PropertyDescriptor property, ReadValue<T> read, WriteValue<T> write) =>
        new(ReadOnlyProperty(proxy, property, read), WriteOnlyProperty(proxy, property, write));

    /// <summary>Gives async access to a read-only property.</summary>
    public static DBusReadOnlyProperty<T> ReadOnlyProperty<T>(DBusProxyBase proxy, PropertyDescriptor property, ReadValue<T> read) =>
        new(proxy.Remote, property, read);

    /// <summary>Gives async access to a write-only property.</summary>
    public static DBusWriteOnlyProperty<T> WriteOnlyProperty<T>(DBusProxyBase proxy, PropertyDescriptor property, WriteValue<T> write) =>
        new(proxy.Remote, property, write);

    /// <summary>Reads all properties, of inherited interfaces too.</summary>
    public static Task<T> GetAllAsync<T>(DBusProxyBase proxy, Func<PropertyBag, T> create, DBusCallContext call) =>
        PropertyCalls.GetAllAsync(proxy, create, call);

    /// <summary>Streams snapshots of all properties.</summary>
    public static Task<DBusStateWatch<T>> WatchAllAsync<T>(
        DBusProxyBase proxy,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    )
        where T : class, IDBusSnapshot<T> =>
        DBusStateWatch<T>.StartAsync(
            proxy.Remote,
            mailbox => SnapshotSource.Watch(proxy, mailbox),
            static item => ((RawSnapshot)item).Decode<T>(),
            options,
            cancellationToken
        );

    /// <summary>Gives the proxy of another object of the same service, with the same defaults.</summary>
    public static TProxy Open<TProxy>(DBusProxyBase proxy, ObjectPath path)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> =>
        proxy.Connection.CreateProxy<TProxy>(proxy.Destination, path, proxy.CallDefaults);

    /// <summary>Like <see cref="Open"/>, but gives null for the path <c>/</c>, by which a property says that there is no object.</summary>
    public static TProxy? OpenIfAny<TProxy>(DBusProxyBase proxy, ObjectPath? path)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> => path is { Value: not "/" } named ? Open<TProxy>(proxy, named) : null;

    /// <summary>Gives the proxies of other objects of the same service.</summary>
    [return: NotNullIfNotNull(nameof(paths))]
    public static TProxy[]? OpenAll<TProxy>(DBusProxyBase proxy, ObjectPath[]? paths)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> =>
        paths is null ? null : Array.ConvertAll(paths, path => Open<TProxy>(proxy, path));

    /// <summary>The reverse of <see cref="OpenIfAny"/>.</summary>
    public static ObjectPath PathOf(DBusProxyBase? proxy) => proxy?.Path ?? ObjectPath.Root;

    /// <summary>The reverse of <see cref="OpenAll"/>.</summary>
    public static ObjectPath[]? PathsOf(DBusProxyBase[]? proxies) => proxies is null ? null : Array.ConvertAll(proxies, PathOf);

    /// <summary>Gives access to a signal with no argument.</summary>
    public static DBusSignal Signal(DBusProxyBase proxy, SignalDescriptor signal) => new(new SignalSource(proxy.Remote, signal));

    /// <summary>Gives access to a signal.</summary>
    public static DBusSignal<T> Signal<T>(DBusProxyBase proxy, SignalDescriptor signal, ReadValue<T> read) =>
        new(new SignalSource(proxy.Remote, signal), read);

    /// <summary>Adds a handler to a signal's C# event.</summary>
    public static void AddHandler(DBusProxyBase proxy, SignalDescriptor signal, Delegate? handler, InvokeHandler raise) =>
        proxy.Events.Add(signal, handler, raise);

    /// <summary>Removes a handler from a signal's C# event.</summary>
    public static void RemoveHandler(DBusProxyBase proxy, SignalDescriptor signal, Delegate? handler) =>
        proxy.Events.Remove(signal, handler);
}
