using System.Diagnostics;

namespace DBusGen;

/// <summary>
/// Reads and routes a link's messages, then runs the user code that they make ready on the same thread, which spares a wake-up.
/// Reading is a role, not a thread: when user code blocks or dawdles, another thread takes the role over. On an async transport, nobody
/// holds the role while there is no input.
/// </summary>
internal sealed class ReadPump(
    IReadTarget target,
    Transport transport,
    FrameAssembler assembler,
    Backpressure backpressure,
    DBusConnectionOptions options
) : IWatched
{
    // With this many threads stuck in user code, further work goes to the workers instead of delaying a read each.
    private const int MaxDisplaced = 4;

    // A few sends from one piece of user code go out at once; more than this is a burst, worth coalescing.
    private const int BurstThreshold = 8;

    // Long enough for a small call to go through a bus and come back.
    private static readonly TimeSpan MaxSpin = TimeSpan.FromMicroseconds(100);

    [ThreadStatic]
    private static Reader? _current;

    private readonly object _spareGate = new();
    private readonly ContinuationSpread _spread = new();

    // Both options are for those who count microseconds of latency.
    private readonly ReadBatching? _batching = transport is SocketTransport && !options.RunInline && !options.LowLatency ? new() : null;

    // With one processor, nothing can arrive while the reader has it.
    private readonly SocketTransport? _spunOn = options.LowLatency && Environment.ProcessorCount > 1 ? transport as SocketTransport : null;

    // Only the thread that holds the role touches this.
    private readonly Queue<IThreadPoolWorkItem> _ready = new();

    // Odd while the reader is in user code. Whoever makes it even again holds the role.
    private long _phase;
    private int _reads;
    private int _displaced;
    private int _watched;
    private long _phaseAtLastTick = -1;
    private int _readsAtLastTick = -1;
    private bool _hasSpare;
    private bool _spareCalled;
    private bool _stopped;

    public static bool IsReader => _current is not null;

    /// <summary>Whether this thread is a reader with further bytes in its buffer.</summary>
    public static bool HasMoreInput => _current is { MoreInput: true };

    public static bool IsInlineReader => _current is { Pump.IsInline: true };

    private bool IsInline => options.RunInline;

    /// <summary>Has a worker take up the role, when an async transport has input. The thread that completes the read may hold a lock.</summary>
    private Action Resume => field ??= () => Workers.ForStreams.Run(Work);

    /// <summary>Arranges for user code to run: after routing, if called from it, otherwise on a worker.</summary>
    public static void Schedule(IThreadPoolWorkItem work)
    {
        if (_current is { IsRouting: true } reader)
        {
            reader.Pump._ready.Enqueue(work);
        }
        else
        {
            Workers.ForUserCode.Run(work);
        }
    }

    /// <summary>
    /// Called before waiting for a peer. If this thread is a reader, it gives up the role now rather than at the next tick.
    /// </summary>
    public static void PrepareToBlock()
    {
        if (_current is { IsRouting: false, Pump.IsInline: false } reader)
        {
            reader.Pump.TryDisplace(reader.Phase);
        }
    }

    public void Start() => new Thread(Work) { IsBackground = true, Name = "DBusGen reader" }.UnsafeStart();

    public void Stop()
    {
        lock (_spareGate)
        {
            _stopped = true;
            Monitor.Pulse(_spareGate);
        }
    }

    /// <summary>
    /// Whether a send from this thread may wait for more to join it. Ask under the send lock: a new reader flushes under it.
    /// </summary>
    public bool ShouldCoalesce() =>
        _current is { } reader
        && reader.Pump == this
        && (reader.IsRouting || (reader.Phase == Volatile.Read(ref _phase) && (reader.MoreInput || ++reader.Sends > BurstThreshold)));

    public void Flush() => target.FlushCoalesced();

    /// <summary>The watchdog's check. Returns false once the pump is idle and needs no more ticks.</summary>
    public bool Tick()
    {
        long phase = Volatile.Read(ref _phase);
        int reads = Volatile.Read(ref _reads);
        bool inUserCode = (phase & 1) == 1;
        bool idle = !inUserCode && phase == _phaseAtLastTick;
        if (inUserCode && reads == _readsAtLastTick)
        {
            TryDisplace(phase);
            reads = -1;
        }

        _phaseAtLastTick = phase;
        _readsAtLastTick = idle ? -1 : reads;
        if (!idle)
        {
            return true;
        }

        // Stop being watched, then check _phase again: the reader may have entered user code meanwhile, believing that it was still watched.
        Interlocked.Exchange(ref _watched, 0);
        if (Volatile.Read(ref _phase) == phase)
        {
            return false;
        }

        bool hasAskedAgain = Interlocked.Exchange(ref _watched, 1) == 1;
        return !hasAskedAgain;
    }

    private void Work()
    {
        var reader = new Reader(this);
        _current = reader;
        while (Read(reader) == Outcome.Displaced)
        {
            Interlocked.Decrement(ref _displaced);
            if (transport is AsyncTransport || !WaitAsSpare())
            {
                break;
            }
        }

        _current = null;
    }

    private Outcome Read(Reader reader)
    {
        Exception? failure = null;
        try
        {
            Flush();
            Outcome outcome;
            do
            {
                outcome = RunReady(reader) ? RouteNext(reader) : Outcome.Displaced;
            } while (outcome == Outcome.Routed);

            if (outcome != Outcome.Closed)
            {
                return outcome;
            }
        }
        catch (Exception error)
        {
            failure = error;
        }

        reader.IsRouting = false;
        while (_ready.TryDequeue(out IThreadPoolWorkItem? work))
        {
            Schedule(work);
        }

        string end = assembler.HasPartialMessage ? "The other end closed it in the middle of a message." : "The other end closed it.";
        target.Lose(failure ?? new EndOfStreamException(end));
        transport.EndReceiving();
        assembler.Dispose();
        return Outcome.Closed;
    }

    private Outcome RouteNext(Reader reader)
    {
        if (Workers.IsWorker && backpressure.IsHeld(target))
        {
            // Hand reading over to a dedicated thread: a pause may be long, and other streams need the worker.
            Start();
            return Outcome.HandedOver;
        }

        backpressure.WaitWhileHeld(target);
        Frame? frame;
        while ((frame = transport.TryTake(assembler)) is null)
        {
            assembler.RefuseStrayHandles();
            Flush();
            if (transport is AsyncTransport stream && !stream.IsReadyElseResume(assembler, Resume))
            {
                return Outcome.HandedOver;
            }

            if (_batching is { IsInStream: true } && _batching.ShouldDelay(Stopwatch.GetTimestamp()))
            {
                _ = Libc.Sleep(ReadBatching.DelayMicroseconds);
            }

            _spunOn?.SpinForInput(MaxSpin);
            if (!transport.Fill(assembler))
            {
                return Outcome.Closed;
            }

            Volatile.Write(ref _reads, (_reads + 1) & int.MaxValue);
        }

        try
        {
            reader.IsRouting = true;
            reader.MoreInput = assembler.HasPartialMessage || transport.HasUntakenInput;
            _batching?.OnMessage(target.IsOfStream(frame));
            target.Route(frame);
            reader.IsRouting = false;
            return target.IsClosed ? Outcome.Closed : Outcome.Routed;
        }
        finally
        {
            frame.Release();
        }
    }

    private bool RunReady(Reader reader)
    {
        while (_ready.TryDequeue(out IThreadPoolWorkItem? work))
        {
            // Only continuations are spread to the workers. A lane runs one item at a time wherever it is, so moving it gains nothing.
            bool isContinuation = !IsInline && work is not Lane;
            if (isContinuation && _spread.TrySpread(work))
            {
                continue;
            }

            if (Volatile.Read(ref _displaced) >= MaxDisplaced)
            {
                Schedule(work);
                continue;
            }

            long phase = Interlocked.Increment(ref _phase);
            reader.Phase = phase;
            reader.Sends = 0;
            if (!IsInline && Volatile.Read(ref _watched) == 0 && Interlocked.Exchange(ref _watched, 1) == 0)
            {
                Watchdog.Watch(this);
            }

            long startedAt = isContinuation ? Stopwatch.GetTimestamp() : 0;
            reader.Run(work);
            if (isContinuation)
            {
                // A long continuation counts only if it held up other input or calls. One pending call is usually its own, hence "> 1".
                _spread.Record(ContinuationSpread.WasLong(startedAt) && (reader.MoreInput || target.PendingCallCount > 1));
            }

            if (Interlocked.CompareExchange(ref _phase, phase + 1, phase) != phase)
            {
                return false;
            }
        }

        return true;
    }

    private void TryDisplace(long phase)
    {
        if ((phase & 1) == 0 || Interlocked.CompareExchange(ref _phase, phase + 1, phase) != phase)
        {
            return;
        }

        int displaced = Interlocked.Increment(ref _displaced);
        Decisions.Log.ReaderReplaced(displaced);
        lock (_spareGate)
        {
            if (_hasSpare && !_spareCalled)
            {
                _spareCalled = true;
                Monitor.Pulse(_spareGate);
                return;
            }
        }

        try
        {
            Start();
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            // Nobody would read any more; fail the callers rather than leave them waiting.
            target.Lose(error);
        }
    }

    /// <summary>Keeps one displaced thread for the next takeover. Returns false if this one should end.</summary>
    private bool WaitAsSpare()
    {
        lock (_spareGate)
        {
            if (_hasSpare)
            {
                return false;
            }

            _hasSpare = true;
            while (!_spareCalled && !_stopped)
            {
                Monitor.Wait(_spareGate);
            }

            bool called = _spareCalled;
            _hasSpare = false;
            _spareCalled = false;
            return called;
        }
    }

    private void ReportEscaped(Exception error) => target.OnContinuationThrew(error);

    private enum Outcome
    {
        Routed,

        /// <summary>Another thread took the role while this one was in user code.</summary>
        Displaced,

        /// <summary>This thread has passed the role on, and must touch nothing more.</summary>
        HandedOver,
        Closed,
    }

    private sealed class Reader(ReadPump pump)
    {
        private readonly ExecutionContext _cleanContext = ExecutionContext.Capture()!;

        public ReadPump Pump { get; } = pump;

        public long Phase { get; set; }

        public int Sends { get; set; }

        public bool IsRouting { get; set; }

        public bool MoreInput { get; set; }

        /// <summary>Runs user code and undoes what it left on the thread, as the thread pool would.</summary>
        public void Run(IThreadPoolWorkItem work)
        {
            try
            {
                work.Execute();
            }
            catch (Exception error)
            {
                Pump.ReportEscaped(error);
            }

            ExecutionContext.Restore(_cleanContext);
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }
}
