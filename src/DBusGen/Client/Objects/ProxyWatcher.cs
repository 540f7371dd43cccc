namespace DBusGen;

/// <summary>Calls back with the proxy of each object that comes or goes.</summary>
internal sealed class ProxyWatcher(
    RemoteObject manager,
    ProxyKind kind,
    Func<DBusProxyBase, bool, Task> callback,
    DBusSubscriptionOptions? options
) : ObjectWatcher(kind.Interface, CreateMailbox(manager, kind, callback, options))
{
    public override void OnAdded(string path, NameMap<ViewEntry> interfaces) => Notify(interfaces, isPresent: true);

    public override void OnRemoved(string path, NameMap<ViewEntry> interfaces, bool hasServiceLeft) => Notify(interfaces, isPresent: false);

    private static CallbackMailbox CreateMailbox(
        RemoteObject manager,
        ProxyKind kind,
        Func<DBusProxyBase, bool, Task> callback,
        DBusSubscriptionOptions? options
    ) =>
        new(manager.Connection.Context, $"objects with {kind.Interface}", options, item =>
            callback(((Notice)item).Proxy, ((Notice)item).IsPresent)
        );

    private void Notify(NameMap<ViewEntry> interfaces, bool isPresent)
    {
        ViewEntry[] kept = interfaces.ConvertAll(static (_, entry) => entry);
        Mailbox.Post(new Notice(interfaces.Find(Interface)!.GetProxy(kind, manager), isPresent, kept));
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
