namespace DBusGen;

/// <summary>
/// Objects in the order in which they were added. Adding and removing take constant time, and a set of a few costs only an array. Its
/// owner's lock guards it. Do not copy this struct.
/// </summary>
internal struct OrderedSet<T>
    where T : class
{
    // Up to this many, copying the array at each change is cheaper than a table.
    private const int MaxCopied = 16;

    private T[]? _items;
    private Table? _table;

    public readonly int Count => _table?.Places.Count ?? _items?.Length ?? 0;

    /// <summary>The array is never changed, so the set may change while it is being gone through.</summary>
    public T[] Items => _items ??= _table is null ? [] : [.. _table.Order];

    public void Add(T item)
    {
        if (_table is null && Count < MaxCopied)
        {
            _items = [.. Items, item];
            return;
        }

        _table ??= new Table(Items);
        _table.Add(item);
        _items = null;
    }

    public bool Remove(T item)
    {
        if (_table is null)
        {
            int before = Count;
            _items = Array.FindAll(Items, other => other != item);
            return Count < before;
        }

        if (!_table.Places.Remove(item, out LinkedListNode<T>? place))
        {
            return false;
        }

        _table.Order.Remove(place);
        _table = _table.Order.Count == 0 ? null : _table;
        _items = null;
        return true;
    }

    private sealed class Table
    {
        public Table(T[] items) => Array.ForEach(items, Add);

        public LinkedList<T> Order { get; } = new();

        public Dictionary<object, LinkedListNode<T>> Places { get; } = new(ReferenceEqualityComparer.Instance);

        public void Add(T item) => Places.Add(item, Order.AddLast(item));
    }
}
