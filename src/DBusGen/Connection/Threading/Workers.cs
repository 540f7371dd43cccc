using System.Diagnostics;
using ThreadState = System.Threading.ThreadState;

namespace DBusGen;

/// <summary>
/// Threads for the work that no reader runs. The thread pool would not do: code that blocks on a call can take all its threads, and the
/// call's completion would then wait behind that code. Here the watchdog adds a thread as soon as work waits for blocked ones.
/// </summary>
internal sealed class Workers(string name) : IWatched
{
    // An idle thread ends after this long, so a process at rest has none.
    private const int IdleMilliseconds = 1000;

    // Threads that seem to be computing may be blocked in native code. They get this many ticks to show CPU time and progress.
    private const int TicksForBusyThreads = 10;

    // With each so many threads, adding one takes a tick longer. Code that blocks for other reasons then cannot cost thousands.
    private const int ThreadsPerExtraTick = 16;

    [ThreadStatic]
    private static bool _isWorker;

    private readonly object _gate = new();
    private readonly LinkedList<IThreadPoolWorkItem> _queue = new();
    private readonly List<Thread> _threads = [];
    private int _idle;
    private int _ticksWaited;
    private TimeSpan _cpuTime;
    private long _cpuTimeAt;
    private bool _hasTaken;
    private bool _isWatched;

    /// <summary>For continuations, handlers and callbacks.</summary>
    public static Workers ForUserCode { get; } = new("DBusGen worker");

    /// <summary>For reading and writing a caller's stream or pipe, which must not wait behind user code.</summary>
    public static Workers ForStreams { get; } = new("DBusGen stream");

    public static bool IsWorker => _isWorker;

    /// <summary>For the simulation, which turns its clock only when all is at rest.</summary>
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

    /// <summary>
    /// Started without delay: as many as the program asks of the thread pool, which is one for each core by default. Two more make up for code
    /// that never returns, such as a program's main loop.
    /// </summary>
    private static int UsualThreads
    {
        get
        {
            ThreadPool.GetMinThreads(out int threads, out _);
            return threads + 2;
        }
    }

    public void Run(Action work) => Run(new ActionWork(work));

    public void Run(IThreadPoolWorkItem work)
    {
        lock (_gate)
        {
            _queue.AddLast(work);
            Monitor.Pulse(_gate);
            if (_idle >= _queue.Count || (_threads.Count < UsualThreads && TryAddThread(takenFromEnd: 0)) || _isWatched)
            {
                return;
            }

            _isWatched = true;
            BeginWaiting();
        }

        Watchdog.Watch(this);
    }

    public bool Tick()
    {
        lock (_gate)
        {
            _isWatched = _queue.Count > _idle;
            if (++_ticksWaited == 1)
            {
                _cpuTime = Environment.CpuUsage.TotalTime;
                _cpuTimeAt = Stopwatch.GetTimestamp();
            }

            bool hasFreeCore = _threads.FindAll(IsComputing).Count < Environment.ProcessorCount;
            if (_isWatched && _ticksWaited >= (hasFreeCore ? 1 : TicksForBusyThreads) + (_threads.Count / ThreadsPerExtraTick))
            {
                // What the blocked threads wait for was most likely queued after they began, so the new thread starts from the end.
                if ((hasFreeCore || !_hasTaken || IsMostlyIdle()) && TryAddThread(takenFromEnd: _threads.Count))
                {
                    Decisions.Log.WorkerAdded(_threads.Count, _queue.Count);
                }

                BeginWaiting();
            }

            return _isWatched;
        }
    }

    private static bool IsComputing(Thread thread) => (thread.ThreadState & ThreadState.WaitSleepJoin) == 0;

    private void BeginWaiting()
    {
        _ticksWaited = 0;
        _hasTaken = false;
    }

    /// <summary>Whether the process has used less than half of its cores since the first tick of this wait.</summary>
    private bool IsMostlyIdle() =>
        (Environment.CpuUsage.TotalTime - _cpuTime) * 2 < Stopwatch.GetElapsedTime(_cpuTimeAt) * Environment.ProcessorCount;

    private bool TryAddThread(int takenFromEnd)
    {
        var thread = new Thread(() => Work(takenFromEnd)) { IsBackground = true, Name = name };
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

    private void Work(int takenFromEnd)
    {
        _isWorker = true;
        ExecutionContext clean = ExecutionContext.Capture()!;
        for (int left = takenFromEnd; RunNext(newest: left > 0); left = Math.Max(0, left - 1))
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
            bool mayWait = _queue.Count == 0 && _idle < UsualThreads;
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
