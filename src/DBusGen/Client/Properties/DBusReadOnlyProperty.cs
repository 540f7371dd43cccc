using System.Diagnostics.CodeAnalysis;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Async access to a proxy's read-only property.</summary>
/// <typeparam name="T">The property's type.</typeparam>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public readonly struct DBusReadOnlyProperty<T>
{
    private readonly RemoteObject _remote;
    private readonly PropertyDescriptor _property;
    private readonly ReadValue<T> _read;

    internal DBusReadOnlyProperty(RemoteObject remote, PropertyDescriptor property, ReadValue<T> read)
    {
        _remote = remote;
        _property = property;
        _read = read;
    }

    private string Subject => $"{_property.Interface}.{_property.Name}";

    /// <summary>Asks the service for the value, whether or not the proxy caches. An optional property that is absent gives null.</summary>
    public Task<T> GetAsync(DBusCallContext call = default)
    {
        try
        {
            return PropertyCalls.GetAsync(_remote, _property, _read, call).AsTask();
        }
        catch (Exception error)
        {
            return Task.FromException<T>(error);
        }
    }

    /// <summary>
    /// Calls back with each new value, and the present one only if the options ask. It is fetched if the service only invalidates it, or
    /// restarts.
    /// </summary>
    /// <param name="callback">Gets the value.</param>
    /// <param name="options">How to queue and deliver.</param>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<DBusSubscription> WatchAsync(
        Action<T> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => WatchAsync(CallbackMailbox.Plain(callback), options, cancellationToken);

    /// <inheritdoc cref="WatchAsync(Action{T}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> WatchAsync(
        Func<T, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        DBusReadOnlyProperty<T> self = this;
        var mailbox = new CallbackMailbox(_remote.Connection.Context, Subject, options, item => callback(self.Decode(item)));
        return PropertyWatch.StartAsync(new DBusSubscription(mailbox), _remote, _property, mailbox, options, cancellationToken);
    }

    /// <summary>
    /// Streams each new value, and the present one only if the options ask. It is fetched if the service only invalidates it, or restarts.
    /// </summary>
    public Task<DBusSubscription<T>> WatchAsync(DBusSubscriptionOptions? options = null, CancellationToken cancellationToken = default)
    {
        var mailbox = new StreamMailbox(_remote.Connection.Context, Subject, options);
        return PropertyWatch.StartAsync(new DBusSubscription<T>(mailbox, Decode), _remote, _property, mailbox, options, cancellationToken);
    }

    /// <inheritdoc cref="WatchAsync(DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<T>> WatchAsync(DBusSubscriptionOptions? options) => WatchAsync(options, CancellationToken.None);

    private T Decode(object item) => PropertyWatch.ValueOf(item).Decode(_property, _read);
}
