namespace DBusGen;

/// <summary>
/// Threads for the work that no reader runs. The thread pool would not do: code that blocks on a call can take all its threads, and the
/// call's completion would then wait behind that code. Here the watchdog adds a thread as soon as work waits for blocked ones.
/// </summary>
internal sealed class Workers(string name) : IWatched
{
    // An idle thread ends after this long, so a process at rest has none.
    private const int IdleMilliseconds = 1000;

    // Threads that seem to be computing get this many ticks, in case they are in fact blocked in native code.
    private const int TicksForBusyThreads = 10;

    // With each so many threads, adding one takes a tick longer. Code that blocks for other reasons then cannot cost thousands.
    private const int ThreadsPerExtraTick = 16;

    // Started without delay. The two beyond the cores make up for code that never returns, such as a program's main loop.
    private static readonly int UsualThreads = Environment.ProcessorCount + 2;

    [ThreadStatic]
    private static bool _isWorker;

    private readonly object _gate = new();
    private readonly LinkedList<IThreadPoolWorkItem> _queue = new();
    private readonly List<Thread> _threads = [];
    private int _idle;
    private int _ticksWaited;
    private bool _hasTaken;
    private bool _isWatched;

    /// <summary>For continuations, handlers and callbacks.</summary>
    public static Workers ForUserCode { get; } = new("DBusGen worker");

    /// <summary>For reading and writing a caller's stream or pipe, which must not wait behind user code.</summary>
    public static Workers ForStreams { get; } = new("DBusGen stream");

    public static bool IsWorker => _isWorker;

    public bool IsIdle
    {
        get
        {
            lock (_gate)
            {
                return _queue.Count == 0 && _idle == _threads.Count;
            }
        }
    }

    public void Run(Action work) => Run(new ActionWork(work));

    public void Run(IThreadPoolWorkItem work)
    {
        lock (_gate)
        {
            _queue.AddLast(work);
            Monitor.Pulse(_gate);
            if (_idle >= _queue.Count || (_threads.Count < UsualThreads && TryAddThread(newestFirst: 0)) || _isWatched)
            {
                return;
            }

            _isWatched = true;
            _ticksWaited = 0;
        }

        Watchdog.Watch(this);
    }

    public bool Tick()
    {
        lock (_gate)
        {
            _isWatched = _queue.Count > _idle;
            bool hasFreeCore = _threads.FindAll(IsComputing).Count < Environment.ProcessorCount;
            _ticksWaited = hasFreeCore || !_hasTaken ? _ticksWaited + 1 : 0;
            _hasTaken = false;
            int ticksToWait = (hasFreeCore ? 1 : TicksForBusyThreads) + (_threads.Count / ThreadsPerExtraTick);

            // What the blocked threads wait for was most likely queued after they began, so the new thread starts from the end.
            if (_isWatched && _ticksWaited >= ticksToWait && TryAddThread(newestFirst: _threads.Count))
            {
                _ticksWaited = 0;
                Decisions.Log.WorkerAdded(_threads.Count, _queue.Count);
            }

            return _isWatched;
        }
    }

    private static bool IsComputing(Thread thread) => (thread.ThreadState & ThreadState.WaitSleepJoin) == 0;

    private bool TryAddThread(int newestFirst)
    {
        var thread = new Thread(() => Work(newestFirst)) { IsBackground = true, Name = name };
        try
        {
            thread.UnsafeStart();
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            // The watchdog tries again.
            return false;
        }

        _threads.Add(thread);
        return true;
    }

    private void Work(int newestFirst)
    {
        _isWorker = true;
        ExecutionContext clean = ExecutionContext.Capture()!;
        for (int left = newestFirst; RunNext(newest: left > 0); left = Math.Max(0, left - 1))
        {
            ExecutionContext.Restore(clean);
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }

    /// <summary>A method of its own, so that an idle thread keeps no finished work alive.</summary>
    private bool RunNext(bool newest)
    {
        IThreadPoolWorkItem? work = Take(newest);
        work?.Execute();
        return work is not null;
    }

    private IThreadPoolWorkItem? Take(bool newest)
    {
        lock (_gate)
        {
            bool mayWait = _idle < UsualThreads;
            while (_queue.Count == 0 && mayWait)
            {
                _idle++;
                mayWait = Monitor.Wait(_gate, IdleMilliseconds);
                _idle--;
            }

            if ((newest ? _queue.Last : _queue.First) is not { } node)
            {
                _threads.Remove(Thread.CurrentThread);
                return null;
            }

            _queue.Remove(node);
            _hasTaken = true;
            return node.Value;
        }
    }
}
