using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>Runs work one item at a time, in order. Those who enqueue bound the queue, and their items never throw.</summary>
internal sealed class Lane(SynchronizationContext? context = null) : IThreadPoolWorkItem
{
    // A queue that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 1024;

    private readonly Lock _gate = new();
    private readonly Queue<IThreadPoolWorkItem> _items = new();
    private bool _running;
    private int _runningThread;

    public bool IsRunningHere => Volatile.Read(ref _runningThread) == Environment.CurrentManagedThreadId;

    /// <summary>Completes once the items that are here now have run.</summary>
    public Task WhenIdle()
    {
        lock (_gate)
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
    /// </summary>
    /// <param name="when">False goes on at once, for code that knows that it has not left the lane.</param>
    public Switch SwitchTo(bool when = true) => new(when ? this : null);

    public void Enqueue(Action action) => Enqueue(new ActionItem(action));

    /// <param name="item">The work.</param>
    /// <param name="onThreadPool">Keeps a reader from starting the lane itself.</param>
    public void Enqueue(IThreadPoolWorkItem item, bool onThreadPool = false)
    {
        lock (_gate)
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
                (item as CallbackMailbox)?.Abandon(error);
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
        lock (_gate)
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

    public readonly struct Switch(Lane? lane) : INotifyCompletion
    {
        public bool IsCompleted => lane is null;

        public Switch GetAwaiter() => this;

        public void OnCompleted(Action continuation) => lane!.Enqueue(continuation);

        [SuppressMessage("Performance", "CA1822:Mark members as static", Justification = "The compiler calls it on the awaiter.")]
        public void GetResult() { }
    }

    private sealed class ActionItem(Action action) : IThreadPoolWorkItem
    {
        public void Execute() => action();
    }
}
