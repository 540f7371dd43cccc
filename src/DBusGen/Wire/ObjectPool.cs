namespace DBusGen;

/// <summary>A bounded stack of reusable objects, safe on any thread.</summary>
internal sealed class ObjectPool
{
    // Covers a deep pipeline of calls while keeping an idle pool small.
    private const int Capacity = 256;

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private readonly Stack<object> _items = new();

    /// <summary>The top of the stack. Most of the time one object goes back and forth, and that needs no lock.</summary>
    private object? _top;

    public object? TryRent() => Interlocked.Exchange(ref _top, null) ?? TryPop();

    public bool TryReturn(object item) => Interlocked.CompareExchange(ref _top, item, null) is null || TryPush(item);

    private object? TryPop()
    {
        using (_gate.Enter())
        {
            return _items.TryPop(out object? item) ? item : null;
        }
    }

    private bool TryPush(object item)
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
