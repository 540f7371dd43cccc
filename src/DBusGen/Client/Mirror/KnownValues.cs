namespace DBusGen;

/// <summary>
/// One object's values of one interface, by name. The last complete list is kept as it came, with one pair of times for all of it. Only a
/// property of which something else is known has an entry of its own.
/// </summary>
/// <param name="list">The complete list.</param>
/// <param name="askedAt">When it was asked for.</param>
/// <param name="receivedAt">When it arrived.</param>
internal struct KnownValues(PropertyList list, long askedAt, long receivedAt)
{
    private NameMap<KnownValue>? _own;

    public readonly PropertyList List => list;

    public readonly long ListReceivedAt => receivedAt;

    /// <summary>The properties of which the list does not tell all. It holds until the next is added.</summary>
    public readonly ReadOnlySpan<(string Name, KnownValue Value)> OwnEntries => _own is null ? [] : _own.Entries;

    public readonly bool Contains(string name) => _own?.Contains(name) == true || list.IndexOf(name) >= 0;

    public readonly KnownValue Find(string name)
    {
        if (_own is not null && _own.TryGetValue(name, out KnownValue own))
        {
            return own;
        }

        int index = list.IndexOf(name);
        return index < 0 ? default : new KnownValue(list.ValueAt(index), askedAt, receivedAt, InvalidatedAt: 0);
    }

    public void Set(string name, KnownValue value)
    {
        (_own ??= new()).Set(name, value);
        list.Forget(name);
    }

    /// <summary>Forgets the values that hold descriptors.</summary>
    public void DropHandles()
    {
        foreach (string name in list.Names)
        {
            DropIfHandle(name);
        }

        foreach ((string name, _) in OwnEntries)
        {
            DropIfHandle(name);
        }
    }

    public readonly NameMap<PropertyValue> CopyCurrent()
    {
        NameMap<PropertyValue> values = new();
        foreach (string name in list.Names)
        {
            CopyIfCurrent(name, values);
        }

        foreach ((string name, _) in OwnEntries)
        {
            CopyIfCurrent(name, values);
        }

        return values;
    }

    private readonly void CopyIfCurrent(string name, NameMap<PropertyValue> values)
    {
        if (Find(name) is { IsCurrent: true } entry)
        {
            values.Set(name, entry.Value);
        }
    }

    private void DropIfHandle(string name)
    {
        if (Find(name) is { Value.HasHandles: true } entry)
        {
            Set(name, entry with { Value = default, AskedAt = 0 });
        }
    }
}
