using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// A signal of a proxy. Once subscribing completes, the bus has the match rule and nothing later is missed.
/// Only what the service's current owner sends is delivered. A token cancels subscribing, not the subscription.
/// </summary>
/// <typeparam name="T">The signal's argument, or a tuple of them.</typeparam>
public readonly struct DBusSignal<T>
{
    private readonly SignalSource _source;
    private readonly ReadValue<T> _read;

    internal DBusSignal(SignalSource source, ReadValue<T> read) => (_source, _read) = (source, read);

    /// <summary>Calls back for each signal, in wire order.</summary>
    public Task<DBusSubscription> SubscribeAsync(
        Action<T> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        ReadValue<T> read = _read;
        return _source.SubscribeAsync(null, frame => Deliver(frame, read, callback), options, cancellationToken);
    }

    /// <summary>
    /// Calls back for each signal. The next callback starts when this one first awaits; to finish one before the next, read a stream.
    /// </summary>
    public Task<DBusSubscription> SubscribeAsync(
        Func<T, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        (SignalSource source, ReadValue<T> read) = (_source, _read);
        return _source.SubscribeAsync(
            null,
            frame =>
            {
                T value = frame.Read(read, out HandleSet? loans);
                _ = source.FollowAsync(() => callback(value), loans);
            },
            options,
            cancellationToken
        );
    }

    /// <summary>Streams the signals.</summary>
    public Task<DBusSubscription<T>> SubscribeAsync(DBusSubscriptionOptions? options = null, CancellationToken cancellationToken = default)
    {
        ReadValue<T> read = _read;
        return _source.StreamAsync(null, frame => frame.Read(read, out _), options, cancellationToken);
    }

    /// <summary>Calls back for this signal from any of the service's objects at or below <paramref name="root"/>.</summary>
    public Task<DBusSubscription> SubscribeTreeAsync(
        ObjectPath root,
        Action<DBusSignalEvent<T>> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        ReadValue<T> read = _read;
        return _source.SubscribeAsync(
            root,
            frame => Deliver(frame, read, value => callback(new(frame.Path, value))),
            options,
            cancellationToken
        );
    }

    /// <summary>Streams this signal from any of the service's objects at or below <paramref name="root"/>.</summary>
    public Task<DBusSubscription<DBusSignalEvent<T>>> SubscribeTreeAsync(
        ObjectPath root,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ReadValue<T> read = _read;
        return _source.StreamAsync(root, frame => new DBusSignalEvent<T>(frame.Path, frame.Read(read, out _)), options, cancellationToken);
    }

    private static void Deliver(Frame frame, ReadValue<T> read, Action<T> callback)
    {
        T value = frame.Read(read, out HandleSet? loans);
        try
        {
            callback(value);
        }
        finally
        {
            loans?.EndLoans();
        }
    }
}
