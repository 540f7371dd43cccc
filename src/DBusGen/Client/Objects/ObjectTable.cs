using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The objects of a view, and who watches them. The mirror's lock guards it.</summary>
internal sealed class ObjectTable(RemoteObject manager)
{
    private Dictionary<string, NameMap<ViewEntry>> _objects = [];
    private OrderedSet<ObjectWatcher> _watchers;

    public List<ObjectPath> GetPaths() => new List<string>(_objects.Keys).ConvertAll(ObjectPath.FromValid);

    public bool Contains(string path) => _objects.ContainsKey(path);

    public string[] GetInterfaces(string path) => _objects.GetValueOrDefault(path)?.ConvertAll(static (name, _) => name) ?? [];

    public DBusProxyBase? FindProxy(string path, ProxyKind kind) => Find(path, kind.Interface)?.GetProxy(kind, manager);

    public List<TProxy> GetProxies<TProxy>(ProxyKind kind)
        where TProxy : DBusProxyBase
    {
        var proxies = new List<TProxy>(_objects.Count);
        foreach (NameMap<ViewEntry> interfaces in _objects.Values)
        {
            if (interfaces.TryGetValue(kind.Interface, out ViewEntry? entry))
            {
                proxies.Add((TProxy)entry.GetProxy(kind, manager));
            }
        }

        return proxies;
    }

    /// <summary>Gives the present values of the objects at or below a root. One that the service has invalidated is absent.</summary>
    public List<RawSnapshot> GetSnapshots(ProxyKind kind, ObjectPath root)
    {
        List<RawSnapshot> snapshots = [];
        foreach ((string path, NameMap<ViewEntry> interfaces) in _objects)
        {
            if (interfaces.Contains(kind.Interface) && ObjectPath.FromValid(path).IsWithin(root))
            {
                DBusProxyBase proxy = kind.Create(manager, ObjectPath.FromValid(path));
                PropertyValue[] values = Array.ConvertAll(proxy.Remote.Contract.Properties, property => FindValue(interfaces, property));
                snapshots.Add(new RawSnapshot(proxy, values, []));
            }
        }

        return snapshots;
    }

    /// <summary>Tells a watcher of the objects that there are, and from then on of each that comes or goes.</summary>
    public void Watch(ObjectWatcher watcher)
    {
        _watchers.Add(watcher);
        watcher.Mailbox.AfterEnd(() => Forget(watcher));
        List<KeyValuePair<string, NameMap<ViewEntry>>> present = [.. _objects];
        present.RemoveAll(found => !found.Value.Contains(watcher.Interface));
        watcher.Mailbox.MakeRoomFor(present.Count);
        present.ForEach(found => watcher.OnAdded(found.Key, found.Value));
    }

    /// <summary>Lists interfaces of one object. Those that are listed already stay as they are.</summary>
    public void Add(ReadOnlySpan<MirroredInterface> states)
    {
        string path = states[0].Path;
        if (!StandardNames.IsSendable(path))
        {
            manager.Connection.Errors.Report(
                "A managed object was left out.",
                new DBusException(DBusErrors.InvalidArgs, $"Its path, {DisplayText.Quote(path)}, is reserved and cannot be called.")
            );
            return;
        }

        if (!_objects.TryGetValue(path, out NameMap<ViewEntry>? interfaces))
        {
            interfaces = new();
            _objects.Add(path, interfaces);
        }

        int known = interfaces.Count;
        foreach (MirroredInterface state in states)
        {
            if (!interfaces.Contains(state.Name))
            {
                state.Holders++;
                interfaces.Set(state.Name, new ViewEntry(interfaces, state));
            }
        }

        // Notify only after all the interfaces are added, so that a new proxy finds those that it inherits.
        foreach ((string name, _) in interfaces.Entries[known..])
        {
            foreach (ObjectWatcher watcher in _watchers.Items)
            {
                if (watcher.Interface == name)
                {
                    watcher.OnAdded(path, interfaces);
                }
            }
        }
    }

    public void Remove(string path, string[] names)
    {
        if (names.Length == 0 || !_objects.TryGetValue(path, out NameMap<ViewEntry>? interfaces))
        {
            return;
        }

        NameMap<ViewEntry> before = interfaces.TakeAll();
        NameMap<ViewEntry> leaving = new();
        foreach (string name in names)
        {
            if (before.TryGetValue(name, out ViewEntry? entry))
            {
                leaving.Set(name, entry);
            }
        }

        foreach ((string name, ViewEntry entry) in before.Entries)
        {
            if (!leaving.Contains(name))
            {
                interfaces.Set(name, entry);
            }
        }

        Unlist(path, leaving, before, hasServiceLeft: false);
        if (interfaces.Count == 0)
        {
            _objects.Remove(path);
        }
    }

    /// <summary>Puts the objects in the service's order, followed by those that it announced after making its list.</summary>
    public void Sort(ReadOnlySpan<ReceivedInterface> listed)
    {
        Dictionary<string, NameMap<ViewEntry>> sorted = [];
        foreach (string path in (string[])[.. Array.ConvertAll(listed.ToArray(), static received => received.Path), .. _objects.Keys])
        {
            if (_objects.TryGetValue(path, out NameMap<ViewEntry>? interfaces))
            {
                sorted.TryAdd(path, interfaces);
            }
        }

        _objects = sorted;
    }

    /// <summary>Call it before one message replaces the objects with these.</summary>
    public void MakeRoomFor(ReadOnlySpan<ReceivedInterface> listed)
    {
        MakeRoomForNotices(listed.Length);
        int objects = 0;
        for (int i = 0; i < listed.Length; i++)
        {
            objects += i == 0 || listed[i].Path != listed[i - 1].Path ? 1 : 0;
        }

        _objects.EnsureCapacity(objects);
    }

    /// <summary>Removes every object, and then ends the watchers that are to end with a service that has left.</summary>
    public void OnOwnerChanged(bool hasLeft)
    {
        Clear();
        foreach (ObjectWatcher watcher in _watchers.Items)
        {
            if (hasLeft && watcher.Mailbox.Options.EndWhenServiceLeaves)
            {
                watcher.Mailbox.Complete(Departures.Describe(manager.Destination));
            }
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

    private static PropertyValue FindValue(NameMap<ViewEntry> interfaces, PropertyDescriptor property) =>
        interfaces.Find(property.Interface)?.State is { } state && state.TryGetCurrent(property.Name, out PropertyValue value)
            ? value
            : default;

    /// <summary>The watchers may have yet to hear of the last message that replaced the objects.</summary>
    private void MakeRoomForNotices(int newObjects) =>
        Array.ForEach(_watchers.Items, watcher => watcher.Mailbox.MakeRoomFor(2 * (_objects.Count + newObjects)));

    private void Clear()
    {
        MakeRoomForNotices(newObjects: 0);
        Dictionary<string, NameMap<ViewEntry>> objects = _objects;
        _objects = [];
        foreach ((string path, NameMap<ViewEntry> interfaces) in objects)
        {
            Unlist(path, interfaces, interfaces, hasServiceLeft: true);
        }

        // Even as garbage, a large table keeps all that it refers to until the next full collection.
        objects.Clear();
    }

    private ViewEntry? Find(string path, string interfaceName) => _objects.GetValueOrDefault(path)?.Find(interfaceName);

    private void Unlist(string path, NameMap<ViewEntry> leaving, NameMap<ViewEntry> before, bool hasServiceLeft)
    {
        // Every notice is queued before any entry leaves, since a notice keeps the values of all the object's interfaces.
        foreach ((string name, _) in leaving.Entries)
        {
            NotifyOfRemoval(path, name, before, hasServiceLeft);
        }

        foreach ((_, ViewEntry entry) in leaving.Entries)
        {
            entry.Unlist(before);
        }
    }

    private void NotifyOfRemoval(string path, string name, NameMap<ViewEntry> interfaces, bool hasServiceLeft)
    {
        foreach (ObjectWatcher watcher in _watchers.Items)
        {
            if (watcher.Interface == name)
            {
                watcher.OnRemoved(path, interfaces, hasServiceLeft);
            }
        }
    }

    private void Forget(ObjectWatcher watcher)
    {
        using (manager.Connection.Subscriptions.Gate.Enter())
        {
            _watchers.Remove(watcher);
            watcher.OnEnded();
        }
    }
}
