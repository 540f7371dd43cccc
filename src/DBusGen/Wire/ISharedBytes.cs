namespace DBusGen;

/// <summary>A pooled buffer that goes back to its pool when the last of its holders releases it.</summary>
internal interface ISharedBytes
{
    Memory<byte> Buffer { get; }

    void Retain();

    void Release();
}

/// <summary>A pooled buffer that belongs to no message.</summary>
internal sealed class PooledBytes(int size) : ISharedBytes
{
    private readonly byte[] _array = BufferPool.Rent(size);
    private int _references = 1;

    public Memory<byte> Buffer => _array;

    public void Retain() => Interlocked.Increment(ref _references);

    public void Release()
    {
        if (Interlocked.Decrement(ref _references) == 0)
        {
            BufferPool.Return(_array);
        }
    }
}
