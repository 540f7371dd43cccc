namespace DBusGen;

/// <summary>Posts a snapshot of each object at or below a root when it comes, changes or goes.</summary>
internal sealed class SnapshotWatcher(RemoteObject manager, ProxyKind kind, ObjectPath root, Mailbox mailbox)
    : ObjectWatcher(kind.Interface, mailbox)
{
    private readonly Dictionary<string, SnapshotSource> _objects = [];
    private bool _hasEnded;

    public static DBusObjectChange<T> Decode<T>(object item)
        where T : class, IDBusSnapshot<T>
    {
        var step = (Step)item;
        return new DBusObjectChange<T>(step.Kind, step.Snapshot.Proxy.Path, step.Snapshot.Decode<T>())
        {
            ChangedNames = step.Kind == DBusObjectChangeKind.Removed ? [] : step.Snapshot.ListChangedNames(),
            HasServiceLeft = step.HasServiceLeft,
        };
    }

    public override void OnAdded(string path, NameMap<ViewEntry> interfaces)
    {
        var objectPath = ObjectPath.FromValid(path);
        if (!_hasEnded && objectPath.IsWithin(root))
        {
            var source = SnapshotSource.WatchInView(kind.Create(manager, objectPath), Mailbox.Options, PostChange);
            _objects.Add(path, source);
            Mailbox.Post(new Step(DBusObjectChangeKind.Added, source.Last!));
        }
    }

    public override void OnRemoved(string path, NameMap<ViewEntry> interfaces, bool hasServiceLeft)
    {
        if (_objects.Remove(path, out SnapshotSource? source))
        {
            source.End();
            Mailbox.Post(new Step(DBusObjectChangeKind.Removed, source.Last!, hasServiceLeft));
        }
    }

    public override void OnEnded()
    {
        _hasEnded = true;
        foreach (SnapshotSource source in _objects.Values)
        {
            source.End();
        }

        _objects.Clear();
    }

    private void PostChange(RawSnapshot snapshot) => Mailbox.Post(new Step(DBusObjectChangeKind.Changed, snapshot));

    private sealed record Step(DBusObjectChangeKind Kind, RawSnapshot Snapshot, bool HasServiceLeft = false) : IQueued
    {
        // Objects come and go by the listing, whose size the connection has already accepted.
        public int Weight => Kind == DBusObjectChangeKind.Changed ? Snapshot.Weight : 0;

        public void Retain() { }

        public void Release() { }
    }
}
