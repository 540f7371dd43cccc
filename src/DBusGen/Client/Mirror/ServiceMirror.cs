using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// What one connection knows of one service's objects and properties. Caches, watches and views are its followers, and only read it.
/// It exists while it has a follower. The subscription registry's lock guards it and its followers, so signals apply in wire order.
/// </summary>
internal sealed class ServiceMirror
{
    private static readonly ConditionalWeakTable<DBusConnection, Dictionary<string, ServiceMirror>> MirrorsByConnection = [];

    private readonly DBusConnection _connection;
    private readonly string _key;
    private readonly Subscriber[] _subscribers;
    private readonly HashSet<Follower> _followers = [];
    private readonly InterfaceTable _interfaces;
    private OrderedSet<ManagerFollower> _managers;
    private List<ReceivedProperty>? _spareList;
    private int _listingsInFlight;
    private bool _keepsUnused;
    private bool _isListening;
    private bool _knowsOwner;
    private long _clock;

    private ServiceMirror(DBusConnection connection, string? destination)
    {
        _connection = connection;
        _key = destination ?? "";
        _knowsOwner = !connection.IsBus;
        _interfaces = new InterfaceTable(this);
        Loads = new Reloader(connection);

        // These subscribers add no match rules to the bus. Each follower adds the rules for the signals that it needs.
        _subscribers =
        [
            new(RuleFor(destination, StandardMembers.PropertiesChanged))
            {
                WantedRules = [],
                Receive = OnPropertiesChanged,
                OwnerChanged = OnOwnerChanged,
                MayHaveMissed = Recheck,
                WhenReloaded = Loads.WhenSettled,
                Ended = End,
            },
            new(RuleFor(destination, StandardMembers.InterfacesAdded)) { WantedRules = [], Receive = OnInterfacesAdded },
            new(RuleFor(destination, StandardMembers.InterfacesRemoved)) { WantedRules = [], Receive = OnInterfacesRemoved },
        ];
    }

    public Reloader Loads { get; }

    /// <summary>When the owner last changed. A reply to an earlier request says nothing about the present one.</summary>
    public long ResetAt { get; private set; }

    /// <summary>When signals were last found to be possibly missing. What was asked for earlier has to be asked for again.</summary>
    public long RecheckedAt { get; private set; }

    /// <summary>Joins the mirror of a service, creating it if need be.</summary>
    public static ServiceMirror Join(RemoteObject remote, Follower follower)
    {
        DBusConnection connection = remote.Connection;
        Debug.Assert(connection.Subscriptions.Gate.IsHeldByCurrentThread);
        Dictionary<string, ServiceMirror> mirrors = MirrorsByConnection.GetValue(connection, static _ => []);
        if (!mirrors.TryGetValue(remote.Destination ?? "", out ServiceMirror? mirror))
        {
            mirror = new ServiceMirror(connection, remote.Destination);
            mirrors.Add(mirror._key, mirror);
        }

        mirror._followers.Add(follower);
        return mirror;
    }

    public static DBusMatchRule RuleFor(string? destination, SignalDescriptor signal) =>
        new()
        {
            Type = DBusMessageType.Signal,
            Sender = destination,
            Interface = signal.Interface,
            Member = signal.Name,
        };

    /// <summary>
    /// Starts receiving, unless it already does. That fails only if the owner cannot be found out, and the follower's own subscription,
    /// which waits for the same answer, reports that.
    /// </summary>
    public void Listen()
    {
        if (_isListening)
        {
            return;
        }

        _isListening = true;
        for (int i = 0; i < _subscribers.Length && _followers.Count > 0; i++)
        {
            ErrorReporter.Ignore(_connection.Subscriptions.Add(_subscribers[i]));
        }
    }

    public void Leave(Follower follower)
    {
        Debug.Assert(_connection.Subscriptions.Gate.IsHeldByCurrentThread);
        Loads.Forget(follower);
        _followers.Remove(follower);
        if (_followers.Count == 0)
        {
            MirrorsByConnection.GetValue(_connection, static _ => []).Remove(_key);
            Loads.Restart(hasOwner: false);
            Array.ForEach(_subscribers, subscriber => _connection.Subscriptions.Remove(subscriber));
        }
    }

    /// <summary>
    /// Gives a time that is later than all before it. Take one before sending a request, and pass it back with the reply.
    /// </summary>
    public long Tick()
    {
        Debug.Assert(_connection.Subscriptions.Gate.IsHeldByCurrentThread);
        return ++_clock;
    }

    /// <summary>Like <see cref="Tick"/>, for a caller that does not hold the lock.</summary>
    public long LockAndTick()
    {
        using (_connection.Subscriptions.Gate.Enter())
        {
            return Tick();
        }
    }

    /// <summary>Reads the reply to <c>GetManagedObjects</c>, and changes nothing yet.</summary>
    public PooledList<ReceivedInterface> ReadObjects(Frame reply) =>
        reply.Read((ref reader) => ReceivedInterface.ReadObjects(ref reader, _interfaces), out _);

    /// <summary>Gives the state of an interface, which is kept up until <see cref="Release"/>.</summary>
    public MirroredInterface Hold(string path, string name)
    {
        MirroredInterface state = _interfaces.FindOrAdd(path, name);
        state.Holders++;
        return state;
    }

    public void Release(MirroredInterface state)
    {
        state.Holders--;
        if (state.Holders > 0)
        {
            state.DropUnusedHandles();
            return;
        }

        if (_listingsInFlight > 0)
        {
            _keepsUnused = true;
        }
        else
        {
            _interfaces.Remove(state);
        }
    }

    public void AddManager(ManagerFollower manager) => _managers.Add(manager);

    public void RemoveManager(ManagerFollower manager) => _managers.Remove(manager);

    /// <summary>A listing may name any object, so until it ends, what signals say is kept of objects that nobody follows.</summary>
    public void BeginListing() => _listingsInFlight++;

    public void EndListing()
    {
        _listingsInFlight--;
        if (_listingsInFlight > 0 || !_keepsUnused)
        {
            return;
        }

        _keepsUnused = false;
        foreach (MirroredInterface state in _interfaces.ToList())
        {
            if (state.Holders == 0)
            {
                _interfaces.Remove(state);
            }
        }
    }

    /// <summary>The state that a signal applies to, or null if nobody can want it.</summary>
    private MirroredInterface? FindForSignal(ReadOnlySpan<byte> path, string name)
    {
        _keepsUnused |= _listingsInFlight > 0;
        return _listingsInFlight > 0 ? _interfaces.FindOrAdd(AsciiText.Decode(path), name) : _interfaces.Find(path, name);
    }

    private void HurryManagers()
    {
        foreach (ManagerFollower manager in Loads.IsIdle ? [] : _managers.Items)
        {
            Loads.OnSignal(manager);
        }
    }

    private void OnPropertiesChanged(Frame signal)
    {
        // Some services leave out the list of invalidated properties.
        bool listsInvalidated = !signal.Has(HeaderField.Signature, "sa{sv}");
        if (listsInvalidated)
        {
            signal.RequireSignature(StandardMembers.PropertiesChanged.Signature);
        }

        HurryManagers();
        DBusReader reader = signal.OpenBody();
        if (FindForSignal(signal[HeaderField.Path], reader.ReadString()) is { } state)
        {
            List<ReceivedProperty> changed = _spareList ?? [];
            _spareList = null;
            ReceivedProperty.ReadAll(ref reader, changed);
            string[] invalidated = listsInvalidated ? reader.ReadStrings() : [];
            reader.ExpectEnd();
            state.ApplyChange(CollectionsMarshal.AsSpan(changed), invalidated);
            if (reader.Handles is { } handles && !changed.Exists(state.UsesHandlesOf))
            {
                handles.EndLoans();
            }

            changed.Clear();
            _spareList = changed.Capacity <= PropertyList.MaxScratchCapacity ? changed : null;
        }
    }

    private void OnInterfacesAdded(Frame signal)
    {
        signal.RequireSignature(StandardMembers.InterfacesAdded.Signature);
        using PooledList<ReceivedInterface> added = signal.Read(
            (ref reader) => ReceivedInterface.ReadObject(ref reader, _interfaces),
            out _
        );

        // The values come first, so that whoever hears of the object finds them.
        var states = new MirroredInterface[added.Count];
        for (int i = 0; i < states.Length; i++)
        {
            states[i] = Hold(added[i].Path, added[i].Name);
            states[i].ApplyAddition(added[i].Properties);
        }

        foreach (ManagerFollower manager in states.Length == 0 ? [] : _managers.Items)
        {
            manager.OnAdded(signal.Path, states);
        }

        Array.ForEach(states, Release);
        HurryManagers();
    }

    private void OnInterfacesRemoved(Frame signal)
    {
        signal.RequireSignature(StandardMembers.InterfacesRemoved.Signature);
        DBusReader reader = signal.OpenBody();
        ReadOnlySpan<byte> pathBytes = reader.ReadPathBytes();
        string path = AsciiText.Decode(pathBytes);
        string[] names = reader.ReadStrings();
        reader.ExpectEnd();

        // The views come first, since they keep the last values for their callbacks.
        foreach (ManagerFollower manager in _managers.Items)
        {
            manager.OnRemoved(signal.Path, path, names);
        }

        foreach (string name in names)
        {
            FindForSignal(pathBytes, name)?.ApplyRemoval();
        }

        HurryManagers();
    }

    private void OnOwnerChanged(string? owner)
    {
        bool hasLeft = Loads.HasOwner;
        Loads.Restart(hasOwner: owner is not null);
        if (!_knowsOwner)
        {
            // The first news of the owner is not a change, but a follower may have been waiting for it.
            _knowsOwner = true;
            Array.ForEach([.. _followers], Loads.Request);
            return;
        }

        ResetAt = Tick();
        foreach (Follower follower in (Follower[])[.. _followers])
        {
            follower.OnOwnerChanged(hasLeft);
        }

        foreach (MirroredInterface state in _interfaces.ToList())
        {
            state.OnOwnerChanged();
        }

        // Last, since the states would take a listing that was asked for before their reset for the former owner's.
        Array.ForEach(_managers.Items, Loads.Request);
    }

    /// <summary>Loads everything again. What is known goes on answering meanwhile, and only what differs is announced.</summary>
    private void Recheck()
    {
        RecheckedAt = Tick();
        Loads.DoubtPending();
        foreach (Follower follower in (Follower[])[.. _managers.Items, .. _followers])
        {
            Loads.Request(follower);
        }
    }

    private void End(Exception? cause)
    {
        foreach (Follower follower in (Follower[])[.. _followers])
        {
            follower.End(cause);
        }
    }
}
