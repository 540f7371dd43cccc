using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The objects of a view, and who watches them. The mirror's lock guards it.</summary>
internal sealed class ObjectTable(RemoteObject manager, ServiceMirror mirror)
{
    private Dictionary<string, Dictionary<string, ViewEntry>> _objects = [];
    private OrderedSet<ObjectWatcher> _watchers;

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

    /// <summary>Gives the present values of the objects at or below a root. One that the service has invalidated is absent.</summary>
    public List<RawSnapshot> GetSnapshots(ProxyKind kind, ObjectPath root)
    {
        List<RawSnapshot> snapshots = [];
        foreach ((string path, Dictionary<string, ViewEntry> interfaces) in _objects)
        {
            if (interfaces.ContainsKey(kind.Interface) && ObjectPath.FromValid(path).IsWithin(root))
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
        List<KeyValuePair<string, Dictionary<string, ViewEntry>>> present = [.. _objects];
        present.RemoveAll(found => !found.Value.ContainsKey(watcher.Interface));
        watcher.Mailbox.MakeRoomFor(present.Count);
        present.ForEach(found => watcher.OnAdded(found.Key, found.Value));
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
            foreach (ObjectWatcher watcher in _watchers.Items)
            {
                if (watcher.Interface == name)
                {
                    watcher.OnAdded(path, interfaces);
                }
            }
        }
    }

    public void Remove(string path, string[] names, bool hasServiceLeft = false)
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
                NotifyOfRemoval(path, name, before, hasServiceLeft);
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

    private static PropertyValue FindValue(Dictionary<string, ViewEntry> interfaces, PropertyDescriptor property) =>
        interfaces.GetValueOrDefault(property.Interface)?.State is { } state && state.TryGetCurrent(property.Name, out PropertyValue value)
            ? value
            : default;

    private void Clear()
    {
        MakeRoomForNotices(newObjects: 0);
        foreach (string path in (string[])[.. _objects.Keys])
        {
            Remove(path, GetInterfaces(path), hasServiceLeft: true);
        }
    }

    private ViewEntry? Find(string path, string interfaceName) => _objects.GetValueOrDefault(path)?.GetValueOrDefault(interfaceName);

    private void NotifyOfRemoval(string path, string name, Dictionary<string, ViewEntry> interfaces, bool hasServiceLeft)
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
