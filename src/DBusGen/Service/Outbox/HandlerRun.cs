namespace DBusGen;

/// <summary>
/// One run of a handler, whose changes are gathered. The handler is known by a mark in its execution context. Its thread alone would not
/// tell: a task that it wakes goes on right there, in that task's own context.
/// </summary>
internal sealed class HandlerRun : IDisposable
{
    /// <summary>Stands for a change that no handler makes.</summary>
    public const long None = 0;

    private static readonly AsyncLocal<HandlerRun?> Mark = new(static _ => _stepOfThread = None);
    private static long _lastNumber;

    [ThreadStatic]
    private static long _stepOfThread;

    /// <summary>The run whose handler this thread has called, until that returns or first awaits.</summary>
    [ThreadStatic]
    private static HandlerRun? _starting;

    /// <summary>A mark that nothing can have kept, so that a handler which allocates nothing costs no allocation.</summary>
    [ThreadStatic]
    private static HandlerRun? _spare;

    private ExecutionContext? _unmarked;
    private ExecutionContext? _marked;
    private long _number;
    private volatile Outbox? _outbox;

    /// <summary>Marks the code that this thread runs, and what that awaits, as the call's handler until the call is answered.</summary>
    public static Scope Begin(Outbox outbox, CompilerServices.IncomingCall call)
    {
        ExecutionContext? unmarked = ExecutionContext.Capture();
        HandlerRun? run = _spare;
        _spare = null;
        if (run?._marked is not null && run._unmarked == unmarked)
        {
            ExecutionContext.Restore(run._marked);
        }
        else
        {
            run = new HandlerRun { _unmarked = unmarked };
            Mark.Value = run;
            run._marked = ExecutionContext.Capture();
        }

        run._number = Interlocked.Increment(ref _lastNumber);
        run._outbox = outbox;
        call.HandlerScope = run;
        return new Scope(run);
    }

    /// <summary>Gives the number of the run that this code belongs to, or <see cref="None"/>.</summary>
    public static long Find(Outbox outbox)
    {
        if (Mark.Value is not { } run || run._outbox != outbox)
        {
            return None;
        }

        // Work that a handler starts inherits the mark too. Code after an await runs on the pool, one of our threads or a synchronization
        // context, and never as the delegate of a task. So a thread of the program's own, or a delegate of Task.Run, is not the handler.
        bool mayHaveResumed =
            Thread.CurrentThread.IsThreadPoolThread || ReadPump.IsReader || Workers.IsWorker || SynchronizationContext.Current is not null;
        return run == _starting || (mayHaveResumed && Task.CurrentId is null) ? run._number : None;
    }

    /// <summary>
    /// Numbers the code between two awaits. A property's new value replaces an unsent one only within one such step, because an async method
    /// that the handler has started looks just like the handler, and the states that it passes through must all be sent.
    /// </summary>
    public static long FindStep()
    {
        if (_stepOfThread == None)
        {
            _stepOfThread = Interlocked.Increment(ref _lastNumber);
        }

        return _stepOfThread;
    }

    public void Dispose() => _outbox = null;

    /// <summary>Lasts until the handler returns or first awaits. The default does nothing.</summary>
    public readonly ref struct Scope
    {
        private readonly HandlerRun? _run;
        private readonly HandlerRun? _outer;
        private readonly long _allocatedBefore;

        public Scope(HandlerRun run)
        {
            _run = run;
            _outer = _starting;
            _starting = run;
            _allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        }

        public void Dispose()
        {
            if (_run is null)
            {
                return;
            }

            // Whatever keeps the mark, such as a task or a timer, takes an allocation.
            bool isUnused = _run._outbox is null && GC.GetAllocatedBytesForCurrentThread() == _allocatedBefore;
            _spare = isUnused ? _run : null;
            _starting = _outer;
            if (_run._unmarked is { } unmarked)
            {
                ExecutionContext.Restore(unmarked);
            }
        }
    }
}
