using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>Async access to a proxy's property.</summary>
/// <typeparam name="T">The property's type.</typeparam>
/// <example>
/// <code>
/// double volume = await player.Properties.Volume.GetAsync();
/// await player.Properties.Volume.SetAsync(volume / 2);
/// using var watch = await player.Properties.Volume.WatchAsync(value => Console.WriteLine(value));
/// </code>
/// </example>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public readonly struct DBusProperty<T>
{
    private readonly DBusReadOnlyProperty<T> _getter;
    private readonly DBusWriteOnlyProperty<T> _setter;

    internal DBusProperty(DBusReadOnlyProperty<T> getter, DBusWriteOnlyProperty<T> setter)
    {
        _getter = getter;
        _setter = setter;
    }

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
