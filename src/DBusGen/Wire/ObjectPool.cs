namespace DBusGen;

/// <summary>A bounded stack of reusable objects, safe on any thread.</summary>
internal sealed class ObjectPool
{
    // Covers a deep pipeline of calls while keeping an idle pool small.
    private const int Capacity = 256;

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private readonly Stack<object> _items = new();

    public object? TryRent()
    {
        using (_gate.Enter())
        {
            return _items.TryPop(out object? item) ? item : null;
        }
    }

    public bool TryReturn(object item)
    {
        using (_gate.Enter())
        {
            if (_items.Count == Capacity)
            {
                return false;
            }

            _items.Push(item);
            return true;
        }
    }
}
