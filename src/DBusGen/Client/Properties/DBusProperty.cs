using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>Async access to a proxy's property.</summary>
/// <typeparam name="T">The property's type.</typeparam>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public readonly struct DBusProperty<T>
{
    private readonly DBusReadOnlyProperty<T> _getter;
    private readonly DBusWriteOnlyProperty<T> _setter;

    internal DBusProperty(DBusReadOnlyProperty<T> getter, DBusWriteOnlyProperty<T> setter) => (_getter, _setter) = (getter, setter);

    /// <inheritdoc cref="DBusReadOnlyProperty{T}.GetAsync"/>
    public Task<T> GetAsync(DBusCallContext call = default) => _getter.GetAsync(call);

    /// <inheritdoc cref="DBusWriteOnlyProperty{T}.SetAsync"/>
    public Task SetAsync(T value, DBusCallContext call = default) => _setter.SetAsync(value, call);

    /// <inheritdoc cref="DBusReadOnlyProperty{T}.WatchAsync(Action{T}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> WatchAsync(
        Action<T> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => _getter.WatchAsync(callback, options, cancellationToken);

    /// <inheritdoc cref="DBusReadOnlyProperty{T}.WatchAsync(Action{T}, DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription> WatchAsync(
        Func<T, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => _getter.WatchAsync(callback, options, cancellationToken);

    /// <inheritdoc cref="DBusReadOnlyProperty{T}.WatchAsync(DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<T>> WatchAsync(DBusSubscriptionOptions? options) => _getter.WatchAsync(options);

    /// <inheritdoc cref="DBusReadOnlyProperty{T}.WatchAsync(DBusSubscriptionOptions?, CancellationToken)"/>
    public Task<DBusSubscription<T>> WatchAsync(DBusSubscriptionOptions? options = null, CancellationToken cancellationToken = default) =>
        _getter.WatchAsync(options, cancellationToken);
}
