namespace DBusGen;

/// <summary>
/// Raises an error event off the failing thread, in order, and through a bounded queue. With no handler, errors go to standard error.
/// </summary>
internal sealed class ErrorReporter(object sender)
{
    // A peer can cause errors faster than a log takes them; beyond this, they are only counted.
    private const int MaxWaiting = 1024;

    private readonly Lane _lane = new();
    private int _waiting;
    private int _skipped;

    public event EventHandler<DBusErrorEventArgs>? Reported;

    public bool HasHandlers => Reported is not null;

    public void Report(string description, Exception error)
    {
        if (Interlocked.Increment(ref _waiting) > MaxWaiting)
        {
            Interlocked.Increment(ref _skipped);
            Interlocked.Decrement(ref _waiting);
            return;
        }

        _lane.Enqueue(() =>
        {
            Interlocked.Decrement(ref _waiting);
            Raise(new DBusErrorEventArgs(description, error));
            if (Interlocked.Exchange(ref _skipped, 0) is > 0 and var skipped)
            {
                Raise(
                    new DBusErrorEventArgs(
                        $"{skipped} more errors were left out.",
                        new DBusException(DBusErrors.LimitsExceeded, "Errors came faster than they were handled.")
                    )
                );
            }
        });
    }

    /// <summary>Keeps a failure that is dealt with elsewhere from counting as unobserved.</summary>
    public static void Ignore(Task work) =>
        work.ContinueWith(
            static failed => failed.Exception,
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnFaulted | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );

    /// <summary>Reports the failure of work that nobody awaits.</summary>
    public void Observe(Task work, string description) =>
        work.ContinueWith(
            failed => Report(description, failed.Exception!.InnerException!),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnFaulted | TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );

    private static void Print(string description, Exception error) => Console.Error.WriteLine($"DBusGen: {description} {error}");

    private void Raise(DBusErrorEventArgs report)
    {
        EventHandler<DBusErrorEventArgs> handlers = Reported ?? (static (_, e) => Print(e.Description, e.Exception));
        foreach (EventHandler<DBusErrorEventArgs> handler in Delegate.EnumerateInvocationList(handlers))
        {
            try
            {
                handler(sender, report);
            }
            catch (Exception error)
            {
                Print("An error handler threw.", error);
            }
        }
    }
}
