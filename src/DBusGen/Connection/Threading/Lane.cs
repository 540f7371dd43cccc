using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>Runs work one item at a time, in order. Those who enqueue bound the queue, and their items never throw.</summary>
internal sealed class Lane(SynchronizationContext? context = null) : IThreadPoolWorkItem
{
    // A queue that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 1024;

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private readonly Queue<IThreadPoolWorkItem> _items = new();
    private bool _running;
    private int _runningThread;

    /// <summary>The one thread on which the context has run all its work, as a user interface does. Null if there is none, or none yet.</summary>
    private volatile Thread? _contextThread;
    private bool _hasSeenContext;

    /// <summary>False also while its work only waits for a busy context.</summary>
    public bool IsOnAThread => Volatile.Read(ref _runningThread) != 0;

    public bool IsRunningHere => Volatile.Read(ref _runningThread) == Environment.CurrentManagedThreadId;

    /// <summary>
    /// Whether this thread may run the lane's user code as it is. The context object alone does not tell, since Avalonia has one for each
    /// priority on the same thread.
    /// </summary>
    public bool AdmitsThisThread => context is null || IsRunningHere || SynchronizationContext.Current == context || IsOnContextThread;

    // A pool thread may have gone on to other work. While it runs a dispatcher, as in Avalonia's headless tests, the kind of context shows it.
    private bool IsOnContextThread =>
        _contextThread == Thread.CurrentThread
        && (!Thread.CurrentThread.IsThreadPoolThread || SynchronizationContext.Current?.GetType() == context!.GetType());

    /// <summary>Finds out on which thread the context runs, ahead of the lane's first work.</summary>
    public void FindContextThread()
    {
        if (SynchronizationContext.Current == context)
        {
            NoteContextThread();
        }
        else
        {
            // Posted from here, so that it is ahead of whatever the caller gives the context next. The lane is new, and so not running.
            _running = true;
            PostToContext();
        }
    }

    /// <summary>Completes once the items that are here now have run.</summary>
    public Task WhenIdle()
    {
        using (_gate.Enter())
        {
            if (!_running)
            {
                return Task.CompletedTask;
            }

            var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _items.Enqueue(new ActionWork(reached.SetResult));
            return reached.Task;
        }
    }

    /// <summary>
    /// Await this to go on in the lane, behind what is queued. It waits even on the lane's thread, which may be inside another item.
    /// It throws if the lane's context takes no more work.
    /// </summary>
    /// <param name="when">False goes on at once, for code that knows that it has not left the lane.</param>
    public Switch SwitchTo(bool when = true) => when ? new Switch(this) : Switch.None;

    public void Enqueue(Action action) => Enqueue(new ActionWork(action));

    /// <param name="item">The work.</param>
    /// <param name="onWorker">Keeps a reader from starting the lane itself.</param>
    public void Enqueue(IThreadPoolWorkItem item, bool onWorker = false)
    {
        using (_gate.Enter())
        {
            _items.Enqueue(item);
            if (_running)
            {
                return;
            }

            _running = true;
        }

        if (onWorker)
        {
            Workers.ForUserCode.Run(this);
        }
        else
        {
            ReadPump.Schedule(this);
        }
    }

    void IThreadPoolWorkItem.Execute()
    {
        if (context is null)
        {
            Drain(int.MaxValue);
        }
        else
        {
            PostToContext();
        }
    }

    private void PostToContext()
    {
        try
        {
            context!.Post(static state => ((Lane)state!).DrainOnContext(), this);
        }
        catch (Exception error)
        {
            while (TryDequeue() is { } item)
            {
                (item as IRefusableWork)?.Refuse(error);
            }
        }
    }

    private void DrainOnContext()
    {
        NoteContextThread();

        // A bounded share at a time, so that a flood cannot freeze a user interface.
        Drain(limit: 64);
    }

    private void NoteContextThread()
    {
        Thread thread = Thread.CurrentThread;
        using (_gate.Enter())
        {
            bool isBorrowed = Workers.IsWorker || ReadPump.IsReader;
            _contextThread = !isBorrowed && (!_hasSeenContext || _contextThread == thread) ? thread : null;
            _hasSeenContext = true;
        }
    }

    private void Drain(int limit)
    {
        ExecutionContext? clean = ExecutionContext.Capture();
        for (int count = 0; count < limit; count++)
        {
            if (TryDequeue() is not { } item)
            {
                return;
            }

            item.Execute();

            // One handler's async-local values must not reach the next caller's.
            if (clean is not null)
            {
                ExecutionContext.Restore(clean);
            }
        }

        Workers.ForUserCode.Run(this);
    }

    private IThreadPoolWorkItem? TryDequeue()
    {
        using (_gate.Enter())
        {
            _running = _items.TryDequeue(out IThreadPoolWorkItem? item);
            _runningThread = _running ? Environment.CurrentManagedThreadId : 0;
            if (!_running && _items.Capacity > KeptCapacity)
            {
                _items.TrimExcess();
            }

            return item;
        }
    }

    public sealed class Switch(Lane? lane) : INotifyCompletion, IRefusableWork
    {
        private Action? _continuation;
        private Exception? _refusal;

        public static Switch None { get; } = new(null);

        public bool IsCompleted => lane is null;

        public Switch GetAwaiter() => this;

        public void OnCompleted(Action continuation)
        {
            _continuation = continuation;
            lane!.Enqueue(this);
        }

        public void GetResult()
        {
            if (_refusal is not null)
            {
                throw new InvalidOperationException("The synchronization context takes no more work.", _refusal);
            }
        }

        public void Execute() => _continuation!();

        public void Refuse(Exception cause)
        {
            _refusal = cause;
            Execute();
        }
    }
}
