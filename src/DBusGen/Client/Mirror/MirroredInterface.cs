namespace DBusGen;

/// <summary>
/// The known values of one interface of one object. A service may read a value, change it, announce that, and only then send its reply.
/// So a reply never replaces what arrived after its request was sent. All times are the mirror's, whose lock guards this.
/// </summary>
internal sealed class MirroredInterface(ServiceMirror mirror, string path, string name)
{
    // Bounds a service that keeps inventing names. Past it, only those that a follower's interface declares are kept.
    private const int MaxUndeclaredNames = 4096;

    private KnownValues _entries;
    private OrderedSet<InterfaceFollower> _followers;
    private long _resetAt = mirror.ResetAt;
    private long _loadedAt;
    private long _addedAt;

    /// <summary>When the present owner last showed that it has the object, or said that it has gone.</summary>
    private long _seenAt;
    private bool _isReloading;
    private bool _mayHoldHandles;

    public ServiceMirror Mirror => mirror;

    public string Path { get; } = path;

    public string Name { get; } = name;

    /// <summary>The followers and views that keep this in the mirror.</summary>
    public int Holders { get; set; }

    /// <summary>Whether the service has said which properties there are, or that there are none since the object has gone.</summary>
    public bool IsLoaded => _loadedAt > mirror.RecheckedAt;

    /// <summary>When the last complete list of the present object's properties was asked for. Zero if there is none.</summary>
    public long ListedAt => _loadedAt > _resetAt ? _loadedAt : 0;

    /// <summary>Whether that list came with <c>InterfacesAdded</c>, from which services leave out what is costly to read.</summary>
    public bool IsOnlyAnnounced => ListedAt > 0 && _loadedAt == _addedAt;

    public PropertyList LastList => _entries.List;

    private bool HasRoom => _entries.OwnEntries.Length < MaxUndeclaredNames;

    private bool KeepsValues => Holders != _followers.Count || Array.Exists(_followers.Items, static follower => follower.KeepsValues);

    public void AddFollower(InterfaceFollower follower) => _followers.Add(follower);

    public void RemoveFollower(InterfaceFollower follower) => _followers.Remove(follower);

    public bool TryGetCurrent(string property, out PropertyValue value)
    {
        KnownValue entry = _entries.Find(property);
        value = entry.Value;
        return entry.IsCurrent;
    }

    /// <summary>Gives the newest value known, if the service held it at that time or later.</summary>
    public bool TryGetSince(string property, long time, out PropertyValue value)
    {
        KnownValue entry = _entries.Find(property);
        value = entry.Value;
        return entry.AskedAt >= time;
    }

    /// <summary>Whether a complete list has left the property out, and nothing has been heard of it since.</summary>
    public bool Lacks(string property) => _loadedAt > _resetAt && !_entries.Contains(property) && HasRoom;

    /// <summary>
    /// Whether the property is invalidated, and the last complete list has had no say about it. A list has none about what arrived after it was
    /// asked for, be that only the late reply to an older question.
    /// </summary>
    public bool AwaitsValue(string property) =>
        _entries.Find(property) is { IsCurrent: false } entry && Math.Max(entry.InvalidatedAt, entry.ReceivedAt) > _loadedAt;

    public NameMap<PropertyValue> CopyCurrentValues() => _entries.CopyCurrent();

    /// <summary>Whether anything will use a descriptor that this value holds.</summary>
    public bool UsesHandlesOf(ReceivedProperty property) =>
        property.Value.HasHandles && (KeepsValues || Array.Exists(_followers.Items, follower => follower.Delivers(property.Name)));

    /// <summary>
    /// Forgets the values that hold descriptors, unless a cache or a view reads them. A service may be waiting for their close.
    /// </summary>
    public void DropUnusedHandles()
    {
        if (_mayHoldHandles && !KeepsValues)
        {
            _mayHoldHandles = false;
            _entries.DropHandles();
        }
    }

    /// <summary>Takes in <c>PropertiesChanged</c>.</summary>
    public void ApplyChange(ReadOnlySpan<ReceivedProperty> changed, string[] invalidated)
    {
        // Invalidations first, so that a property that is in both lists keeps its value.
        long invalidatedAt = mirror.Tick();
        foreach (string property in invalidated)
        {
            Invalidate(property, invalidatedAt);
        }

        long now = mirror.Tick();
        _seenAt = now;
        foreach (ref readonly ReceivedProperty property in changed)
        {
            if (Keeps(property.Name))
            {
                Store(property, new KnownValue(property.Value, now, now, InvalidatedAt: 0), ValueNews.Changed);
            }
        }

        foreach (string property in invalidated)
        {
            NotifyUnlessCurrent(property);
        }

        DropUnusedHandles();
        EndSignal();
    }

    /// <summary>Takes in <c>InterfacesAdded</c>, which nested managers may each send for one object.</summary>
    public void ApplyAddition(PropertyList properties)
    {
        _resetAt = mirror.Tick();
        long now = mirror.Tick();
        _addedAt = now;
        KnownValues before = ReplaceList(properties, now, now);
        for (int i = 0; i < properties.Count && _followers.Count > 0; i++)
        {
            ReceivedProperty property = properties[i];
            bool isKnown = before.Find(property.Name) is { IsCurrent: true } known && known.Value.IsSameAs(property.Value);
            Notify(property, isKnown ? ValueNews.Repeated : ValueNews.Changed, isCurrent: true);
        }

        EndLoad(now);
        foreach (InterfaceFollower follower in _followers.Items)
        {
            follower.OnReset(isGone: false);
        }

        EndSignal();
    }

    /// <summary>Takes in <c>InterfacesRemoved</c>.</summary>
    public void ApplyRemoval()
    {
        Reset(isGone: true);
        EndSignal();
    }

    public void OnOwnerChanged() => Reset(isGone: false);

    /// <summary>
    /// Takes in an error that says that there is no such object. That counts as its removal if the signal for it may have been lost.
    /// Otherwise the service may have yet to export it.
    /// </summary>
    public void ApplyNoSuchObject(long askedAt)
    {
        bool awaitsNewOwner = _isReloading && _seenAt <= mirror.ResetAt;
        if (!awaitsNewOwner && _seenAt < mirror.RecheckedAt && askedAt > mirror.RecheckedAt)
        {
            Reset(isGone: true);
        }
    }

    /// <summary>Takes in the reply to <c>GetAll</c>, or this interface's part of <c>GetManagedObjects</c>.</summary>
    public void ApplyListing(PropertyList properties, long askedAt)
    {
        if (askedAt < _resetAt)
        {
            return;
        }

        long now = mirror.Tick();
        if (askedAt > _entries.ListReceivedAt)
        {
            StoreList(properties, askedAt, now);
        }
        else
        {
            // Another list has arrived since this one was asked for, and stays.
            for (int i = 0; i < properties.Count; i++)
            {
                StoreReply(properties[i], askedAt, now);
            }
        }

        EndLoad(askedAt);
        DropUnusedHandles();
        EndMessage();
    }

    /// <summary>Takes in the reply to <c>Get</c>.</summary>
    public void ApplyValue(in ReceivedProperty property, long askedAt)
    {
        // Of many overlapping replies most are refused, and those must not cost a round of all the followers.
        if (askedAt > _resetAt && StoreReply(property, askedAt, mirror.Tick()))
        {
            DropUnusedHandles();
            EndMessage();
        }
    }

    /// <summary>Takes in a reply to <c>Get</c> that says that there is no such property at present.</summary>
    public void ApplyAbsence(string property, long askedAt) => ApplyValue(new ReceivedProperty(property, default), askedAt);

    private void Reset(bool isGone)
    {
        _entries = default;
        _resetAt = mirror.Tick();
        _isReloading = true;
        _loadedAt = isGone ? _resetAt : 0;
        _seenAt = _loadedAt;
        foreach (InterfaceFollower follower in _followers.Items)
        {
            follower.OnReset(isGone);
        }
    }

    private void EndLoad(long askedAt)
    {
        _loadedAt = Math.Max(_loadedAt, askedAt);
        _seenAt = Math.Max(_seenAt, askedAt);
        bool wasReloading = _isReloading;
        _isReloading = false;
        InvalidateOmitted(askedAt);
        foreach (InterfaceFollower follower in wasReloading ? _followers.Items : [])
        {
            follower.OnReloaded();
        }
    }

    /// <summary>Stops trusting the values that a complete list has left out.</summary>
    private void InvalidateOmitted(long askedAt)
    {
        foreach ((string property, KnownValue entry) in _entries.OwnEntries)
        {
            if (entry.IsCurrent && entry.ReceivedAt < askedAt && !entry.Value.IsAbsent)
            {
                Invalidate(property, askedAt);
                NotifyUnlessCurrent(property);
            }
        }
    }

    private void StoreList(PropertyList properties, long askedAt, long now)
    {
        KnownValues before = ReplaceList(properties, askedAt, now);
        for (int i = 0; i < properties.Count && _followers.Count > 0; i++)
        {
            string property = properties.Names[i];
            KnownValue former = before.Find(property);
            if (askedAt > former.ReceivedAt)
            {
                KnownValue entry = _entries.Find(property);
                Notify(new ReceivedProperty(property, entry.Value), JudgeReply(former, entry.Value), entry.IsCurrent);
            }
        }
    }

    /// <summary>Takes a list that was asked for after the last one arrived, and returns what was known before.</summary>
    private KnownValues ReplaceList(PropertyList properties, long askedAt, long now)
    {
        KnownValues before = _entries;
        _entries = new KnownValues(properties, askedAt, now);
        _mayHoldHandles |= properties.HasHandles;
        foreach (string property in properties.SharesNamesWith(before.List) ? [] : before.List.Names)
        {
            CarryOver(property, before.Find(property), askedAt);
        }

        foreach ((string property, KnownValue entry) in before.OwnEntries)
        {
            CarryOver(property, entry, askedAt);
        }

        return before;
    }

    /// <summary>Keeps what a new list has left out, or has no say about.</summary>
    private void CarryOver(string property, KnownValue former, long askedAt)
    {
        bool isReplaced = askedAt > former.ReceivedAt && _entries.List.IndexOf(property) >= 0;
        if (isReplaced && former.InvalidatedAt >= askedAt)
        {
            _entries.Set(property, _entries.Find(property) with { InvalidatedAt = former.InvalidatedAt });
        }
        else if (!isReplaced && Keeps(property))
        {
            _entries.Set(property, former);
        }
    }

    /// <summary>Returns whether the value was taken.</summary>
    private bool StoreReply(in ReceivedProperty property, long askedAt, long now)
    {
        KnownValue former = _entries.Find(property.Name);
        if (askedAt <= former.ReceivedAt || !Keeps(property.Name))
        {
            return false;
        }

        Store(property, new KnownValue(property.Value, askedAt, now, former.InvalidatedAt), JudgeReply(former, property.Value));
        return true;
    }

    /// <summary>
    /// A differing value counts as a change only if signals may have been dropped. Otherwise a property that differs at each read would
    /// loop: the change calls a handler, the handler reads the property, and that read is another change.
    /// </summary>
    private ValueNews JudgeReply(KnownValue former, PropertyValue value)
    {
        bool hasAppeared = _loadedAt > 0 && _loadedAt < mirror.RecheckedAt && former is { AskedAt: 0, InvalidatedAt: 0 };
        bool mayBeStale = former.IsCurrent && former.AskedAt < mirror.RecheckedAt;
        if (hasAppeared || (mayBeStale && !former.Value.IsSameAs(value)))
        {
            return ValueNews.Changed;
        }

        return _isReloading ? ValueNews.Reloaded : ValueNews.None;
    }

    private void Store(in ReceivedProperty property, KnownValue entry, ValueNews news)
    {
        _entries.Set(property.Name, entry);
        _seenAt = Math.Max(_seenAt, entry.AskedAt);
        _mayHoldHandles |= property.Value.HasHandles;
        Notify(property, news, entry.IsCurrent);
    }

    private void Invalidate(string property, long now)
    {
        if (Keeps(property))
        {
            _entries.Set(property, _entries.Find(property) with { InvalidatedAt = now });
        }
    }

    private bool Keeps(string property)
    {
        if (HasRoom || _entries.Contains(property))
        {
            return true;
        }

        foreach (InterfaceFollower follower in _followers.Items)
        {
            if (follower.Remote.Contract.FindProperty(Name, property) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private void Notify(in ReceivedProperty property, ValueNews news, bool isCurrent)
    {
        foreach (InterfaceFollower follower in _followers.Items)
        {
            follower.OnValue(property, news, isCurrent);
        }
    }

    private void NotifyUnlessCurrent(string property)
    {
        foreach (InterfaceFollower follower in TryGetCurrent(property, out _) ? [] : _followers.Items)
        {
            follower.OnInvalidated(property);
        }
    }

    private void EndMessage()
    {
        foreach (InterfaceFollower follower in _followers.Items)
        {
            follower.OnMessageApplied();
        }
    }

    private void EndSignal()
    {
        foreach (InterfaceFollower follower in _followers.Items)
        {
            follower.OnMessageApplied();
            mirror.Loads.OnSignal(follower);
        }
    }
}
