using System.ComponentModel;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>A proxy's cached properties and its <c>PropertyChanged</c> event. It follows the service while either is in use.</summary>
internal sealed class PropertyCache
{
    // A notice only says to read again, so the newest ones are worth most, and the event must not end.
    private static readonly DBusSubscriptionOptions NoticeOptions = new() { Overflow = DBusOverflow.DropOldest };

    private readonly Lock _gate = new();
    private readonly DBusProxyBase _proxy;
    private readonly Slot[] _slots;
    private readonly CallbackMailbox _notices;
    private PropertyChangedEventHandler? _handlers;
    private int _holders;

    public PropertyCache(DBusProxyBase proxy)
    {
        _proxy = proxy;
        _notices = new CallbackMailbox(proxy.Connection, $"the properties of {proxy.Path}", NoticeOptions, name => Raise((string)name));
        _slots = Array.ConvertAll(Array.FindAll(Remote.Contract.Interfaces, Remote.Contract.HasReadableProperties), name => new Slot(
            name,
            wireName => Notify(name, wireName)
        ));
    }

    private RemoteObject Remote => _proxy.Remote;

    /// <summary>The store that may answer for a property, if any.</summary>
    public PropertyStore? FindStore(PropertyDescriptor property)
    {
        lock (_gate)
        {
            foreach (Slot slot in _slots)
            {
                if (slot.Interface == property.Interface && property.EmitsChanged != DBusEmitsChanged.False)
                {
                    return _holders > 0 && slot.Follower is { Subscribed.IsCompletedSuccessfully: true } own ? own.Store : slot.LiveShared;
                }
            }

            return null;
        }
    }

    /// <summary>Uses an object view's stores. Called before the proxy is handed out.</summary>
    public void Share(Func<string, PropertyStore?> storeOfInterface) =>
        Array.ForEach(_slots, slot => slot.Shared = storeOfInterface(slot.Interface));

    public async Task<DBusRegistration> HoldAsync(DBusCallContext call)
    {
        _proxy.Connection.ThrowIfDisposed();
        InterfaceFollower[] followers = Update(() => _holders++);
        var hold = new DBusRegistration(() => Update(() => _holders--));
        try
        {
            await Task.WhenAll(Array.ConvertAll(followers, follower => follower.LoadAsync(call))).ConfigureAwait(false);
            return hold;
        }
        catch
        {
            hold.Dispose();
            throw;
        }
    }

    public void AddHandler(PropertyChangedEventHandler? handler)
    {
        foreach (InterfaceFollower follower in Update(() => _handlers += handler))
        {
            _ = Remote.ReportFailureAsync(follower.Subscribed, "Subscribing to the properties");
        }
    }

    public void RemoveHandler(PropertyChangedEventHandler? handler) => Update(() => _handlers -= handler);

    /// <summary>Changes who uses the cache, then starts and stops following to suit.</summary>
    private InterfaceFollower[] Update(Action change)
    {
        List<InterfaceFollower> followers = [];
        lock (_gate)
        {
            change();
            foreach (Slot slot in _slots)
            {
                bool follow = _holders > 0 || (_handlers is not null && slot.LiveShared is null);
                if (!follow || slot.Follower is { Subscribed.IsFaulted: true } or { Store.IsRetired: true })
                {
                    slot.Follower?.Dispose();
                    slot.Follower = null;
                }

                if (follow)
                {
                    followers.Add(slot.Follower ??= new InterfaceFollower(Remote, slot.Interface));
                }

                slot.ListenTo(_handlers is null ? null : slot.Follower?.Store ?? slot.LiveShared);
            }
        }

        return [.. followers];
    }

    private void Notify(string interfaceName, string wireName)
    {
        if (Remote.Contract.FindProperty(interfaceName, wireName) is >= 0 and var index)
        {
            _notices.Post(Remote.Contract.Properties[index].ClrName);
        }
    }

    private void Raise(string clrName)
    {
        var change = new PropertyChangedEventArgs(clrName);
        foreach (PropertyChangedEventHandler handler in Delegate.EnumerateInvocationList(_handlers))
        {
            try
            {
                handler(_proxy, change);
            }
            catch (Exception error)
            {
                _notices.Report("failed on one item", error);
            }
        }
    }

    private sealed class Slot(string interfaceName, Action<string> onChanged)
    {
        private PropertyStore? _listenedTo;

        public string Interface { get; } = interfaceName;

        public PropertyStore? Shared { get; set; }

        public PropertyStore? LiveShared => Shared is { IsRetired: false } ? Shared : null;

        public InterfaceFollower? Follower { get; set; }

        public void ListenTo(PropertyStore? store)
        {
            if (store != _listenedTo)
            {
                _listenedTo?.Changed -= onChanged;
                (_listenedTo = store)?.Changed += onChanged;
            }
        }
    }
}
