using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Follows one interface for a <see cref="SnapshotSource"/>.</summary>
internal sealed class SnapshotFollower : InterfaceFollower
{
    private readonly SnapshotSource _source;

    /// <summary>A list of the properties has to be asked for after this time. Zero if any will do.</summary>
    private long _staleAt;

    /// <summary>Like <see cref="_staleAt"/>, for the first snapshot. The service may have changed what the mirror has without saying so.</summary>
    private long _createdAt;

    /// <summary>The last time at which the snapshots were known to have missed nothing.</summary>
    private long _sureAt;

    public SnapshotFollower(SnapshotSource source, RemoteObject remote, string interfaceName)
        : base(remote, interfaceName)
    {
        _source = source;
        _sureAt = State.IsLoaded ? Mirror.Tick() : 0;
        PropertyDescriptor[] properties = remote.Contract.Properties;
        Indexes = Array.FindAll(remote.Contract.AllIndexes, i => properties[i].CanRead && properties[i].Interface == interfaceName);
    }

    /// <summary>Where the contract has this interface's readable properties.</summary>
    public int[] Indexes { get; }

    /// <summary>Whether the mirror has all the properties of the present object, if perhaps not their latest values.</summary>
    public bool HasListing => State.ListedAt > _createdAt && !Array.Exists(Indexes, WasLeftOut);

    public bool LacksValues =>
        (!_source.ReliesOnView && !State.IsLoaded) || State.ListedAt < _staleAt || Array.Exists(Indexes, AwaitsValue);

    public override bool KeepsValues => true;

    public override bool NeedsLoad => _source.HasStarted && LacksValues;

    public override string LoadDescription => $"Reading the {State.Name} properties";

    /// <summary>Whether a load has to tell the property's present value.</summary>
    public bool AwaitsValue(int index) => State.AwaitsValue(Remote.Contract.Properties[index].Name) || WasLeftOut(index);

    public void FollowAlone()
    {
        _createdAt = Mirror.Tick();
        _staleAt = _createdAt;
        Subscribe();
    }

    public Task LoadFirstAsync(DBusCallContext call) => LoadFirstAsync(call, () => HasListing);

    public void RequestLoad() => Mirror.Loads.Request(this);

    public void Reload()
    {
        _staleAt = Mirror.Tick();
        RequestLoad();
        Mirror.Loads.OnSignal(this);
    }

    public override Task LoadAsync(DBusCallContext call) =>
        PropertyListings.LoadOrAskForEachAsync(Remote, State, Array.ConvertAll(Indexes, index => Remote.Contract.Properties[index]), call);

    public override void OnValue(in ReceivedProperty property, ValueNews news, bool isCurrent)
    {
        if (news == ValueNews.None || FindIndex(property.Name) is not (>= 0 and var index))
        {
            return;
        }

        if (news == ValueNews.Changed)
        {
            _source.OnAnnounced(index);
        }
        else
        {
            _source.OnMayDiffer();
        }
    }

    public override void OnInvalidated(string name)
    {
        if (FindIndex(name) >= 0)
        {
            _source.OnMayDiffer();
            RequestLoad();
        }
    }

    public override void OnReset(bool isGone)
    {
        _staleAt = 0;
        _source.OnMayDiffer();
        RequestLoad();
    }

    public override void OnMessageApplied()
    {
        // An object that had gone shows values again, though no manager has announced it.
        bool hasSuccessor = !_source.ReliesOnView && State.ListedAt == 0 && _staleAt == 0 && Array.Exists(Indexes, HasValue);
        if (hasSuccessor)
        {
            _staleAt = Mirror.Tick();
            RequestLoad();
        }

        // The reply to somebody else's question may have brought the mirror a change whose signal was lost.
        if (_sureAt < Mirror.RecheckedAt)
        {
            _source.OnMayDiffer();
            _sureAt = State.IsLoaded ? Mirror.Tick() : _sureAt;
        }

        _source.OnMessageApplied();
    }

    protected override void OnEnded(Exception? cause)
    {
        base.OnEnded(cause);
        _source.OnFollowerEnded(cause);
    }

    /// <summary>An optional property is taken to be absent, unless its declaration says that it is not announced with its value.</summary>
    private bool WasLeftOut(int index)
    {
        PropertyDescriptor property = Remote.Contract.Properties[index];
        bool mayExist = !property.IsOptional || property.IsAsync || property.EmitsChanged != DBusEmitsChanged.True;
        return State.IsOnlyAnnounced && mayExist && !HasValue(index);
    }

    private bool HasValue(int index) => State.TryGetCurrent(Remote.Contract.Properties[index].Name, out _);

    /// <summary>Gives -1 for a property that the contract cannot read.</summary>
    private int FindIndex(string name)
    {
        int index = Remote.Contract.FindProperty(State.Name, name);
        return index >= 0 && Remote.Contract.Properties[index].CanRead ? index : -1;
    }
}
