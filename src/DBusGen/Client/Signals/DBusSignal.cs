using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// A signal that has no argument. It behaves as <see cref="DBusSignal{T}"/> does; its streams give the path of the object that emitted it.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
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
        return Subscribe(null, CallbackMailbox.Plain<ObjectPath>(_ => callback()), options, cancellationToken);
    }

    /// <inheritdoc cref="DBusSignal{T}.SubscribeAsync(Func{T, Task}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeAsync(
        Func<Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        return Subscribe(null, _ => callback(), options, cancellationToken);
    }

    /// <inheritdoc cref="DBusSignal{T}.SubscribeAsync(DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<ObjectPath>> SubscribeAsync(
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => _source.StreamAsync(null, Emitter, options, cancellationToken);

    /// <inheritdoc cref="DBusSignal{T}.SubscribeAsync(DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<ObjectPath>> SubscribeAsync(DBusSubscriptionOptions? options) =>
        SubscribeAsync(options, CancellationToken.None);

    /// <inheritdoc cref="DBusSignal{T}.SubscribeTreeAsync(ObjectPath, Action{DBusSignalEvent{T}}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeTreeAsync(
        ObjectPath root,
        Action<ObjectPath> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Subscribe(root, CallbackMailbox.Plain(callback), options, cancellationToken);

    /// <inheritdoc cref="DBusSignal{T}.SubscribeTreeAsync(ObjectPath, Action{DBusSignalEvent{T}}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> SubscribeTreeAsync(
        ObjectPath root,
        Func<ObjectPath, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        return Subscribe(root, callback, options, cancellationToken);
    }

    /// <inheritdoc cref="DBusSignal{T}.SubscribeTreeAsync(ObjectPath, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<ObjectPath>> SubscribeTreeAsync(
        ObjectPath root,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => _source.StreamAsync(root, Emitter, options, cancellationToken);

    /// <inheritdoc cref="DBusSignal{T}.SubscribeTreeAsync(ObjectPath, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<ObjectPath>> SubscribeTreeAsync(ObjectPath root, DBusSubscriptionOptions? options) =>
        SubscribeTreeAsync(root, options, CancellationToken.None);

    private static ObjectPath Emitter(Frame frame)
    {
        frame.OpenBody().ExpectEnd();
        return frame.Path;
    }

    private Task<DBusSubscription> Subscribe(
        ObjectPath? root,
        Func<ObjectPath, Task> callback,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    ) => _source.SubscribeAsync(root, frame => callback(Emitter(frame)), options, cancellationToken);
}
