using System.Runtime.InteropServices;

namespace DBusGen.Testing.Memory;

/// <summary>
/// Takes the place of a connection's socket. What is sent goes straight into the bus, and what the bus delivers waits here for the reader.
/// Its own lock is the innermost.
/// </summary>
/// <param name="peer">The bus's side of the connection.</param>
/// <param name="maxSentBytes">While this many of its bytes are in the bus, the sender has to wait.</param>
internal sealed class MemoryTransport(Peer peer, long maxSentBytes) : Transport
{
    private readonly object _gate = new();
    private readonly Queue<(byte[] Bytes, Envelope? Envelope)> _unread = new();
    private int _readOfFirst;
    private long _unreadBytes;
    private long _sentBytes;
    private bool _isEnded;
    private bool _isReaderWaiting;

    public override bool CanPassHandles => OperatingSystem.IsLinux();

    public long UnreadBytes => Volatile.Read(ref _unreadBytes);

    public bool IsIdle
    {
        get
        {
            lock (_gate)
            {
                return _isReaderWaiting && _unread.Count == 0;
            }
        }
    }

    public override DBusCredentials GetPeerCredentials() => BusSetup.OwnCredentials;

    /// <summary>Queues a message, or a line of the authentication, which has no envelope.</summary>
    public void Deliver(byte[] bytes, Envelope? envelope)
    {
        lock (_gate)
        {
            if (!_isEnded)
            {
                envelope?.Retain();
                _unread.Enqueue((bytes, envelope));
                _unreadBytes += bytes.Length;
                Monitor.PulseAll(_gate);
            }
        }
    }

    public void CountSent(int bytes)
    {
        long before = Interlocked.Add(ref _sentBytes, bytes) - bytes;
        if (before >= maxSentBytes)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    /// <summary>The reader still gets what has been delivered.</summary>
    public override void StopReceiving()
    {
        lock (_gate)
        {
            _isEnded = true;
            Monitor.PulseAll(_gate);
        }
    }

    public override int Receive(Span<byte> buffer, FrameAssembler handleSink)
    {
        List<Envelope> finished = [];
        try
        {
            lock (_gate)
            {
                while (_unread.Count == 0 && !_isEnded)
                {
                    _isReaderWaiting = true;
                    Monitor.Wait(_gate);
                }

                _isReaderWaiting = false;
                return Read(buffer, handleSink, finished);
            }
        }
        finally
        {
            // Outside the lock, since this takes that of each sender.
            finished.ForEach(static envelope => envelope.Release());
        }
    }

    public override int TrySend(ReadOnlySpan<byte> bytes, SafeHandle[]? handles)
    {
        if (Volatile.Read(ref _sentBytes) >= maxSentBytes && !Volatile.Read(ref _isEnded))
        {
            return 0;
        }

        peer.Take(bytes, handles);
        return bytes.Length;
    }

    public override int Send(ReadOnlyMemory<byte> bytes, SafeHandle[]? handles)
    {
        lock (_gate)
        {
            while (Volatile.Read(ref _sentBytes) >= maxSentBytes && !_isEnded)
            {
                Monitor.Wait(_gate);
            }
        }

        peer.Take(bytes.Span, handles);
        return bytes.Length;
    }

    public override void Dispose()
    {
        peer.HangUp();
        (byte[] Bytes, Envelope? Envelope)[] discarded;
        lock (_gate)
        {
            discarded = [.. _unread];
            _unread.Clear();
            _unreadBytes = 0;
        }

        Array.ForEach(discarded, static unread => unread.Envelope?.Release());
    }

    private int Read(Span<byte> buffer, FrameAssembler handleSink, List<Envelope> finished)
    {
        int filled = 0;
        while (filled < buffer.Length && _unread.TryPeek(out (byte[] Bytes, Envelope? Envelope) first))
        {
            if (_readOfFirst == 0 && first.Envelope?.Message.Handles is { Count: > 0 } handles)
            {
                // As on a socket, one read brings the descriptors of at most one message.
                if (filled > 0)
                {
                    break;
                }

                Array.ForEach(Descriptors.DuplicateAll(handles), handleSink.AddHandle);
            }

            int count = Math.Min(buffer.Length - filled, first.Bytes.Length - _readOfFirst);
            first.Bytes.AsSpan(_readOfFirst, count).CopyTo(buffer[filled..]);
            filled += count;
            _readOfFirst += count;
            _unreadBytes -= count;
            if (_readOfFirst == first.Bytes.Length)
            {
                _unread.Dequeue();
                _readOfFirst = 0;
                if (first.Envelope is not null)
                {
                    finished.Add(first.Envelope);
                }
            }
        }

        return filled;
    }
}
