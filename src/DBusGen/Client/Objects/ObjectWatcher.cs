namespace DBusGen;

/// <summary>One watch of a view's objects that have some interface. The mirror's lock guards it.</summary>
internal abstract class ObjectWatcher(string interfaceName, Mailbox mailbox)
{
    public string Interface => interfaceName;

    public Mailbox Mailbox => mailbox;

    /// <param name="path">The object.</param>
    /// <param name="interfaces">All its interfaces.</param>
    public abstract void OnAdded(string path, NameMap<ViewEntry> interfaces);

    /// <param name="path">The object.</param>
    /// <param name="interfaces">All its interfaces, as they were before.</param>
    /// <param name="hasServiceLeft">Whether that is why.</param>
    public abstract void OnRemoved(string path, NameMap<ViewEntry> interfaces, bool hasServiceLeft);

    public virtual void OnEnded() { }
}
