namespace DBusGen;

/// <summary>
/// One interface of one object in a view. Its proxies answer from the mirror while it is listed, and then from its last values while a
/// callback that was told of the object has yet to run. The mirror's lock guards it, except for the count of those callbacks.
/// </summary>
/// <param name="siblings">The object's interfaces in the view.</param>
/// <param name="state">The mirror's state, which the entry holds.</param>
internal sealed class ViewEntry(NameMap<ViewEntry> siblings, MirroredInterface state)
{
    private (ProxyKind Kind, DBusProxyBase Proxy)[] _proxies = [];
    private NameMap<ViewEntry> _siblings = siblings;
    private volatile NameMap<PropertyValue>? _lastValues;
    private int _notices;

    /// <summary>Null once the entry has left the view.</summary>
    public MirroredInterface? State { get; private set; } = state;

    public bool IsListed => State is not null;

    /// <summary>Whether the view has no more to say about the entry, so that its proxies are on their own.</summary>
    public bool IsRetired => !IsListed && Volatile.Read(ref _notices) == 0;

    /// <summary>Finds the entry of an interface that a proxy of this one inherits, or this one itself.</summary>
    public ViewEntry? FindSibling(string interfaceName) =>
        State?.Name == interfaceName ? this
        : IsRetired ? null
        : _siblings.Find(interfaceName);

    public bool TryGetLastValue(string property, out PropertyValue value)
    {
        value = default;
        return _lastValues is { } values && values.TryGetValue(property, out value);
    }

    /// <summary>Gives the one proxy of that class. Call it only while the entry is listed.</summary>
    public DBusProxyBase GetProxy(ProxyKind kind, RemoteObject manager)
    {
        foreach ((ProxyKind known, DBusProxyBase existing) in _proxies)
        {
            if (known == kind)
            {
                return existing;
            }
        }

        DBusProxyBase proxy = kind.Create(manager, ObjectPath.FromValid(State!.Path));
        proxy.Cache.ViewEntry = this;
        _proxies = [.. _proxies, (kind, proxy)];
        return proxy;
    }

    /// <param name="formerSiblings">The object's interfaces as they were before this one left.</param>
    public void Unlist(NameMap<ViewEntry> formerSiblings)
    {
        MirroredInterface state = State!;
        State = null;
        _siblings = formerSiblings;
        if (Volatile.Read(ref _notices) > 0)
        {
            _lastValues = state.CopyCurrentValues();
        }

        foreach ((_, DBusProxyBase proxy) in _proxies)
        {
            proxy.Cache.OnLeftView();
        }

        _proxies = [];
        state.Mirror.Release(state);
    }

    public void AddNotice() => Interlocked.Increment(ref _notices);

    public void RemoveNotice()
    {
        if (Interlocked.Decrement(ref _notices) == 0)
        {
            _lastValues = null;
        }
    }
}
