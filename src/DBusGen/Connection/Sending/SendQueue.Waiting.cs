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

    /// <summary>Blocks while the queue is congested.</summary>
    public void WaitForRoom()
    {
        if (IsCongested)
        {
            WaitUntilBelow(ReadPump.IsInlineReader ? ReaderLimit : _congestedWeight);
        }
    }

    /// <summary>Completes once a message may be queued without congesting the link further.</summary>
    public Task WaitForRoomAsync(CancellationToken cancellationToken) => WaitAsync(() => _weight < _congestedWeight, cancellationToken);

    /// <summary>Completes once everything queued so far has been handed to the transport.</summary>
    public Task FlushAsync(CancellationToken cancellationToken) => WaitAsync(BeginFlush(), cancellationToken);

    /// <summary>Blocks for a flush, and returns whether it finished in time.</summary>
    public bool TryFlush(TimeSpan timeout)
    {
        Func<bool> flushed = BeginFlush();
        long deadline = Environment.TickCount64 + (long)timeout.TotalMilliseconds;
        while (_failure is null && NextChange(flushed) is { } change)
        {
            if (!change.Wait((int)Math.Max(0, deadline - Environment.TickCount64)))
            {
                return false;
            }
        }

        return true;
    }

    private Func<bool> BeginFlush()
    {
        lock (_gate)
        {
            FlushCoalesced();
            long target = _enqueued;
            return () => _retired >= target;
        }
    }

    private Task? NextChange(Func<bool> satisfied)
    {
        lock (_gate)
        {
            FlushCoalesced();
            return satisfied() ? null
                : _failure is null ? (_changed ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task
                : Task.CompletedTask;
        }
    }

    private void WaitUntilBelow(long weight)
    {
        while (NextChange(() => _weight < weight) is { } change)
        {
            ThrowIfFailed();
            ReadPump.PrepareToBlock();
            long progress = Volatile.Read(ref _progress);
            if (!change.Wait(options.SendTimeout))
            {
                DisconnectIfStalled(progress);
            }
        }
    }

    private async Task WaitAsync(Func<bool> satisfied, CancellationToken cancellationToken)
    {
        while (NextChange(satisfied) is { } change)
        {
            ThrowIfFailed();
            long progress = Volatile.Read(ref _progress);
            await change.WaitAsync(options.SendTimeout, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
            if (!change.IsCompleted)
            {
                DisconnectIfStalled(progress);
            }
        }
    }

    private void DisconnectIfStalled(long progressBefore)
    {
        if (Volatile.Read(ref _progress) == progressBefore)
        {
            Break(
                new TimeoutException(
                    $"The other end read nothing for {(long)options.SendTimeout.TotalMilliseconds} ms while {Volatile.Read(ref _weight)} bytes waited for it."
                )
            );
            transport.Dispose();
        }
    }

    private void WakeWaiters()
    {
        _changed?.SetResult();
        _changed = null;
    }

    private void StartWriter()
    {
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
                        chunk.Advance(transport.Send(chunk.Unsent, chunk.Handles));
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

    private SendChunk? ExchangeChunk(SendChunk? finished)
    {
        lock (_gate)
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
