using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// A live view of the objects that a service's <c>ObjectManager</c> lists. Its proxies have their properties cached, and raise
/// <c>PropertyChanged</c>, for as long as their object is in it.
/// It empties when the service leaves, and fills again when it returns.
/// </summary>
/// <example>
/// <code>
/// using var view = await DBusObjectView.CreateAsync(bus, "org.example.Player", "/org/example");
/// foreach (PlayerProxy found in view.GetProxies&lt;PlayerProxy&gt;())
/// {
///     Console.WriteLine($"{found.Path} plays at {found.Volume}");
/// }
/// </code>
/// </example>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the kind of callback.")]
public sealed class DBusObjectView : IDisposable
{
    private readonly RankedLock _gate;
    private readonly ManagerFollower _follower;

    private DBusObjectView(DBusConnection connection, string? destination, ObjectPath path)
    {
        var manager = new RemoteObject(connection, destination, path, new([StandardNames.ObjectManager], [], [], null));
        connection.ThrowIfDisposed();
        _gate = connection.Subscriptions.Gate;
        using (_gate.Enter())
        {
            _follower = new ManagerFollower(manager);
        }
    }

    /// <summary>
    /// Whether the service has left or been out of reach since the view was first loaded, which empties it. Check this after reading, to
    /// tell that from a missing object. It stays true when the service returns, and is true once the view or its connection is disposed.
    /// </summary>
    public bool HasServiceLeft
    {
        get
        {
            using (_gate.Enter())
            {
                return _follower.HasServiceLeft;
            }
        }
    }

    /// <summary>Loads the objects, and follows them from then on.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="destination">The service's bus name; it may be null peer-to-peer.</param>
    /// <param name="path">The object manager.</param>
    /// <param name="call">Applies to the first load.</param>
    public static Task<DBusObjectView> CreateAsync(
        DBusConnection connection,
        string? destination,
        ObjectPath path,
        DBusCallContext call = default
    ) => StartAsync(connection, destination, path, follower => follower.StartAsync(call));

    /// <summary>
    /// Like <see cref="CreateAsync"/>, for a service that need not be running, and which this never starts. The view is empty while the service
    /// is absent. If it runs, and is slow, busy, failing or has yet to export its manager, this waits until the objects have been loaded or it
    /// has left.
    /// </summary>
    /// <param name="connection">The connection.</param>
    /// <param name="destination">The service's bus name; it may be null peer-to-peer.</param>
    /// <param name="path">The object manager.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public static Task<DBusObjectView> FollowAsync(
        DBusConnection connection,
        string? destination,
        ObjectPath path,
        CancellationToken cancellationToken = default
    ) => StartAsync(connection, destination, path, follower => follower.StartWithRetriesAsync(cancellationToken));

    /// <summary>The paths of the objects at this moment.</summary>
    public IReadOnlyList<ObjectPath> GetPaths()
    {
        using (_gate.Enter())
        {
            return _follower.Table.GetPaths();
        }
    }

    /// <summary>An object's interfaces at this moment; empty if there is no such object.</summary>
    public IReadOnlyList<string> GetInterfaces(ObjectPath path)
    {
        using (_gate.Enter())
        {
            return _follower.Table.GetInterfaces(path.Value);
        }
    }

    /// <summary>The proxy of one object, or null if it lacks the interface. It is the same instance each time.</summary>
    public TProxy? GetProxy<TProxy>(ObjectPath path)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        using (_gate.Enter())
        {
            return (TProxy?)_follower.Table.FindProxy(path.Value, ProxyKind.Of<TProxy>());
        }
    }

    /// <summary>The proxies of all objects that have the interface at this moment.</summary>
    public IReadOnlyList<TProxy> GetProxies<TProxy>()
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        using (_gate.Enter())
        {
            return _follower.Table.GetProxies<TProxy>(ProxyKind.Of<TProxy>());
        }
    }

    /// <summary>
    /// Calls back for each object that has the interface now, then for each that gains or loses it, in order with other signals.
    /// </summary>
    /// <param name="added">Gets an object's proxy.</param>
    /// <param name="removed">Gets the same proxy, whose getters give the last values until this has finished.</param>
    /// <param name="options">How to queue and deliver.</param>
    public DBusSubscription Watch<TProxy>(Action<TProxy> added, Action<TProxy>? removed = null, DBusSubscriptionOptions? options = null)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        ArgumentNullException.ThrowIfNull(added);
        var guard = new AsyncVoidGuard(_follower.Remote.Connection.Errors);
        return Watch(guard.Wrap(added), removed is null ? null : guard.Wrap(removed), options);
    }

    /// <inheritdoc cref="Watch{TProxy}(Action{TProxy}, Action{TProxy}?, DBusSubscriptionOptions?)"/>
    public DBusSubscription Watch<TProxy>(
        Func<TProxy, Task> added,
        Func<TProxy, Task>? removed = null,
        DBusSubscriptionOptions? options = null
    )
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        ArgumentNullException.ThrowIfNull(added);
        var watcher = new ProxyWatcher(_follower.Remote, ProxyKind.Of<TProxy>(), Notify, options);
        AddWatcher(watcher);
        return new DBusSubscription(watcher.Mailbox);

        Task Notify(DBusProxyBase proxy, bool isPresent) => (isPresent ? added : removed)?.Invoke((TProxy)proxy) ?? Task.CompletedTask;
    }

    /// <summary>The properties of all objects that have the interface, at this moment. It makes no call.</summary>
    /// <typeparam name="TSnapshot">The <c>PropertySnapshot</c> of the interface's proxy.</typeparam>
    /// <param name="root">Only objects at or below this path count. Null takes all.</param>
    public IReadOnlyDictionary<ObjectPath, TSnapshot> GetSnapshots<TSnapshot>(ObjectPath? root = null)
        where TSnapshot : class, IDBusSnapshot<TSnapshot>
    {
        var kind = ProxyKind.OfSnapshot<TSnapshot>(_follower.Remote);
        List<RawSnapshot> found;
        using (_gate.Enter())
        {
            found = _follower.Table.GetSnapshots(kind, root ?? ObjectPath.Root);
        }

        Dictionary<ObjectPath, TSnapshot> snapshots = [];
        found.ForEach(snapshot => snapshots.Add(snapshot.Proxy.Path, snapshot.Decode<TSnapshot>()));
        return snapshots;
    }

    /// <summary>
    /// Streams each object that has the interface now, and then each that is added, changed or removed, with its properties as they were at
    /// that step.
    /// </summary>
    /// <typeparam name="TSnapshot">The <c>PropertySnapshot</c> of the interface's proxy.</typeparam>
    /// <param name="root">Only objects at or below this path count. Null takes all.</param>
    /// <param name="options">How to queue.</param>
    public DBusSubscription<DBusObjectChange<TSnapshot>> WatchSnapshots<TSnapshot>(
        ObjectPath? root = null,
        DBusSubscriptionOptions? options = null
    )
        where TSnapshot : class, IDBusSnapshot<TSnapshot>
    {
        RemoteObject manager = _follower.Remote;
        var kind = ProxyKind.OfSnapshot<TSnapshot>(manager);
        var mailbox = new StreamMailbox(manager.Connection.Context, $"objects with {kind.Interface}", options);
        AddWatcher(new SnapshotWatcher(manager, kind, root ?? ObjectPath.Root, mailbox));
        return new DBusSubscription<DBusObjectChange<TSnapshot>>(mailbox, SnapshotWatcher.Decode<TSnapshot>);
    }

    /// <summary>
    /// Stops following the service, and ends the watches. The proxies can still be called, but lose their cache and its notices.
    /// </summary>
    public void Dispose() => _follower.End(null);

    private static async Task<DBusObjectView> StartAsync(
        DBusConnection connection,
        string? destination,
        ObjectPath path,
        Func<ManagerFollower, Task> start
    )
    {
        var view = new DBusObjectView(connection, destination, path);
        try
        {
            await start(view._follower).ConfigureAwait(false);
            return view;
        }
        catch
        {
            view.Dispose();
            throw;
        }
    }

    private void AddWatcher(ObjectWatcher watcher)
    {
        using (_gate.Enter())
        {
            ObjectDisposedException.ThrowIf(_follower.HasEnded, this);
            _follower.Watch(watcher);
        }
    }
}
