using System.ComponentModel;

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
        property.Decode(proxy.CacheIfAny?.Get(property) ?? PropertyCalls.Get(proxy.Remote, property), read);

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
    public static async Task<T> GetAllAsync<T>(DBusProxyBase proxy, Func<PropertyBag, T> create, DBusCallContext call) =>
        create(await PropertyCalls.GetAllAsync(proxy.Remote, call).ConfigureAwait(false));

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
