namespace DBusGen;

/// <summary>Delivers to a callback, in a lane shared with the connection's other callbacks.</summary>
internal sealed class CallbackMailbox(DBusConnection connection, string subject, DBusSubscriptionOptions? options, Action<object> callback)
    : Mailbox(connection, subject, options),
        IThreadPoolWorkItem
{
    private readonly Lane _lane = connection.Subscriptions.LaneFor(options?.SynchronizationContext);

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

    /// <summary>The synchronization context takes no more work.</summary>
    public void Abandon(Exception error)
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
            return;
        }

        try
        {
            callback(item);
        }
        catch (Exception error)
        {
            Report("failed on one item", error);
        }
        finally
        {
            Release(item);
        }
    }

    protected override void Signal() => _lane.Enqueue(this);
}
