namespace DBusGen;

/// <summary>Pooled memory for a listing's encoded values. It grows by adding buffers, so what is in it never moves. Do not copy this struct.</summary>
internal struct ListingMemory
{
    private const int MaxGrowthStep = 256 << 10;

    private byte[]? _current;
    private int _used;
    private List<byte[]>? _full;

    /// <summary>The bytes stored so far.</summary>
    public long Size { get; private set; }

    /// <summary>Copies bytes in, and returns the buffer that has them.</summary>
    public byte[] Store(ReadOnlySpan<byte> bytes, out int offset)
    {
        if (_current is null || _current.Length - _used < bytes.Length)
        {
            if (_current is not null)
            {
                (_full ??= []).Add(_current);
            }

            _current = BufferPool.Rent(Math.Max(bytes.Length + 1, (int)Math.Min(Size, MaxGrowthStep)));
            _used = 0;
        }

        offset = _used;
        bytes.CopyTo(_current.AsSpan(offset));
        _used += bytes.Length;
        Size += bytes.Length;
        return _current;
    }

    public void Release()
    {
        _full?.ForEach(BufferPool.Return);
        if (_current is not null)
        {
            BufferPool.Return(_current);
        }

        this = default;
    }
}
