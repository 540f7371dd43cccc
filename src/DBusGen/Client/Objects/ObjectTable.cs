namespace DBusGen;

/// <summary>The objects of a view, with their stores, their proxies and who watches them.</summary>
internal sealed class ObjectTable(RemoteObject manager)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Dictionary<string, Entry>> _objects = [];
    private readonly List<Watcher> _watchers = [];
    private bool _closed;

    public List<ObjectPath> GetPaths()
    {
        lock (_gate)
        {
            return new List<string>(_objects.Keys).ConvertAll(ObjectPath.FromValid);
        }
    }

    public string[] GetInterfaces(ObjectPath path)
    {
        lock (_gate)
        {
            return _objects.TryGetValue(path.Value, out Dictionary<string, Entry>? interfaces) ? [.. interfaces.Keys] : [];
        }
    }

    public DBusProxyBase? FindProxy(ObjectPath path, ProxyKind kind)
    {
        lock (_gate)
        {
            if (Find(path.Value, kind.Interface) is not { } entry)
            {
                return null;
            }

            if (!(entry.Proxies ??= []).TryGetValue(kind, out DBusProxyBase? proxy))
            {
                entry.Proxies.Add(kind, proxy = kind.Create(manager, path));
                proxy.Cache.Share(name => Find(path.Value, name)?.Store);
            }

            return proxy;
        }
    }

    public List<DBusProxyBase> GetProxies(ProxyKind kind)
    {
        List<DBusProxyBase> proxies = [];
        lock (_gate)
        {
            foreach (string path in _objects.Keys)
            {
                if (FindProxy(ObjectPath.FromValid(path), kind) is { } proxy)
                {
                    proxies.Add(proxy);
                }
            }
        }

        return proxies;
    }

    public DBusSubscription Watch(ProxyKind kind, Action<DBusProxyBase, bool> callback, DBusSubscriptionOptions? options)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_closed, typeof(DBusObjectView));
            List<DBusProxyBase> present = GetProxies(kind);
            options ??= DBusSubscriptionOptions.Default;
            var watcher = new Watcher(
                kind,
                new CallbackMailbox(
                    manager.Connection,
                    $"objects with {kind.Interface}",
                    options with
                    {
                        Capacity = (int)Math.Min(int.MaxValue, (long)options.Capacity + present.Count),
                    },
                    item => callback(((Notice)item).Proxy, ((Notice)item).IsPresent)
                )
            );
            watcher.Mailbox.OnEnd = () => Forget(watcher);
            _watchers.Add(watcher);
            present.ForEach(proxy => watcher.Mailbox.Post(new Notice(proxy, true, [])));
            return new DBusSubscription(watcher.Mailbox);
        }
    }

    public void Add(string path, Dictionary<string, Dictionary<string, Variant>> interfaces)
    {
        if (!StandardNames.IsSendable(path))
        {
            manager.Connection.Errors.Report(
                "A managed object was left out.",
                new DBusException(DBusErrors.InvalidArgs, $"Its path, {DisplayText.Quote(path)}, is reserved and cannot be called.")
            );
            return;
        }

        lock (_gate)
        {
            List<string> added = [];
            foreach ((string name, Dictionary<string, Variant> values) in _closed ? [] : interfaces)
            {
                if (Find(path, name) is not { } entry)
                {
                    (_objects.GetValueOrDefault(path) ?? (_objects[path] = [])).Add(name, entry = new Entry());
                    added.Add(name);
                }

                entry.Store.Apply(new PropertyChange(name, values, []));
            }

            // Only now, so that a proxy finds the stores of the interfaces that it inherits.
            added.ForEach(name => Notify(path, name, isPresent: true, []));
        }
    }

    public void Remove(string path, string[] interfaces)
    {
        lock (_gate)
        {
            // Whoever hears that an object went usually wants to know what it was, so the notices keep its stores alive.
            Entry[] entries = _objects.TryGetValue(path, out Dictionary<string, Entry>? present) ? [.. present.Values] : [];
            Array.ForEach(entries, static entry => entry.Retain());
            foreach (string name in interfaces)
            {
                if (Find(path, name) is { } entry)
                {
                    Notify(path, name, isPresent: false, entries);
                    present!.Remove(name);
                    entry.Release();
                }
            }

            Array.ForEach(entries, static entry => entry.Release());
            if (_objects.GetValueOrDefault(path) is { Count: 0 })
            {
                _objects.Remove(path);
            }
        }
    }

    public void Apply(string path, PropertyChange change)
    {
        lock (_gate)
        {
            Find(path, change.Interface)?.Store.Apply(change);
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            GetPaths().ForEach(path => Remove(path.Value, GetInterfaces(path)));
        }
    }

    /// <summary>With a cause, watchers first hear of every object's going; without one, they hear no more.</summary>
    public void Close(Exception? cause)
    {
        lock (_gate)
        {
            _closed = true;
            if (cause is not null)
            {
                Clear();
            }

            Array.ForEach([.. _watchers], watcher => watcher.Mailbox.Complete(cause));
            Clear();
        }
    }

    private Entry? Find(string path, string interfaceName) => _objects.GetValueOrDefault(path)?.GetValueOrDefault(interfaceName);

    private void Notify(string path, string interfaceName, bool isPresent, Entry[] kept)
    {
        foreach (Watcher watcher in _watchers.FindAll(watcher => watcher.Kind.Interface == interfaceName))
        {
            watcher.Mailbox.Post(new Notice(FindProxy(ObjectPath.FromValid(path), watcher.Kind)!, isPresent, kept));
        }
    }

    private void Forget(Watcher watcher)
    {
        lock (_gate)
        {
            _watchers.Remove(watcher);
        }
    }

    /// <summary>One interface of one object. Its store answers while the table, or a notice of its removal, holds it.</summary>
    private sealed class Entry
    {
        private int _holders = 1;

        public PropertyStore Store { get; } = new();

        public Dictionary<ProxyKind, DBusProxyBase>? Proxies { get; set; }

        public void Retain() => Interlocked.Increment(ref _holders);

        public void Release()
        {
            if (Interlocked.Decrement(ref _holders) == 0)
            {
                Store.Retire();
            }
        }
    }

    private sealed class Watcher(ProxyKind kind, Mailbox mailbox)
    {
        public ProxyKind Kind { get; } = kind;

        public Mailbox Mailbox { get; } = mailbox;
    }

    private sealed record Notice(DBusProxyBase Proxy, bool IsPresent, Entry[] Kept) : IQueued
    {
        public int Weight => 0;

        public void Retain() => Array.ForEach(Kept, static entry => entry.Retain());

        public void Release() => Array.ForEach(Kept, static entry => entry.Release());
    }
}
