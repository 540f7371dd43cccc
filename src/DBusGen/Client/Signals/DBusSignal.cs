namespace DBusGen;

/// <summary>
/// A signal that has no argument. It behaves as <see cref="DBusSignal{T}"/> does; its streams give the path of the object that emitted it.
/// </summary>
public readonly struct DBusSignal
{
    private readonly SignalSource _source;

    internal DBusSignal(SignalSource source) => _source = source;

    /// <inheritdoc cref="DBusSignal{T}.SubscribeAsync(Action{T}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeAsync(
        Action callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        return Subscribe(null, _ => callback(), options, cancellationToken);
    }

    /// <inheritdoc cref="DBusSignal{T}.SubscribeAsync(Func{T, Task}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeAsync(
        Func<Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        SignalSource source = _source;
        return Subscribe(null, path => _ = source.FollowAsync(callback, null), options, cancellationToken);
    }

    /// <inheritdoc cref="DBusSignal{T}.SubscribeAsync(DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<ObjectPath>> SubscribeAsync(
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => _source.StreamAsync(null, Emitter, options, cancellationToken);

    /// <inheritdoc cref="DBusSignal{T}.SubscribeTreeAsync(ObjectPath, Action{DBusSignalEvent{T}}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeTreeAsync(
        ObjectPath root,
        Action<ObjectPath> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Subscribe(root, callback ?? throw new ArgumentNullException(nameof(callback)), options, cancellationToken);

    /// <inheritdoc cref="DBusSignal{T}.SubscribeTreeAsync(ObjectPath, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<ObjectPath>> SubscribeTreeAsync(
        ObjectPath root,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => _source.StreamAsync(root, Emitter, options, cancellationToken);

    private static ObjectPath Emitter(Frame frame)
    {
        frame.OpenBody().ExpectEnd();
        return frame.Path;
    }

    private Task<DBusSubscription> Subscribe(
        ObjectPath? root,
        Action<ObjectPath> callback,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    ) => _source.SubscribeAsync(root, frame => callback(Emitter(frame)), options, cancellationToken);
}
