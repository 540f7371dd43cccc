using System.Buffers;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// Cuts a stream of bytes and descriptors into frames, for one thread at a time. Many small messages share a read;
/// a large one gets a buffer of its own, which grows with the bytes received and becomes the frame without a copy.
/// </summary>
internal sealed class FrameAssembler(int maxMessageSize) : IDisposable
{
    // Several hundred small messages a read; more brings no gain.
    private const int ReadSize = 64 << 10;

    // A large message is likely followed by another, whose first read has to be copied to its own buffer. So that read is short.
    private const int ReadSizeAfterLarge = 1 << 10;

    // A large message's buffer grows to this multiple of the bytes received, so a peer cannot make us reserve much by only claiming a size.
    // A megabyte still needs just two growth steps.
    private const int GrowthFactor = 8;

    // The kernel copies a large message faster to an address that is a multiple of this.
    private const int CacheLineSize = 64;

    private readonly Queue<SafeHandle> _handles = new();
    private readonly RecentFields _recentFields = new();
    private byte[] _buffer = [];

    /// <summary>The bytes at the start of the buffer that are skipped, to bring a large message to a cache line. Otherwise 0.</summary>
    private int _origin;
    private int _start;
    private int _end;

    /// <summary>The size of the message at the front, once its first 16 bytes are here.</summary>
    private int _size;
    private int _lastLargeSize;

    public bool HasWholeMessage => _end - _start >= MessageHeader.FixedSize && _end - _start >= FrontSize();

    public bool HasPartialMessage => _end > _start;

    /// <summary>Whether the last read filled the buffer, so that more is probably waiting.</summary>
    public bool HasFilledBuffer { get; private set; }

    public int HandleCount => _handles.Count;

    private ReadOnlySpan<byte> Buffered => _buffer.AsSpan(_start, _end - _start);

    /// <summary>Room for the next read. It ends with a large message, so that the buffer holds nothing else.</summary>
    public Memory<byte> GetSpace()
    {
        int buffered = _end - _start;
        if (_start > _origin)
        {
            Buffered.CopyTo(_buffer.AsSpan(_origin));
            _start = _origin;
            _end = _origin + buffered;
        }

        bool large = _size > ReadSize && buffered < _size;
        if (_buffer.Length == 0 && _lastLargeSize > 0)
        {
            MoveTo(BufferPool.Rent(ReadSizeAfterLarge), origin: 0);
        }
        else if (large && _end == _buffer.Length)
        {
            // A peer that has sent so much before is trusted to do it again, which spares the copies of growing.
            long trusted = Math.Max((long)buffered * GrowthFactor, _lastLargeSize);
            byte[] larger = BufferPool.Rent(NextStep(trusted) + CacheLineSize);
            MoveTo(larger, FindCacheLine(larger));
        }
        else if (!large && (_end == _buffer.Length || _buffer.Length < ReadSize))
        {
            MoveTo(BufferPool.Rent((int)Math.Clamp(2L * buffered, ReadSize, Array.MaxLength)), origin: 0);
        }

        int limit = large ? Math.Min(_origin + _size, _buffer.Length) : _buffer.Length;
        return _buffer.AsMemory(_end..limit);
    }

    public void Advance(int count)
    {
        _end += count;
        HasFilledBuffer = _end == _buffer.Length;
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            Span<byte> space = GetSpace().Span;
            int count = Math.Min(space.Length, bytes.Length);
            bytes[..count].CopyTo(space);
            Advance(count);
            bytes = bytes[count..];
        }
    }

    public void AddHandle(SafeHandle handle) => _handles.Enqueue(handle);

    /// <summary>Takes the next message of a known type. After an exception, the stream cannot go on.</summary>
    public Frame? TryTake()
    {
        while (HasWholeMessage)
        {
            if (Admit(Cut()) is { } frame)
            {
                return frame;
            }
        }

        return null;
    }

    /// <summary>
    /// Takes the next message from what is buffered and then from the input, which it moves past the bytes that it has used. A message that
    /// lies in one segment is copied only once.
    /// </summary>
    public Frame? TryTake(ref ReadOnlySequence<byte> input)
    {
        Frame? frame;
        while ((frame = TryTake()) is null && !input.IsEmpty)
        {
            ReadOnlySpan<byte> segment = input.FirstSpan;
            int size =
                !HasPartialMessage && segment.Length >= MessageHeader.FixedSize
                    ? MessageHeader.Measure(segment, maxMessageSize)
                    : int.MaxValue;
            if (size <= segment.Length)
            {
                input = input.Slice(size);
                if (Admit(Frame.Copy(segment[..size], _recentFields)) is { } whole)
                {
                    return whole;
                }

                continue;
            }

            long missing = (Buffered.Length < MessageHeader.FixedSize ? MessageHeader.FixedSize : FrontSize()) - Buffered.Length;
            ReadOnlySequence<byte> part = input.Slice(0, Math.Min(missing, input.Length));
            foreach (ReadOnlyMemory<byte> bytes in part)
            {
                Append(bytes.Span);
            }

            input = input.Slice(part.End);
        }

        return frame;
    }

    /// <summary>On a socket, descriptors arrive with their message's bytes; any others would be given to the wrong message.</summary>
    public void RefuseStrayHandles()
    {
        // A read that filled the buffer may have ended between two messages of one write.
        bool awaitsMore = HasPartialMessage || HasFilledBuffer;
        if (_handles.Count > (awaitsMore ? WireLayout.MaxHandles : 0))
        {
            throw new DBusProtocolException(
                "more file descriptors arrived than the UNIX_FDS field declares",
                MessageHeader.FieldsLengthOffset
            );
        }
    }

    public void Dispose()
    {
        while (_handles.TryDequeue(out SafeHandle? handle))
        {
            handle.Dispose();
        }

        BufferPool.Return(TakeBuffer());
        _size = 0;
    }

    /// <summary>The collector seldom moves a large array. If it does, that costs only speed.</summary>
    private static unsafe int FindCacheLine(byte[] buffer)
    {
        fixed (byte* start = buffer)
        {
            return (int)(-(nint)start & (CacheLineSize - 1));
        }
    }

    private void MoveTo(byte[] buffer, int origin)
    {
        int buffered = Buffered.Length;
        Buffered.CopyTo(buffer.AsSpan(origin));
        BufferPool.Return(_buffer);
        _buffer = buffer;
        _origin = origin;
        _start = origin;
        _end = origin + buffered;
    }

    private byte[] TakeBuffer()
    {
        byte[] taken = _buffer;
        _buffer = [];
        _origin = 0;
        _start = 0;
        _end = 0;
        return taken;
    }

    /// <summary>Steps are counted back from the message's size, so that those before the last stay small beside it.</summary>
    private int NextStep(long trusted)
    {
        int size = _size;
        while (size > trusted)
        {
            size = (size + GrowthFactor - 1) / GrowthFactor;
        }

        return size;
    }

    private int FrontSize()
    {
        if (_size == 0)
        {
            _size = MessageHeader.Measure(Buffered, maxMessageSize);
        }

        return _size;
    }

    private Frame Cut()
    {
        int size = _size;
        _size = 0;
        if (size > ReadSize && _start == _origin && _end == _start + size)
        {
            _lastLargeSize = size;
            int start = _start;
            return Frame.Adopt(TakeBuffer(), start, size);
        }

        _start += size;
        return Frame.Copy(_buffer.AsSpan(_start - size, size), _recentFields);
    }

    /// <summary>Gives a frame its descriptors, or discards it if its type is unknown.</summary>
    private Frame? Admit(Frame frame)
    {
        AttachHandles(frame);
        if (frame.Type <= DBusMessageType.Signal)
        {
            return frame;
        }

        frame.Release();
        return null;
    }

    private void AttachHandles(Frame frame)
    {
        uint count = frame.DeclaredHandles;
        if (count == 0)
        {
            return;
        }

        if (count > WireLayout.MaxHandles || count > _handles.Count)
        {
            frame.Release();
            throw new DBusProtocolException(
                count > WireLayout.MaxHandles
                    ? $"a message can carry at most 253 file descriptors, but this one declares {count}"
                    : $"the UNIX_FDS field declares {count} file descriptors, but {_handles.Count} arrived",
                MessageHeader.FieldsLengthOffset
            );
        }

        var handles = new SafeHandle[count];
        for (int i = 0; i < handles.Length; i++)
        {
            handles[i] = _handles.Dequeue();
        }

        frame.Attach(handles);
    }
}
