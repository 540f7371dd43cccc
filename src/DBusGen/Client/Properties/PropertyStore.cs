namespace DBusGen;

/// <summary>
/// The known values of one interface of one object. A service may read a value, change it, announce that, and only then send its reply;
/// so a reply never replaces what a signal brought after the request was made.
/// </summary>
/// <param name="keeps">Which names to store. It bounds the store where the names are known.</param>
internal sealed class PropertyStore(Predicate<string>? keeps = null)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, Entry> _entries = [];
    private long _clock;
    private long _clearedAt;
    private volatile bool _isRetired;

    /// <summary>Raised on the reader with a wire name, after the store is updated.</summary>
    public event Action<string>? Changed;

    /// <summary>Read this before making a request, and pass it back with the reply.</summary>
    public long Now => Volatile.Read(ref _clock);

    /// <summary>Nobody keeps the store true any more, so it answers nothing.</summary>
    public bool IsRetired => _isRetired;

    public bool TryGet(string name, out Variant value)
    {
        lock (_gate)
        {
            value = _isRetired ? default : _entries.GetValueOrDefault(name)?.Value ?? default;
            return value.Type != DBusType.Invalid;
        }
    }

    public void Apply(PropertyChange change)
    {
        lock (_gate)
        {
            long now = ++_clock;
            Array.ForEach(change.Invalidated, name => Put(name, default, now));
            foreach ((string name, Variant value) in change.Changed)
            {
                Put(name, value, now);
            }
        }

        Announce(change.Changed);
        Array.ForEach(change.Invalidated, name => Changed?.Invoke(name));
    }

    public void Fill(string name, Variant value, long since)
    {
        lock (_gate)
        {
            if (since >= _clearedAt && !(_entries.GetValueOrDefault(name)?.SignalledAt > since))
            {
                Put(name, value, since);
            }
        }
    }

    public void Load(Dictionary<string, Variant> values, long since, bool announce)
    {
        foreach ((string name, Variant value) in values)
        {
            Fill(name, value, since);
        }

        if (announce)
        {
            Announce(values);
        }
    }

    /// <summary>Forgets everything, replies that are on their way included.</summary>
    public void Clear()
    {
        lock (_gate)
        {
            _entries.Clear();
            _clearedAt = ++_clock;
        }
    }

    public void Retire()
    {
        _isRetired = true;
        Clear();
    }

    private void Put(string name, Variant value, long signalledAt)
    {
        if (keeps?.Invoke(name) != false)
        {
            _entries[name] = new Entry(value, signalledAt);
        }
    }

    private void Announce(Dictionary<string, Variant> values)
    {
        foreach ((string name, _) in values)
        {
            Changed?.Invoke(name);
        }
    }

    private sealed class Entry(Variant value, long signalledAt)
    {
        /// <summary>Holds nothing after an invalidation.</summary>
        public Variant Value { get; } = value;

        public long SignalledAt { get; } = signalledAt;
    }
}
