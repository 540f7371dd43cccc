using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>Queued bytes of one or more messages. It owns its pooled buffer, and the descriptors that go with its first byte.</summary>
internal sealed class SendChunk
{
    private static readonly ObjectPool Pool = new();

    private byte[] _buffer = [];
    private int _start;
    private int _end;

    public SafeHandle[]? Handles { get; private set; }

    /// <summary>What the chunk counts for against the queue's limit.</summary>
    public int Weight { get; private set; }

    public ReadOnlyMemory<byte> Unsent => _buffer.AsMemory(_start, _end - _start);

    public static SendChunk Adopt(byte[] buffer, int start, int end, SafeHandle[]? handles)
    {
        SendChunk chunk = (SendChunk?)Pool.TryRent() ?? new();
        chunk._buffer = buffer;
        chunk._start = start;
        chunk._end = end;
        chunk.Handles = handles;
        chunk.Weight = end - start + ((handles?.Length ?? 0) * Frame.HandleWeight);
        return chunk;
    }

    public bool TryAppend(ReadOnlySpan<byte> bytes)
    {
        bool fits = Handles is null && bytes.TryCopyTo(_buffer.AsSpan(_end));
        _end += fits ? bytes.Length : 0;
        Weight += fits ? bytes.Length : 0;
        return fits;
    }

    public void Advance(int sent)
    {
        _start += sent;
        if (sent > 0)
        {
            CloseHandles();
        }
    }

    public void Recycle()
    {
        CloseHandles();
        BufferPool.Return(_buffer);
        _buffer = [];
        Pool.TryReturn(this);
    }

    private void CloseHandles()
    {
        Descriptors.CloseAll(Handles);
        Handles = null;
    }
}
