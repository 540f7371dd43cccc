using System.Diagnostics.CodeAnalysis;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// A signal of a proxy. Once subscribing completes, the bus has the match rule and nothing later is missed.
/// Only what the service's current owner sends is delivered. A token cancels subscribing, not the subscription.
/// </summary>
/// <typeparam name="T">The signal's argument, or a tuple of them.</typeparam>
/// <example>
/// <code>
/// using var seeks = await player.Signals.Seeked.SubscribeAsync(position => Console.WriteLine(position));
/// </code>
/// </example>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public readonly struct DBusSignal<T>
{
    private readonly SignalSource _source;
    private readonly ReadValue<T> _read;

    internal DBusSignal(SignalSource source, ReadValue<T> read)
    {
        _source = source;
        _read = read;
    }

    /// <summary>Calls back for each signal, in wire order.</summary>
    public Task<DBusSubscription> SubscribeAsync(
        Action<T> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => SubscribeAsync(CallbackMailbox.Plain(callback), options, cancellationToken);

    /// <summary>
    /// Calls back for each signal. The next callback starts when this one first awaits, unless the options have
    /// <see cref="DBusSubscriptionOptions.AwaitCallbacks"/>.
    /// </summary>
    public Task<DBusSubscription> SubscribeAsync(
        Func<T, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        ReadValue<T> read = _read;
        return _source.SubscribeAsync(null, frame => Deliver(frame, read, callback), options, cancellationToken);
    }

    /// <summary>Streams the signals.</summary>
    public Task<DBusSubscription<T>> SubscribeAsync(DBusSubscriptionOptions? options = null, CancellationToken cancellationToken = default)
    {
        ReadValue<T> read = _read;
        return _source.StreamAsync(null, frame => frame.Read(read, out _), options, cancellationToken);
    }

    /// <summary>Streams the signals.</summary>
    public Task<DBusSubscription<T>> SubscribeAsync(DBusSubscriptionOptions? options) => SubscribeAsync(options, CancellationToken.None);

    /// <summary>Calls back for this signal from any of the service's objects at or below <paramref name="root"/>.</summary>
    public Task<DBusSubscription> SubscribeTreeAsync(
        ObjectPath root,
        Action<DBusSignalEvent<T>> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => SubscribeTreeAsync(root, CallbackMailbox.Plain(callback), options, cancellationToken);

    /// <summary>Calls back for this signal from any of the service's objects at or below <paramref name="root"/>.</summary>
    public Task<DBusSubscription> SubscribeTreeAsync(
        ObjectPath root,
        Func<DBusSignalEvent<T>, Task> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        ReadValue<T> read = _read;
        bool withSender = _source.TellsSender(options);
        return _source.SubscribeAsync(
            root,
            frame => Deliver(frame, read, value => callback(ToEvent(frame, value, withSender))),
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
        bool withSender = _source.TellsSender(options);
        return _source.StreamAsync(root, frame => ToEvent(frame, frame.Read(read, out _), withSender), options, cancellationToken);
    }

    /// <summary>Streams this signal from any of the service's objects at or below <paramref name="root"/>.</summary>
    public Task<DBusSubscription<DBusSignalEvent<T>>> SubscribeTreeAsync(ObjectPath root, DBusSubscriptionOptions? options) =>
        SubscribeTreeAsync(root, options, CancellationToken.None);

    private static DBusSignalEvent<T> ToEvent(Frame frame, T value, bool withSender) =>
        new(frame.Path, value) { Sender = withSender ? frame.Text(HeaderField.Sender) : null };

    private static Task Deliver(Frame frame, ReadValue<T> read, Func<T, Task> callback)
    {
        T value = frame.Read(read, out HandleSet? loans);
        return loans is null ? callback(value) : DeliverWithHandlesAsync(value, loans, callback);
    }

    /// <summary>Closes what the callback did not take, once it has ended.</summary>
    private static async Task DeliverWithHandlesAsync(T value, HandleSet loans, Func<T, Task> callback)
    {
        try
        {
            await callback(value).ConfigureAwait(false);
        }
        finally
        {
            loans.EndLoans();
        }
    }
}
