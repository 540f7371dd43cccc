namespace DBusGen;

/// <summary>Delivers to a callback, in a lane shared with the connection's other callbacks.</summary>
/// <param name="context">The connection's limits and lanes.</param>
/// <param name="subject">What errors call the subscription.</param>
/// <param name="options">How to queue and deliver.</param>
/// <param name="callback">Gets each item, which stays valid until the task ends.</param>
internal sealed class CallbackMailbox(
    ConnectionContext context,
    string subject,
    DBusSubscriptionOptions? options,
    Func<object, Task> callback
) : Mailbox(context, subject, options), IRefusableWork
{
    private readonly Lane _lane = context.CallbackLane(options?.SynchronizationContext);

    /// <summary>Where callbacks are awaited: whether we are queued in the lane, or a callback is under way.</summary>
    private bool _isScheduled;

    /// <summary>Gives a plain callback the form of an async one.</summary>
    public static Func<T, Task> Plain<T>(Action<T> callback)
    {
        ArgumentNullException.ThrowIfNull(callback);
        return value =>
        {
            callback(value);
            return Task.CompletedTask;
        };
    }

    /// <summary>Disposing the connection is also the end of its callbacks.</summary>
    public override void Complete(Exception? cause)
    {
        if (cause is null)
        {
            Cancel();
        }
        else
        {
            base.Complete(cause);
        }
    }

    public void Refuse(Exception error)
    {
        if (!Completion.IsCompleted)
        {
            Report("ended, because its synchronization context refused work", error);
            Cancel(error);
        }
    }

    void IThreadPoolWorkItem.Execute()
    {
        if (!TryTake(out object? item))
        {
            EndItem();
            return;
        }

        Task running = Start(item);
        if (running.IsCompletedSuccessfully)
        {
            Release(item);
            EndItem();
        }
        else
        {
            _ = FollowAsync(running, item);
        }
    }

    protected override void Signal()
    {
        if (!_isScheduled && (HasItems || !Completion.IsCompleted))
        {
            _isScheduled = Options.AwaitCallbacks;
            _lane.Enqueue(this);
        }
    }

    private void EndItem()
    {
        if (!Options.AwaitCallbacks)
        {
            return;
        }

        using (Gate.Enter())
        {
            _isScheduled = false;
            if (HasItems || (HasEnded && !Completion.IsCompleted))
            {
                Signal();
            }
        }
    }

    private Task Start(object item)
    {
        try
        {
            return callback(item) ?? Task.CompletedTask;
        }
        catch (Exception error)
        {
            return Task.FromException(error);
        }
    }

    private async Task FollowAsync(Task running, object item)
    {
        try
        {
            await running.ConfigureAwait(false);
        }
        catch (Exception error)
        {
            Report("failed on one item", error);
        }

        Release(item);
        EndItem();
    }
}
