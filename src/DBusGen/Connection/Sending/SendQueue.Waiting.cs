using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

// The slow side: the writing thread, and senders that wait for it.
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "The semaphore holds nothing unless its wait handle is used."
)]
internal sealed partial class SendQueue
{
    private SemaphoreSlim? _writerSignal;

    /// <summary>Completes when a chunk has gone or the queue closes. It exists only while somebody waits.</summary>
    private TaskCompletionSource? _changed;
    private long _enqueued;
    private long _retired;

    /// <summary>The progress at which a bus was found to read nothing.</summary>
    private long _stalledAt = -1;

    private bool IsStalled => Volatile.Read(ref _stalledAt) == Volatile.Read(ref _progress);

    /// <summary>Blocks while the queue is congested.</summary>
    /// <exception cref="DBusException">The link is lost, or its bus reads nothing.</exception>
    public void WaitForRoom()
    {
        if (IsCongested)
        {
            WaitUntilBelow(ReadPump.IsInlineReader ? ReaderLimit : _congestedWeight);
        }
    }

    /// <summary>
    /// For a reply, whose caller is owed it: if the bus reads nothing, the reply may still be queued, up to <see cref="ReaderLimit"/>.
    /// </summary>
    public void WaitForRoomToReply()
    {
        try
        {
            WaitForRoom();
        }
        catch (DBusException) when (_failure is null && Volatile.Read(ref _weight) < ReaderLimit)
        {
            // It goes out when the bus reads again.
        }
    }

    /// <summary>Blocks until one of several queues has room, so that a producer keeps the pace of the fastest peer.</summary>
    public static void WaitForRoomInAny(List<SendQueue> queues)
    {
        while (!ReadPump.IsInlineReader)
        {
            List<SendQueue> live = queues.FindAll(static queue => queue._failure is null && !queue.IsStalled);
            List<Task?> changes = live.ConvertAll(static queue => queue.NextChange(() => !queue.IsCongested));
            if (live.Count == 0 || changes.Contains(null))
            {
                return;
            }

            ReadPump.PrepareToBlock();
            List<long> progress = live.ConvertAll(static queue => Volatile.Read(ref queue._progress));
            if (!live[0].WaitForAny([.. changes!]))
            {
                for (int i = 0; i < live.Count; i++)
                {
                    live[i].OnWaitTimedOut(progress[i]);
                }
            }
        }
    }

    /// <summary>Ends the link, after its reader has delivered what had arrived.</summary>
    public void Disconnect(Exception cause)
    {
        Break(cause);
        transport.Dispose();
    }

    /// <summary>Completes once a message may be queued without congesting the link further.</summary>
    public Task WaitForRoomAsync(CancellationToken cancellationToken) => WaitAsync(() => _weight < _congestedWeight, cancellationToken);

    /// <summary>Completes once everything queued so far has been handed to the transport.</summary>
    public Task FlushAsync(CancellationToken cancellationToken) => WaitAsync(BeginFlush(), cancellationToken);

    /// <summary>Blocks for a flush, and returns whether it finished by a deadline of the real clock.</summary>
    public bool TryFlush(long deadline, CancellationToken cancellationToken)
    {
        Func<bool> flushed = BeginFlush();
        while (_failure is null && NextChange(flushed) is { } change)
        {
            if (!change.Wait((int)Math.Max(0, deadline - Clock.Real.Now), cancellationToken))
            {
                return false;
            }
        }

        return true;
    }

    private Func<bool> BeginFlush()
    {
        using (_gate.Enter())
        {
            FlushCoalesced();
            long target = _enqueued;
            return () => _retired >= target;
        }
    }

    private Task? NextChange(Func<bool> satisfied)
    {
        using (_gate.Enter())
        {
            FlushCoalesced();
            if (satisfied())
            {
                return null;
            }

            if (_failure is not null)
            {
                return Task.CompletedTask;
            }

            _changed ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            return _changed.Task;
        }
    }

    private bool WaitForAny(Task[] changes) => Clock.Of(options.TimeProvider).WaitForAny(options.SendTimeout, changes);

    private void WaitUntilBelow(long weight)
    {
        while (NextChange(() => _weight < weight) is { } change)
        {
            ThrowIfFailed();
            ThrowIfStalled();
            ReadPump.PrepareToBlock();
            long progress = Volatile.Read(ref _progress);
            if (!WaitForAny([change]))
            {
                OnWaitTimedOut(progress);
            }
        }
    }

    private async Task WaitAsync(Func<bool> satisfied, CancellationToken cancellationToken)
    {
        while (NextChange(satisfied) is { } change)
        {
            ThrowIfFailed();
            ThrowIfStalled();
            long progress = Volatile.Read(ref _progress);
            await change
                .WaitAsync(options.SendTimeout, options.TimeProvider, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
            if (!change.IsCompleted)
            {
                OnWaitTimedOut(progress);
            }
        }
    }

    /// <summary>
    /// A peer that reads nothing is given up. A bus also stops reading while another program does not read our signals, and may go on at
    /// any time. So there, only the waits fail, and they do so at once until it reads again.
    /// </summary>
    private void OnWaitTimedOut(long progressBefore)
    {
        if (Volatile.Read(ref _progress) != progressBefore)
        {
            return;
        }

        if (options.PeerToPeer)
        {
            Disconnect(Stall());
        }
        else
        {
            Volatile.Write(ref _stalledAt, progressBefore);
        }
    }

    private TimeoutException Stall() =>
        new(
            $"The other end read nothing for {(long)options.SendTimeout.TotalMilliseconds} ms while {Volatile.Read(ref _weight)} bytes waited for it."
        );

    private void ThrowIfStalled()
    {
        if (IsStalled)
        {
            TimeoutException stall = Stall();
            throw new DBusException(
                DBusErrors.LimitsExceeded,
                $"The bus takes no more messages, as when a subscriber has stopped reading. {stall.Message}",
                stall
            );
        }
    }

    private void WakeWaiters()
    {
        _changed?.SetResult();
        _changed = null;
    }

    private void StartWriter()
    {
        if (transport is AsyncTransport stream)
        {
            _writerOwnsQueue = true;
            Workers.ForStreams.Run(() => _ = WriteAsync(stream));
            return;
        }

        if (_writerSignal is null)
        {
            _writerSignal = new SemaphoreSlim(0);
            new Thread(RunWriter) { IsBackground = true, Name = "DBusGen writer" }.UnsafeStart();
        }

        _writerOwnsQueue = true;
        _writerSignal.Release();
    }

    private void RunWriter()
    {
        SendChunk? chunk = null;
        try
        {
            while (_failure is null)
            {
                _writerSignal!.Wait();
                while ((chunk = ExchangeChunk(chunk)) is not null)
                {
                    while (!chunk.Unsent.IsEmpty)
                    {
                        SendSome(chunk);
                        Interlocked.Increment(ref _progress);
                    }
                }
            }
        }
        catch (Exception error)
        {
            chunk?.Recycle();
            Break(error);
        }
    }

    /// <summary>The writer of an async transport, which ends when the queue is empty.</summary>
    private async Task WriteAsync(AsyncTransport stream)
    {
        SendChunk? chunk = null;
        try
        {
            while ((chunk = ExchangeChunk(chunk)) is not null)
            {
                while (!chunk.Unsent.IsEmpty)
                {
                    chunk.Advance(await stream.SendAsync(chunk.Unsent).ConfigureAwait(false));
                    Interlocked.Increment(ref _progress);
                }
            }
        }
        catch (Exception error)
        {
            chunk?.Recycle();
            Break(error);
        }
    }

    private void SendSome(SendChunk chunk)
    {
        try
        {
            chunk.Advance(transport.Send(chunk.Unsent, chunk.Handles));
        }
        catch (DBusException refusal) when (chunk.Handles is not null)
        {
            Discard(chunk, refusal);
        }
    }

    private SendChunk? ExchangeChunk(SendChunk? finished)
    {
        using (_gate.Enter())
        {
            if (finished is not null)
            {
                Retire(finished);
            }

            _writerOwnsQueue = _chunks.Count > 0;
            return _writerOwnsQueue ? Dequeue() : null;
        }
    }
}
