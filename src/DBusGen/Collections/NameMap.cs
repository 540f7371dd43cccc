using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>Values by name, in the order in which they were added. For a few entries it takes a third of a dictionary's memory.</summary>
internal sealed class NameMap<T>
{
    // Up to this many, going through the entries is as quick as a table.
    private const int MaxSearched = 8;

    private (string Name, T Value)[] _entries = [];
    private Dictionary<string, int>? _indexes;

    public int Count { get; private set; }

    /// <summary>It holds until a name is added.</summary>
    public ReadOnlySpan<(string Name, T Value)> Entries => _entries.AsSpan(0, Count);

    public bool Contains(string name) => IndexOf(name) >= 0;

    public T? Find(string name) => TryGetValue(name, out T? value) ? value : default;

    public bool TryGetValue(string name, [MaybeNullWhen(false)] out T value)
    {
        int index = IndexOf(name);
        value = index < 0 ? default : _entries[index].Value;
        return index >= 0;
    }

    public void Set(string name, T value)
    {
        int index = IndexOf(name);
        if (index >= 0)
        {
            _entries[index].Value = value;
            return;
        }

        if (Count == _entries.Length)
        {
            Array.Resize(ref _entries, Math.Max(1, 2 * Count));
        }

        _entries[Count] = (name, value);
        Count++;
        if (Count > MaxSearched)
        {
            _indexes ??= [];
            for (int i = _indexes.Count; i < Count; i++)
            {
                _indexes.Add(_entries[i].Name, i);
            }
        }
    }

    public TResult[] ConvertAll<TResult>(Func<string, T, TResult> convert)
    {
        var results = new TResult[Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = convert(_entries[i].Name, _entries[i].Value);
        }

        return results;
    }

    /// <summary>Moves all entries to a new map, and leaves this one empty.</summary>
    public NameMap<T> TakeAll()
    {
        var taken = new NameMap<T>
        {
            _entries = _entries,
            _indexes = _indexes,
            Count = Count,
        };
        _entries = [];
        _indexes = null;
        Count = 0;
        return taken;
    }

    private int IndexOf(string name)
    {
        if (_indexes is not null)
        {
            return _indexes.TryGetValue(name, out int index) ? index : -1;
        }

        for (int i = 0; i < Count; i++)
        {
            if (_entries[i].Name == name)
            {
                return i;
            }
        }

        return -1;
    }
}
