using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// Numbers and sends a link's messages in one order. A sender writes to the socket itself when it can do so without waiting;
/// whatever is left goes to a writing thread, which is only started if that ever happens.
/// </summary>
/// <param name="transport">Where the bytes go.</param>
/// <param name="passesHandles">Whether the peer has agreed to take descriptors.</param>
/// <param name="options">The limits.</param>
/// <param name="calls">Gets each call under its serial, before the call can be answered.</param>
/// <param name="backpressure">Is told of each send, which may be a reason to end a pause in reading.</param>
/// <param name="shouldCoalesce">Whether a small message from this thread may wait for more to join it.</param>
/// <param name="onUnsent">Gets, on a worker, a queued message that had to be given up.</param>
internal sealed partial class SendQueue(
    Transport transport,
    bool passesHandles,
    DBusConnectionOptions options,
    CallTable calls,
    Backpressure backpressure,
    Func<bool> shouldCoalesce,
    Action<Frame, DBusException> onUnsent
)
{
    // Batches about a hundred small messages per system call, yet is small enough for the peer to start on a burst early.
    private const int ChunkSize = 16 << 10;

    // Senders that can wait do so at this fraction of the limit, which keeps latency low and leaves room for those that cannot.
    private const int CongestionDivisor = 32;

    // xdg-dbus-proxy keeps the serials above this for its own messages, and drops a client that uses one.
    private const uint MaxSerial = uint.MaxValue - 65_536;

    private readonly RankedLock _gate = new(LockRank.SendQueue);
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

    /// <summary>A hint, since it is read without the lock.</summary>
    public uint LastSerial => Volatile.Read(ref _serial);

    /// <summary>Why nothing more can be sent, if so.</summary>
    public Exception? Failure => _failure;

    /// <summary>Set from a request to become a monitor on, unless the bus refuses.</summary>
    public bool IsSilenced { get; set; }

    /// <summary>A reader must not wait for a peer that may be waiting for it, so it has room that calls cannot fill.</summary>
    private long ReaderLimit => 2L * options.MaxQueuedBytes;

    /// <summary>Sends or queues a message, registering its call first, and returns its serial. It never waits.</summary>
    public uint Send(ref OutgoingMessage message, SendMode mode, PendingCall? call = null)
    {
        uint serial = Send(ref message, mode, call, waitingKey: 0);
        if (call is null)
        {
            ThrowIfFailed();
        }

        return serial;
    }

    /// <summary>Sends a call that has waited in line. Returns zero, and sends nothing, if the call table no longer has it.</summary>
    /// <param name="message">The call.</param>
    /// <param name="key">Its key in the call table, or zero if it wants no reply.</param>
    public uint SendWaiting(ref OutgoingMessage message, long key) => Send(ref message, SendMode.Always, null, key);

    /// <summary>Finishes and checks a message, and returns duplicates of its descriptors.</summary>
    public SafeHandle[]? Prepare(ref OutgoingMessage message)
    {
        message.Finish(_maxSize);
        if (message.Handles is not { Length: > 0 } borrowed)
        {
            return null;
        }

        RequireHandles(borrowed.Length);
        return Descriptors.DuplicateAll(borrowed);
    }

    public void ThrowIfUnable()
    {
        ThrowIfFailed();
        if (IsSilenced)
        {
            throw new InvalidOperationException("A monitor cannot send messages.");
        }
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
        if (!passesHandles)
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
        // Test _hasCoalesced under the lock: a thread that has just lost the reader's role may be about to set it.
        using (_gate.Enter())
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
        using (_gate.Enter())
        {
            _failure ??= cause;
            while (_chunks.TryDequeue(out SendChunk? chunk))
            {
                chunk.Recycle();
            }

            _tail = null;
            _hasCoalesced = false;
            WakeWaiters();
            _writerSignal?.Release();
        }
    }

    /// <summary>For tests of wrap-around.</summary>
    internal void SetLastSerial(uint serial)
    {
        using (_gate.Enter())
        {
            _serial = serial;
        }
    }

    public void ThrowIfFailed()
    {
        if (_failure is { } cause)
        {
            throw Disconnection.From(cause);
        }
    }

    private uint Send(ref OutgoingMessage message, SendMode mode, PendingCall? call, long waitingKey)
    {
        SafeHandle[]? handles = Prepare(ref message);
        uint serial;
        try
        {
            using (_gate.Enter())
            {
                ThrowIfUnable();
                if ((mode == SendMode.Fail && IsFull) || (mode == SendMode.Urgent && _weight >= ReaderLimit))
                {
                    throw Full();
                }

                serial = waitingKey == 0 ? NextSerial(call) : NextSerialOfWaiting(waitingKey);
                if (serial != 0)
                {
                    IsSilenced = call?.EndsSending == true;
                    message.SetSerial(serial);
                    WriteOrMoveBack(ref message, ref handles, serial, waitingKey);
                }
            }
        }
        finally
        {
            Descriptors.CloseAll(handles);
        }

        backpressure.Nudge();
        return serial;
    }

    /// <summary>After wrapping, it skips the serials of calls that are still pending.</summary>
    private uint NextSerial(PendingCall? call)
    {
        do
        {
            _serial = _serial >= MaxSerial ? 1 : _serial + 1;
        } while (call?.TryRegister(calls, _serial) == false);

        return _serial;
    }

    private uint NextSerialOfWaiting(long key)
    {
        while (calls.Contains(key))
        {
            if (calls.TryMove(key, NextSerial(null)))
            {
                return _serial;
            }
        }

        return 0;
    }

    /// <summary>
    /// Writes a message. If the kernel refuses its descriptors, a call that had waited in line is moved back to its waiting key, because
    /// the code that fails it looks it up by that key.
    /// </summary>
    private void WriteOrMoveBack(ref OutgoingMessage message, ref SafeHandle[]? handles, uint serial, long waitingKey)
    {
        try
        {
            Write(ref message, ref handles);
        }
        catch (DBusException) when (waitingKey != 0)
        {
            calls.TryMove(serial, waitingKey);
            throw;
        }
    }
}
