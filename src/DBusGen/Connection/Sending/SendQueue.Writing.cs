using System.Runtime.InteropServices;

namespace DBusGen;

// Getting the bytes of a numbered message to the transport, or into the queue.
internal sealed partial class SendQueue
{
    /// <summary>Takes over the descriptors, setting them to null, if they have to wait in the queue.</summary>
    private void Write(ref OutgoingMessage message, ref SafeHandle[]? handles)
    {
        // A borrowed array would have to be copied to wait behind the messages that were coalesced.
        if (message.Writer.HasHole && !_writerOwnsQueue)
        {
            SendQueued();
        }

        bool small = handles is null && message.Length < ChunkSize / 2;
        bool coalesce = small && !_writerOwnsQueue && shouldCoalesce();
        bool isNext = !_writerOwnsQueue && _chunks.Count == 0 && _failure is null;
        int sent = isNext && !coalesce ? TrySend(ref message, handles) : 0;
        if (sent == message.Length || _failure is not null)
        {
            return;
        }

        // What the socket did not take has to be ours, since the caller may change its array once we return.
        message.Writer.FillHole(message.Start + sent);
        ReadOnlySpan<byte> bytes = message.Bytes;
        if (!small)
        {
            int end = message.Writer.Position;
            Enqueue(SendChunk.Adopt(message.Writer.DetachBuffer(), message.Start + sent, end, sent == 0 ? handles : null));
            _tail = null;
            handles = sent == 0 ? null : handles;
        }
        else if (_tail?.TryAppend(bytes[sent..]) == true)
        {
            _weight += bytes.Length - sent;
        }
        else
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
            int sent;
            try
            {
                sent = TrySend(chunk.Unsent.Span, chunk.Handles);
            }
            catch (DBusException refusal)
            {
                Discard(chunk, refusal);
                sent = 0;
            }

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

    /// <summary>
    /// Gives up a queued message whose descriptors the kernel refused. It is alone in its chunk, and none of it has been sent.
    /// </summary>
    private void Discard(SendChunk chunk, DBusException refusal)
    {
        Frame message = Frame.Copy(chunk.Unsent.Span);
        chunk.Advance(chunk.Unsent.Length);
        Workers.ForUserCode.Run(() => onUnsent(message, refusal));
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

    private int TrySend(ref OutgoingMessage message, SafeHandle[]? handles)
    {
        if (!message.Writer.HasHole || handles is not null)
        {
            return TrySend(message.Bytes, handles);
        }

        try
        {
            message.Writer.GetParts(
                message.Start,
                out ReadOnlySpan<byte> before,
                out ReadOnlySpan<byte> borrowed,
                out ReadOnlySpan<byte> after
            );
            return transport.TrySend(before, borrowed, after);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            Break(error);
            return 0;
        }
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
        backpressure.Nudge();
    }
}
