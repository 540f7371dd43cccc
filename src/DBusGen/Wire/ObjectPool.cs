namespace DBusGen;

/// <summary>A bounded stack of reusable objects, safe on any thread.</summary>
internal sealed class ObjectPool
{
    // Covers a deep pipeline of calls while keeping an idle pool small.
    private const int Capacity = 256;

    private readonly Lock _gate = new();
    private readonly Stack<object> _items = new();

    public object? TryRent()
    {
        lock (_gate)
        {
            return _items.TryPop(out object? item) ? item : null;
        }
    }

    public bool TryReturn(object item)
    {
        lock (_gate)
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
