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

    public bool IsRunningHere => Volatile.Read(ref _runningThread) == Environment.CurrentManagedThreadId;

    /// <summary>Whether this thread may run the lane's user code as it is, because the lane has no context or this is it.</summary>
    public bool AdmitsThisThread => context is null || IsRunningHere || SynchronizationContext.Current == context;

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
            _items.Enqueue(new ActionItem(reached.SetResult));
            return reached.Task;
        }
    }

    /// <summary>
    /// Await this to go on in the lane, behind what is queued. It waits even on the lane's thread, which may be inside another item.
    /// It throws if the lane's context takes no more work.
    /// </summary>
    /// <param name="when">False goes on at once, for code that knows that it has not left the lane.</param>
    public Switch SwitchTo(bool when = true) => when ? new Switch(this) : Switch.None;

    public void Enqueue(Action action) => Enqueue(new ActionItem(action));

    /// <param name="item">The work.</param>
    /// <param name="onThreadPool">Keeps a reader from starting the lane itself.</param>
    public void Enqueue(IThreadPoolWorkItem item, bool onThreadPool = false)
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

        if (onThreadPool)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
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
            // A bounded share at a time, so that a flood cannot freeze a user interface.
            context!.Post(static state => ((Lane)state!).Drain(limit: 64), this);
        }
        catch (Exception error)
        {
            while (TryDequeue() is { } item)
            {
                (item as IRefusableWork)?.Refuse(error);
            }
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

        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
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

    private sealed class ActionItem(Action action) : IThreadPoolWorkItem
    {
        public void Execute() => action();
    }
}
