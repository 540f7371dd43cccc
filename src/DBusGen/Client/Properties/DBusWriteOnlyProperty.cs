using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Async access to a proxy's write-only property.</summary>
/// <typeparam name="T">The property's type.</typeparam>
public readonly struct DBusWriteOnlyProperty<T>
{
    private readonly RemoteObject _remote;
    private readonly PropertyDescriptor _property;
    private readonly WriteValue<T> _write;

    internal DBusWriteOnlyProperty(RemoteObject remote, PropertyDescriptor property, WriteValue<T> write)
    {
        _remote = remote;
        _property = property;
        _write = write;
    }

    /// <summary>Asks the service to set the value.</summary>
    public Task SetAsync(T value, DBusCallContext call = default)
    {
        using OutgoingCall request = PropertyCalls.BeginSet(_remote, _property, call);
        _write(request.Writer, value);
        return request.CallAsync().AsTask();
    }
}
