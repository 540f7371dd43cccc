using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Makes a snapshot of one object's properties after each message that changes them. An invalidated property keeps its last value until it
/// has been fetched. The mirror's lock guards it.
/// </summary>
internal sealed class SnapshotSource : IStateSource
{
    private readonly DBusProxyBase _proxy;
    private readonly PropertyDescriptor[] _properties;
    private readonly bool _skipsUnchanged;
    private readonly Action<RawSnapshot> _post;
    private readonly Mailbox? _ownMailbox;

    /// <summary>One for each of the contract's interfaces that has properties to read.</summary>
    private readonly List<SnapshotFollower> _followers = [];

    /// <summary>The properties that the message being read has announced.</summary>
    private readonly bool[] _announced;
    private bool _hasAnnouncements;

    /// <summary>The mirror may have values that differ from the last snapshot's, of which no signal has told.</summary>
    private bool _mayDiffer = true;

    /// <param name="proxy">The object.</param>
    /// <param name="options">Whether to skip unchanged values.</param>
    /// <param name="post">Gets each snapshot.</param>
    /// <param name="ownMailbox">The mailbox of a watch of this one object. Null if a view brings its signals and loads it.</param>
    private SnapshotSource(DBusProxyBase proxy, DBusSubscriptionOptions options, Action<RawSnapshot> post, Mailbox? ownMailbox)
    {
        _proxy = proxy;
        _properties = proxy.Remote.Contract.Properties;
        _skipsUnchanged = options.SkipUnchangedValues;
        _post = post;
        _ownMailbox = ownMailbox;
        _announced = new bool[_properties.Length];
        foreach (string name in proxy.Remote.Contract.Interfaces)
        {
            if (proxy.Remote.Contract.HasReadableProperties(name))
            {
                _followers.Add(new SnapshotFollower(this, proxy.Remote, name));
            }
        }
    }

    public Task Subscribed => Task.WhenAll(_followers.ConvertAll(static follower => follower.Subscribed));

    /// <summary>Null before the first.</summary>
    public RawSnapshot? Last { get; private set; }

    public bool ReliesOnView => _ownMailbox is null;

    public bool HasStarted { get; private set; }

    /// <summary>Follows an object by itself. The first snapshot comes once its properties have been listed.</summary>
    public static SnapshotSource Watch(DBusProxyBase proxy, Mailbox mailbox)
    {
        var source = new SnapshotSource(proxy, mailbox.Options, mailbox.Post, mailbox);
        source._followers.ForEach(static follower => follower.FollowAlone());
        mailbox.AfterEnd(source.End);
        return source;
    }

    /// <summary>Follows an object that a view has just listed. The first snapshot is in <see cref="Last"/>, and is not posted.</summary>
    public static SnapshotSource WatchInView(DBusProxyBase proxy, DBusSubscriptionOptions options, Action<RawSnapshot> post)
    {
        var source = new SnapshotSource(proxy, options, post, ownMailbox: null);
        source.Last = source.TakeSnapshot();
        source._mayDiffer = source._followers.Exists(static follower => follower.LacksValues);
        source.Start();
        return source;
    }

    public Task LoadFirstAsync(DBusCallContext call) => Task.WhenAll(_followers.ConvertAll(follower => follower.LoadFirstAsync(call)));

    public void Start()
    {
        HasStarted = true;
        _followers.ForEach(static follower => follower.RequestLoad());
    }

    public void Reload()
    {
        _mayDiffer = true;
        _followers.ForEach(static follower => follower.Reload());
    }

    public void End() => _followers.ForEach(static follower => follower.End(null));

    public void OnFollowerEnded(Exception? cause) => _ownMailbox?.Complete(cause);

    public void OnAnnounced(int index)
    {
        _announced[index] = true;
        _hasAnnouncements = true;
    }

    public void OnMayDiffer() => _mayDiffer = true;

    public void OnMessageApplied()
    {
        if (!(_hasAnnouncements || _mayDiffer) || !(ReliesOnView || _followers.TrueForAll(static follower => follower.HasListing)))
        {
            return;
        }

        RawSnapshot snapshot = TakeSnapshot();
        _mayDiffer = _followers.Exists(static follower => follower.LacksValues);
        _hasAnnouncements = false;
        Array.Clear(_announced);
        if (Last is null || snapshot.Changed.Length > 0)
        {
            Last = snapshot;
            _post(snapshot);
        }
    }

    /// <summary>Gives an absent value for a property that the object lacks, and false if the last snapshot's value is to stay.</summary>
    private bool TryGetNewest(SnapshotFollower follower, int index, out PropertyValue value)
    {
        string name = _properties[index].Name;
        if (follower.AwaitsValue(index))
        {
            // A property may be invalidated faster than it can be fetched, so a fetched value counts even if it is outdated already.
            return follower.State.TryGetSince(name, Math.Max(1, follower.State.ListedAt), out value);
        }

        value = follower.State.TryGetCurrent(name, out PropertyValue current) ? current : default;
        return true;
    }

    private RawSnapshot TakeSnapshot()
    {
        PropertyValue[] values = Last is null ? new PropertyValue[_properties.Length] : [.. Last.Values];
        List<int> changed = [];
        foreach (SnapshotFollower follower in _followers)
        {
            foreach (int index in follower.Indexes)
            {
                // A value that somebody else has asked for may be ahead of its signal, so it is taken only when there is cause to.
                bool isNews = _announced[index] || _mayDiffer;
                if (!isNews || !TryGetNewest(follower, index, out PropertyValue value))
                {
                    continue;
                }

                if ((_announced[index] && !_skipsUnchanged) || !value.IsSameAs(values[index]))
                {
                    values[index] = value;
                    changed.Add(index);
                }
            }
        }

        return new RawSnapshot(_proxy, values, [.. changed]);
    }
}
