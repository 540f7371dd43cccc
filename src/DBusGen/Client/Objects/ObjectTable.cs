namespace DBusGen;

/// <summary>The objects of a view, and who watches them. The mirror's lock guards it.</summary>
internal sealed class ObjectTable(RemoteObject manager, ServiceMirror mirror)
{
    private Dictionary<string, Dictionary<string, ViewEntry>> _objects = [];
    private OrderedSet<Watcher> _watchers;

    public List<ObjectPath> GetPaths() => new List<string>(_objects.Keys).ConvertAll(ObjectPath.FromValid);

    public bool Contains(string path) => _objects.ContainsKey(path);

    public string[] GetInterfaces(string path) =>
        _objects.TryGetValue(path, out Dictionary<string, ViewEntry>? interfaces) ? [.. interfaces.Keys] : [];

    public DBusProxyBase? FindProxy(string path, ProxyKind kind) => Find(path, kind.Interface)?.GetProxy(kind, manager);

    public List<DBusProxyBase> GetProxies(ProxyKind kind)
    {
        List<DBusProxyBase> proxies = [];
        foreach (Dictionary<string, ViewEntry> interfaces in _objects.Values)
        {
            if (interfaces.TryGetValue(kind.Interface, out ViewEntry? entry))
            {
                proxies.Add(entry.GetProxy(kind, manager));
            }
        }

        return proxies;
    }

    public DBusSubscription Watch(ProxyKind kind, Func<DBusProxyBase, bool, Task> callback, DBusSubscriptionOptions? options)
    {
        var mailbox = new CallbackMailbox(manager.Connection.Context, $"objects with {kind.Interface}", options, item =>
            callback(((Notice)item).Proxy, ((Notice)item).IsPresent)
        );
        var watcher = new Watcher(kind, mailbox);
        _watchers.Add(watcher);
        mailbox.AfterEnd(() => Forget(watcher));
        mailbox.MakeRoomFor(GetProxies(kind).Count);
        foreach (Dictionary<string, ViewEntry> interfaces in _objects.Values)
        {
            Notify(watcher, interfaces, kind.Interface, isPresent: true);
        }

        return new DBusSubscription(mailbox);
    }

    /// <summary>Lists interfaces of one object. Those that are listed already stay as they are.</summary>
    public void Add(string path, List<string> names)
    {
        if (!StandardNames.IsSendable(path))
        {
            manager.Connection.Errors.Report(
                "A managed object was left out.",
                new DBusException(DBusErrors.InvalidArgs, $"Its path, {DisplayText.Quote(path)}, is reserved and cannot be called.")
            );
            return;
        }

        if (!_objects.TryGetValue(path, out Dictionary<string, ViewEntry>? interfaces))
        {
            interfaces = [];
            _objects.Add(path, interfaces);
        }

        List<string> added = [];
        foreach (string name in names)
        {
            if (!interfaces.ContainsKey(name))
            {
                interfaces.Add(name, new ViewEntry(interfaces, mirror.Hold(path, name)));
                added.Add(name);
            }
        }

        // Notify only after all the interfaces are added, so that a new proxy finds those that it inherits.
        foreach (string name in added)
        {
            NotifyAll(interfaces, name, isPresent: true);
        }
    }

    public void Remove(string path, string[] names)
    {
        if (!_objects.TryGetValue(path, out Dictionary<string, ViewEntry>? interfaces))
        {
            return;
        }

        // Every notice is queued before any entry leaves, since a notice keeps the values of all the object's interfaces.
        Dictionary<string, ViewEntry> before = new(interfaces);
        List<ViewEntry> leaving = [];
        foreach (string name in names)
        {
            if (interfaces.Remove(name, out ViewEntry? entry))
            {
                NotifyAll(before, name, isPresent: false);
                leaving.Add(entry);
            }
        }

        leaving.ForEach(entry => entry.Unlist(before));
        if (interfaces.Count == 0)
        {
            _objects.Remove(path);
        }
    }

    /// <summary>Puts the objects in the service's order, followed by those that it announced after making its list.</summary>
    public void Sort(List<ReceivedInterface> listed)
    {
        Dictionary<string, Dictionary<string, ViewEntry>> sorted = [];
        foreach (string path in (string[])[.. listed.ConvertAll(static received => received.Path), .. _objects.Keys])
        {
            if (_objects.TryGetValue(path, out Dictionary<string, ViewEntry>? interfaces))
            {
                sorted.TryAdd(path, interfaces);
            }
        }

        _objects = sorted;
    }

    /// <summary>Call it before one message replaces the objects with this many. The watchers may have yet to hear of the last such message.</summary>
    public void MakeRoomForNotices(int newObjects) =>
        Array.ForEach(_watchers.Items, watcher => watcher.Mailbox.MakeRoomFor(2 * (_objects.Count + newObjects)));

    public void Clear()
    {
        MakeRoomForNotices(newObjects: 0);
        foreach (string path in (string[])[.. _objects.Keys])
        {
            Remove(path, GetInterfaces(path));
        }
    }

    /// <summary>With a cause, watchers first hear of every object's going; without one, they hear no more.</summary>
    public void Close(Exception? cause)
    {
        if (cause is not null)
        {
            Clear();
        }

        Array.ForEach(_watchers.Items, watcher => watcher.Mailbox.Complete(cause));
        Clear();
    }

    private ViewEntry? Find(string path, string interfaceName) => _objects.GetValueOrDefault(path)?.GetValueOrDefault(interfaceName);

    private void NotifyAll(Dictionary<string, ViewEntry> interfaces, string name, bool isPresent)
    {
        foreach (Watcher watcher in _watchers.Items)
        {
            Notify(watcher, interfaces, name, isPresent);
        }
    }

    private void Notify(Watcher watcher, Dictionary<string, ViewEntry> interfaces, string name, bool isPresent)
    {
        if (watcher.Kind.Interface == name && interfaces.TryGetValue(name, out ViewEntry? entry))
        {
            watcher.Mailbox.Post(new Notice(entry.GetProxy(watcher.Kind, manager), isPresent, [.. interfaces.Values]));
        }
    }

    private void Forget(Watcher watcher)
    {
        using (manager.Connection.Subscriptions.Gate.Enter())
        {
            _watchers.Remove(watcher);
        }
    }

    private sealed class Watcher(ProxyKind kind, Mailbox mailbox)
    {
        public ProxyKind Kind { get; } = kind;

        public Mailbox Mailbox { get; } = mailbox;
    }

    /// <summary>
    /// Whoever hears of an object usually wants to know what it is, also if it has gone by then. So this keeps its values.
    /// </summary>
    private sealed record Notice(DBusProxyBase Proxy, bool IsPresent, ViewEntry[] Kept) : IQueued
    {
        public int Weight => 0;

        public void Retain() => Array.ForEach(Kept, static entry => entry.AddNotice());

        public void Release() => Array.ForEach(Kept, static entry => entry.RemoveNotice());
    }
}
