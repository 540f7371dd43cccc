using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>What every proxy can do. These are not its members, so no member of a D-Bus interface can get in their way.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public static class DBusProxyExtensions
{
    /// <summary>The path of the proxy's object, also where the interface has a <c>Path</c> of its own.</summary>
    public static ObjectPath GetObjectPath(this DBusProxyBase proxy)
    {
        ArgumentNullException.ThrowIfNull(proxy);
        return proxy.Path;
    }

    /// <summary>Creates a proxy in generic code.</summary>
    /// <typeparam name="TProxy">The generated proxy.</typeparam>
    /// <param name="connection">The connection to call through.</param>
    /// <param name="destination">The service's bus name; it may be null peer-to-peer.</param>
    /// <param name="path">The object.</param>
    /// <param name="callDefaults">The proxy's <see cref="DBusProxyBase.CallDefaults"/>.</param>
    public static TProxy CreateProxy<TProxy>(
        this DBusConnection connection,
        string? destination,
        ObjectPath path,
        DBusCallContext callDefaults
    )
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        TProxy proxy = TProxy.Create(connection, destination, path);
        proxy.Remote.Defaults = callDefaults;
        return proxy;
    }

    /// <summary>
    /// Follows state that is not properties, such as a list that a method returns. Say when it changes with
    /// <see cref="DBusStateWatch{T}.ReloadOn"/>. A reader that is behind gets only the latest state.
    /// </summary>
    /// <typeparam name="T">The state.</typeparam>
    /// <param name="service">Any proxy of the service.</param>
    /// <param name="load">
    /// Asks the service. Give its context to each call: in the background, that neither starts the service nor times out. It runs on a thread
    /// of the library's.
    /// </param>
    /// <param name="options">With <c>StartWithCurrentValue</c>, this waits for the first load, and throws its failure.</param>
    /// <param name="cancellationToken">Cancels starting, not the watch.</param>
    public static Task<DBusStateWatch<T>> WatchStateAsync<T>(
        this DBusProxyBase service,
        Func<DBusCallContext, Task<T>> load,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(service);
        ArgumentNullException.ThrowIfNull(load);
        return DBusStateWatch<T>.StartAsync(
            service.Remote,
            mailbox => new StateFollower(service.Remote, LoadAsync, mailbox),
            static item => ((StrongBox<T>)item).Value!,
            options,
            cancellationToken
        );

        // In a box, since a mailbox takes no null.
        async Task<object> LoadAsync(DBusCallContext call) => new StrongBox<T>(await load(call).ConfigureAwait(false));
    }

    /// <summary>
    /// Makes a call that creates an object, and subscribes to that object without missing the signals that it sends before the reply names
    /// it, as Avahi's browsers and the portals' requests do.
    /// </summary>
    /// <typeparam name="TProxy">The proxy of the new object.</typeparam>
    /// <param name="service">Any proxy of the service.</param>
    /// <param name="call">Makes the call, and returns the new object's path.</param>
    /// <param name="subscribe">
    /// Subscribes through the proxy's <c>Signals</c> or events. They get their signals, in wire order, once this has finished, so it must
    /// not wait for one. If it throws, they are ended.
    /// </param>
    /// <param name="cancellationToken">Cancels the whole step, and ends its subscriptions.</param>
    /// <returns>The proxy of the new object.</returns>
    public static Task<TProxy> ListenAndCallAsync<TProxy>(
        this DBusProxyBase service,
        Func<Task<ObjectPath>> call,
        Func<TProxy, Task> subscribe,
        CancellationToken cancellationToken = default
    )
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        ArgumentNullException.ThrowIfNull(subscribe);
        return ListenAndCallAsync<TProxy, TProxy>(service, call, SubscribeAsync, cancellationToken);

        async Task<TProxy> SubscribeAsync(TProxy proxy)
        {
            await subscribe(proxy).ConfigureAwait(false);
            return proxy;
        }
    }

    /// <inheritdoc cref="ListenAndCallAsync{TProxy}"/>
    /// <returns>What <paramref name="subscribe"/> returns, such as a stream.</returns>
    public static async Task<TResult> ListenAndCallAsync<TProxy, TResult>(
        this DBusProxyBase service,
        Func<Task<ObjectPath>> call,
        Func<TProxy, Task<TResult>> subscribe,
        CancellationToken cancellationToken = default
    )
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        ArgumentNullException.ThrowIfNull(service);
        ArgumentNullException.ThrowIfNull(call);
        ArgumentNullException.ThrowIfNull(subscribe);
        service.Connection.ThrowIfDisposed();
        string[] interfaces = TProxy.Create(service.Connection, service.Destination, ObjectPath.Root).Remote.Contract.Interfaces;
        using var early = new EarlySignals(service.Connection, service.Destination, interfaces);

        // ConfigureAwait(true), so that 'call' and 'subscribe' run on the caller's synchronization context.
        await early.Listening.WaitAsync(cancellationToken).ConfigureAwait(true);
        ObjectPath path = await call().WaitAsync(cancellationToken).ConfigureAwait(true);
        TProxy proxy = service.Connection.CreateProxy<TProxy>(service.Destination, path, service.CallDefaults);
        proxy.Remote.EarlySignals = early;
        TResult result = await subscribe(proxy).WaitAsync(cancellationToken).ConfigureAwait(false);
        early.Release(path);
        proxy.Remote.EarlySignals = null;
        return result;
    }
}
