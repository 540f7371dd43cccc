using System.ComponentModel;
using DBusGen.CompilerServices;
using PropertyDescriptor = DBusGen.CompilerServices.PropertyDescriptor;

namespace DBusGen;

/// <summary>
/// A proxy's cached properties and its <c>PropertyChanged</c> event. It follows the service while either is in use. The mirror's lock
/// guards it.
/// </summary>
internal sealed class PropertyCache(DBusProxyBase proxy)
{
    /// <summary>One for each of the contract's interfaces, or null where that is not followed. It is empty until one is.</summary>
    private CacheFollower?[] _followers = [];
    private PropertyNotices? _notices;
    private int _holders;

    /// <summary>A handler was added while the proxy was in no view, so the handlers need match rules of their own.</summary>
    private bool _listensAlone;

    public RemoteObject Remote => proxy.Remote;

    /// <summary>The proxy's place in the view that made it, if one did.</summary>
    public ViewEntry? ViewEntry { get; set; }

    /// <summary>Whether the program has asked for the properties to be cached.</summary>
    public bool IsHeld => _holders > 0;

    private bool HasHandlers => _notices?.Handlers is not null;

    private RankedLock Gate => Remote.Connection.Subscriptions.Gate;

    /// <summary>Answers from the mirror if it can; otherwise blocks for the service's answer.</summary>
    public T Get<T>(PropertyDescriptor property, ReadValue<T> read)
    {
        if (TryFind(property, out PropertyValue value, out MirroredInterface? state))
        {
            return value.Decode(property, read);
        }

        return state is null ? PropertyCalls.Get(Remote, property, read) : PropertyCalls.GetThroughMirror(Remote, property, state, read);
    }

    public async Task<DBusRegistration> HoldAsync(DBusCallContext call)
    {
        Remote.Connection.ThrowIfDisposed();
        List<CacheFollower> followers;
        using (Gate.Enter())
        {
            _holders++;
            Update(mayStart: true);
            followers = ListFollowers();
        }

        var hold = new DBusRegistration(ReleaseHold);
        try
        {
            await Task.WhenAll(followers.ConvertAll(follower => follower.LoadFirstAsync(call))).ConfigureAwait(false);
            using (Gate.Enter())
            {
                followers.ForEach(static follower => follower.StartCaching());
            }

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
        if (handler is null)
        {
            return;
        }

        using (Gate.Enter())
        {
            (_notices ??= new PropertyNotices(proxy)).Handlers += handler;
            _listensAlone |= ViewEntry is null or { IsRetired: true };
            Update(mayStart: true);
            foreach (CacheFollower follower in ListFollowers())
            {
                _ = Remote.ReportFailureAsync(follower.Subscribed, "Subscribing to the properties");
            }
        }
    }

    public void RemoveHandler(PropertyChangedEventHandler? handler)
    {
        using (Gate.Enter())
        {
            _notices?.Handlers -= handler;
            _listensAlone &= HasHandlers;
            Update(mayStart: false);
        }
    }

    public void OnLeftView() => Update(mayStart: false);

    /// <summary>Queues the event for a property, if the proxy has it and anyone listens.</summary>
    public void Notify(string interfaceName, string wireName)
    {
        if (HasHandlers && Remote.Contract.FindProperty(interfaceName, wireName) is >= 0 and var index)
        {
            _notices!.Post(Remote.Contract.Properties[index]);
        }
    }

    private bool TryFind(PropertyDescriptor property, out PropertyValue value, out MirroredInterface? state)
    {
        value = default;
        state = null;
        if (property.EmitsChanged == DBusEmitsChanged.False)
        {
            return false;
        }

        using (Gate.Enter())
        {
            ViewEntry? listed = ViewEntry?.FindSibling(property.Interface);
            state = FindOwnState(property.Interface) ?? listed?.State;
            if (state is not null && state.TryGetCurrent(property.Name, out value))
            {
                return value.Suits(property);
            }

            if (listed is { IsListed: false })
            {
                return listed.TryGetLastValue(property.Name, out value) ? value.Suits(property) : property.IsOptional;
            }

            return property.IsAbsentIfUnlisted && state?.Lacks(property.Name) == true && !IsDenied(property);
        }
    }

    private bool IsDenied(PropertyDescriptor property) =>
        FindFollower(property.Interface) is { } own && own.Denied.AsSpan().Contains(property.Name);

    private MirroredInterface? FindOwnState(string interfaceName) =>
        FindFollower(interfaceName) is { IsCaching: true, HasEnded: false } own ? own.State : null;

    private CacheFollower? FindFollower(string interfaceName) =>
        _followers.Length == 0 ? null : _followers[Remote.Contract.FindInterface(interfaceName)];

    private void ReleaseHold()
    {
        using (Gate.Enter())
        {
            _holders--;
            Update(mayStart: false);
        }
    }

    /// <summary>Starts and stops following to suit who uses the cache.</summary>
    /// <param name="mayStart">False when a use has ended, which must never cost a new subscription.</param>
    private void Update(bool mayStart)
    {
        bool needsRules = _holders > 0 || _listensAlone;
        bool reliesOnView = !needsRules && HasHandlers && ViewEntry is { IsListed: true };
        if (_followers.Length == 0 && (needsRules || reliesOnView))
        {
            _followers = new CacheFollower?[Remote.Contract.Interfaces.Length];
        }

        for (int i = 0; i < _followers.Length; i++)
        {
            string name = Remote.Contract.Interfaces[i];
            CacheFollower? former = _followers[i];
            if (!Remote.Contract.HasReadableProperties(name) || !(needsRules || reliesOnView))
            {
                _followers[i] = null;
            }
            else if (!Suits(former, reliesOnView) && (mayStart || reliesOnView))
            {
                _followers[i] = new CacheFollower(this, name, reliesOnView);
            }

            // End the old follower only after its replacement exists, so that the mirror keeps its values in between.
            if (former != _followers[i])
            {
                former?.End(null);
            }

            _followers[i]?.IsCaching &= _holders > 0;
        }
    }

    private List<CacheFollower> ListFollowers()
    {
        List<CacheFollower> followers = [];
        foreach (CacheFollower? follower in _followers)
        {
            if (follower is not null)
            {
                followers.Add(follower);
            }
        }

        return followers;
    }

    private static bool Suits(CacheFollower? follower, bool reliesOnView) =>
        follower is { HasEnded: false, Subscribed.IsFaulted: false } && follower.ReliesOnView == reliesOnView;
}
