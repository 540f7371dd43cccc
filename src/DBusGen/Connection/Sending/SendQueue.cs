using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// Numbers and sends a link's messages in one order. A sender writes to the socket itself when it can do so without waiting;
/// whatever is left goes to a writing thread, which is only started if that ever happens.
/// </summary>
internal sealed partial class SendQueue(Link link, Transport transport, DBusConnectionOptions options)
{
    // About a hundred small messages a system call, while the peer can start on the first of a burst early.
    private const int ChunkSize = 16 << 10;

    // Senders that can wait do so at this fraction of the limit, which keeps latency low and leaves room for those that cannot.
    private const int CongestionDivisor = 32;

    private readonly Lock _gate = new();
    private readonly Queue<SendChunk> _chunks = new();
    private readonly int _maxSize = options.MaxSendSize ?? WireLayout.MaxMessageSize;
    private readonly int _congestedWeight = Math.Max(1, options.MaxQueuedBytes / CongestionDivisor);

    /// <summary>The last chunk, while it may still be appended to.</summary>
    private SendChunk? _tail;
    private long _weight;
    private long _progress;
    private uint _serial;
    private bool _writerOwnsQueue;
    private bool _hasCoalesced;
    private volatile Exception? _failure;

    public bool IsCongested => Volatile.Read(ref _weight) >= _congestedWeight;

    public bool IsFull => Volatile.Read(ref _weight) >= options.MaxQueuedBytes && _failure is null;

    /// <summary>Why nothing more can be sent, if so.</summary>
    public Exception? Failure => _failure;

    /// <summary>Set from a request to become a monitor on, unless the bus refuses.</summary>
    public bool IsSilenced { get; set; }

    /// <summary>A reader must not wait for a peer that may be waiting for it, so it has room that calls cannot fill.</summary>
    private long ReaderLimit => 2L * options.MaxQueuedBytes;

    /// <summary>Sends or queues a message, registering its call first, and returns its serial. It never waits.</summary>
    public uint Send(ref OutgoingMessage message, SendMode mode, PendingCall? call = null)
    {
        message.Finish(_maxSize);
        SafeHandle[]? handles = message.Handles is { Length: > 0 } borrowed ? DuplicateForSending(borrowed) : null;
        uint serial;
        try
        {
            lock (_gate)
            {
                ThrowIfFailed();
                if (IsSilenced)
                {
                    throw new InvalidOperationException("A monitor cannot send messages.");
                }

                if ((mode == SendMode.Fail && IsFull) || (mode == SendMode.Urgent && _weight >= ReaderLimit))
                {
                    throw Full();
                }

                IsSilenced = call?.EndsSending == true;
                serial = NextSerial(call);
                message.SetSerial(serial);
                Write(ref message, ref handles);
            }
        }
        finally
        {
            Descriptors.CloseAll(handles);
        }

        link.Connection.Backpressure.Nudge();
        if (call is null)
        {
            ThrowIfFailed();
        }

        return serial;
    }

    public DBusException Full() =>
        new(
            DBusErrors.LimitsExceeded,
            $"The message was not sent: {Volatile.Read(ref _weight)} bytes are already waiting for the other end to read them."
        );

    public void RequireSize(int size)
    {
        if (size > Math.Min(_maxSize, WireLayout.MaxArraySize))
        {
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"The value needs a message of {size} bytes, which is more than may be sent."
            );
        }
    }

    public void RequireHandles(int count)
    {
        if (!link.PassesHandles)
        {
            throw new DBusException(
                DBusErrors.NotSupported,
                "This connection cannot pass file descriptors: that takes a unix socket, and a peer that agrees."
            );
        }

        if (count > options.MaxSendHandles)
        {
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"The message has {count} file descriptors, but at most {options.MaxSendHandles} may be sent."
            );
        }
    }

    /// <summary>Sends what a reader held back.</summary>
    public void FlushCoalesced()
    {
        // A thread that has just lost the reader's role may be about to set the flag, so a bare test would not do.
        lock (_gate)
        {
            if (_hasCoalesced)
            {
                SendQueued();
            }
        }
    }

    /// <summary>Refuses further messages and discards the queued ones.</summary>
    public void Close(Exception cause)
    {
        lock (_gate)
        {
            _failure ??= cause;
            while (_chunks.TryDequeue(out SendChunk? chunk))
            {
                chunk.Recycle();
            }

            (_tail, _hasCoalesced) = (null, false);
            WakeWaiters();
            _writerSignal?.Release();
        }
    }

    /// <summary>For tests of wrap-around.</summary>
    internal void SetLastSerial(uint serial)
    {
        lock (_gate)
        {
            _serial = serial;
        }
    }

    private void ThrowIfFailed()
    {
        if (_failure is { } cause)
        {
            throw Link.Disconnected(cause);
        }
    }

    private SafeHandle[] DuplicateForSending(SafeHandle[] handles)
    {
        RequireHandles(handles.Length);
        return Descriptors.DuplicateAll(handles);
    }

    private uint NextSerial(PendingCall? call)
    {
        // After wrapping, skip zero and the serials of calls that are still waiting.
        while (++_serial == 0 || call?.TryRegister(link.Calls, _serial) == false) { }

        return _serial;
    }

    /// <summary>Takes over the descriptors, setting them to null, if they have to wait in the queue.</summary>
    private void Write(ref OutgoingMessage message, ref SafeHandle[]? handles)
    {
        ReadOnlySpan<byte> bytes = message.Bytes;
        bool small = handles is null && bytes.Length < ChunkSize / 2;
        bool coalesce = small && !_writerOwnsQueue && link.Pump.ShouldCoalesce();
        int sent = !coalesce && !_writerOwnsQueue && _chunks.Count == 0 ? TrySend(bytes, handles) : 0;
        if (sent == bytes.Length || _failure is not null)
        {
            return;
        }

        if (!small)
        {
            int end = message.Writer.Position;
            Enqueue(SendChunk.Adopt(message.Writer.DetachBuffer(), message.Start + sent, end, sent == 0 ? handles : null));
            (_tail, handles) = (null, sent == 0 ? null : handles);
        }
        else if (_tail?.TryAppend(bytes[sent..]) != true)
        {
            _tail = SendChunk.Adopt(BufferPool.Rent(ChunkSize), 0, 0, null);
            _tail.TryAppend(bytes[sent..]);
            Enqueue(_tail);
        }

        if (coalesce && _chunks.Count == 1)
        {
            _hasCoalesced = true;
        }
        else if (!_writerOwnsQueue)
        {
            SendQueued();
        }
    }

    private void Enqueue(SendChunk chunk)
    {
        _chunks.Enqueue(chunk);
        _weight += chunk.Weight;
        _enqueued++;
    }

    private void SendQueued()
    {
        _hasCoalesced = false;
        while (_chunks.TryPeek(out SendChunk? chunk))
        {
            int sent = TrySend(chunk.Unsent.Span, chunk.Handles);
            if (_failure is not null)
            {
                return;
            }

            chunk.Advance(sent);
            if (!chunk.Unsent.IsEmpty)
            {
                StartWriter();
                return;
            }

            Retire(Dequeue());
        }
    }

    private SendChunk Dequeue()
    {
        SendChunk chunk = _chunks.Dequeue();
        _tail = chunk == _tail ? null : _tail;
        return chunk;
    }

    private void Retire(SendChunk chunk)
    {
        _weight -= chunk.Weight;
        _retired++;
        chunk.Recycle();
        WakeWaiters();
    }

    private int TrySend(ReadOnlySpan<byte> bytes, SafeHandle[]? handles)
    {
        try
        {
            return transport.TrySend(bytes, handles);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            Break(error);
            return 0;
        }
    }

    /// <summary>Leaves closing the link to its reader, which first delivers what the peer sent before it went.</summary>
    private void Break(Exception error)
    {
        Close(error);
        transport.StopReceiving();
        link.Connection.Backpressure.Nudge();
    }
}
