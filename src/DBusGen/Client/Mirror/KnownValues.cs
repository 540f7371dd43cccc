namespace DBusGen;

/// <summary>
/// One object's values of one interface, by name. Objects with one interface mostly list the same names in the same order, so they share a
/// table of positions, of which each uses the first few. One that goes its own way gets a table of its own. Do not copy this struct.
/// </summary>
internal struct KnownValues(Dictionary<string, int> sharedPositions)
{
    private Dictionary<string, int> _positions = sharedPositions;
    private KnownValue[] _values = [];

    public int Count { get; private set; }

    public readonly Span<KnownValue> All => _values.AsSpan(0, Count);

    public readonly bool Contains(string name) => IndexOf(name) >= 0;

    public readonly KnownValue Find(string name) => IndexOf(name) is >= 0 and var index ? _values[index] : default;

    /// <summary>The names, in the order of <see cref="All"/>.</summary>
    public readonly string[] CopyNames()
    {
        string[] names = new string[Count];
        foreach ((string name, int position) in _positions)
        {
            if (position < Count)
            {
                names[position] = name;
            }
        }

        return names;
    }

    /// <summary>The reference holds until the next name is added.</summary>
    public ref KnownValue FindOrAdd(string name)
    {
        bool hasPosition = _positions.TryGetValue(name, out int position);
        if (hasPosition && position < Count)
        {
            return ref _values[position];
        }

        if (!hasPosition || position > Count)
        {
            _positions = _positions.Count == Count ? _positions : CopyPositions();
            _positions.Add(name, Count);
        }

        if (Count == _values.Length)
        {
            EnsureCapacity(Math.Max(1, 2 * Count));
        }

        Count++;
        return ref _values[Count - 1];
    }

    public void EnsureCapacity(int capacity)
    {
        if (_values.Length < capacity)
        {
            Array.Resize(ref _values, capacity);
        }
    }

    private readonly int IndexOf(string name) => _positions.TryGetValue(name, out int position) && position < Count ? position : -1;

    private readonly Dictionary<string, int> CopyPositions()
    {
        var positions = new Dictionary<string, int>(_values.Length);
        foreach (string name in CopyNames())
        {
            positions.Add(name, positions.Count);
        }

        return positions;
    }
}
