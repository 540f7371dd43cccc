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
    // A notice only tells handlers to read again. So with this many waiting, one for a property that has one already is left out.
    private const int MaxRepeatedNotices = 65_536;

    // That bounds the queue, so it needs no capacity of its own.
    private static readonly DBusSubscriptionOptions NoticeOptions = new() { Capacity = int.MaxValue };

    /// <summary>One for each of the contract's interfaces, or null where that is not followed.</summary>
    private readonly CacheFollower?[] _followers = new CacheFollower?[proxy.Remote.Contract.Interfaces.Length];
    private CallbackMailbox? _notices;
    private PropertyChangedEventHandler? _handlers;
    private int _holders;

    /// <summary>How many notices wait for each property, and in all. The handlers' thread counts them down without the lock.</summary>
    private int[] _waitingByProperty = [];
    private int _waiting;

    /// <summary>A handler was added while the proxy was in no view, so the handlers need match rules of their own.</summary>
    private bool _listensAlone;

    public RemoteObject Remote => proxy.Remote;

    /// <summary>The proxy's place in the view that made it, if one did.</summary>
    public ViewEntry? ViewEntry { get; set; }

    /// <summary>Whether the program has asked for the properties to be cached.</summary>
    public bool IsHeld => _holders > 0;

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
            followers = Update(mayStart: true);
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
            _handlers += handler;
            _listensAlone |= ViewEntry is null or { IsRetired: true };
            if (_notices is null)
            {
                _notices = new CallbackMailbox(Remote.Connection.Context, $"the properties of {Remote.Path}", NoticeOptions, Raise);
                _waitingByProperty = new int[Remote.Contract.Properties.Length];
            }

            foreach (CacheFollower follower in Update(mayStart: true))
            {
                _ = Remote.ReportFailureAsync(follower.Subscribed, "Subscribing to the properties");
            }
        }
    }

    public void RemoveHandler(PropertyChangedEventHandler? handler)
    {
        using (Gate.Enter())
        {
            _handlers -= handler;
            _listensAlone &= _handlers is not null;
            Update(mayStart: false);
        }
    }

    public void OnLeftView() => Update(mayStart: false);

    /// <summary>Queues the event for a property, if the proxy has it and anyone listens.</summary>
    public void Notify(string interfaceName, string wireName)
    {
        int index = _handlers is null ? -1 : Remote.Contract.FindProperty(interfaceName, wireName);
        if (index >= 0 && (Volatile.Read(ref _waiting) < MaxRepeatedNotices || Volatile.Read(ref _waitingByProperty[index]) == 0))
        {
            Interlocked.Increment(ref _waiting);
            Interlocked.Increment(ref _waitingByProperty[index]);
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
        _followers[Remote.Contract.FindInterface(property.Interface)] is { } own && own.Denied.AsSpan().Contains(property.Name);

    private MirroredInterface? FindOwnState(string interfaceName) =>
        _followers[Remote.Contract.FindInterface(interfaceName)] is { IsCaching: true, HasEnded: false } own ? own.State : null;

    private void ReleaseHold()
    {
        using (Gate.Enter())
        {
            _holders--;
            Update(mayStart: false);
        }
    }

    /// <summary>Starts and stops following to suit who uses the cache, and returns the followers.</summary>
    /// <param name="mayStart">False when a use has ended, which must never cost a new subscription.</param>
    private List<CacheFollower> Update(bool mayStart)
    {
        bool needsRules = _holders > 0 || _listensAlone;
        bool reliesOnView = !needsRules && _handlers is not null && ViewEntry is { IsListed: true };
        List<CacheFollower> followers = [];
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

            if (_followers[i] is { } follower)
            {
                follower.IsCaching &= _holders > 0;
                followers.Add(follower);
            }
        }

        return followers;
    }

    private static bool Suits(CacheFollower? follower, bool reliesOnView) =>
        follower is { HasEnded: false, Subscribed.IsFaulted: false } && follower.ReliesOnView == reliesOnView;

    private Task Raise(object notice)
    {
        var property = (PropertyDescriptor)notice;
        Interlocked.Decrement(ref _waiting);
        Interlocked.Decrement(ref _waitingByProperty[Remote.Contract.FindProperty(property.Interface, property.Name)]);
        foreach (PropertyChangedEventHandler handler in Delegate.EnumerateInvocationList(_handlers))
        {
            try
            {
                handler(proxy, property.ChangedEventArgs);
            }
            catch (Exception error)
            {
                _notices!.Report("failed on one item", error);
            }
        }

        return Task.CompletedTask;
    }
}
