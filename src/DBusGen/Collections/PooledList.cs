using System.Buffers;

namespace DBusGen;

/// <summary>
/// A short-lived list that may be very long. As garbage, its array would stay until the next full collection, with all that it refers to.
/// </summary>
internal sealed class PooledList<T>(int capacity = 0) : IDisposable
{
    private T[] _items = ArrayPool<T>.Shared.Rent(capacity);

    public int Count { get; private set; }

    /// <summary>It holds until items are added.</summary>
    public Span<T> Items => _items.AsSpan(0, Count);

    public ref T this[int index] => ref Items[index];

    public void Add(T item) => Extend(1)[0] = item;

    public void AddRange(ReadOnlySpan<T> items) => items.CopyTo(Extend(items.Length));

    /// <summary>Adds items for the caller to fill.</summary>
    public Span<T> Extend(int count)
    {
        int start = Count;
        if (_items.Length - start < count)
        {
            T[] larger = ArrayPool<T>.Shared.Rent(Math.Max(start + count, 2 * start));
            Items.CopyTo(larger);
            Dispose();
            _items = larger;
        }

        Count = start + count;
        return _items.AsSpan(start, count);
    }

    public void Dispose()
    {
        Items.Clear();
        ArrayPool<T>.Shared.Return(_items);
        _items = [];
        Count = 0;
    }
}
