namespace DBusGen;

/// <summary>
/// Has everything asked for again after reading was paused. dbus-daemon drops signals for a reader that is far behind, and does not tell
/// it.
/// </summary>
/// <param name="context">The connection's clock.</param>
/// <param name="askAgain">Runs under no lock. A failure, which the backlog itself can cause, leads to another attempt.</param>
internal sealed class CatchUp(ConnectionContext context, Func<Task> askAgain)
{
    // A connection under load may pause all the time, and each attempt reloads every cache.
    private const int MillisecondsBetweenAttempts = 1000;

    // The daemon also drops its own answers while its queue for us is still full.
    private static readonly TimeSpan MaxWaitForAnswers = TimeSpan.FromSeconds(1);

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private long _nextAttemptAt;
    private Alarm? _alarm;

    public void Request()
    {
        using (_gate.Enter())
        {
            _alarm ??= new Alarm(context.Clock, () => _ = RunAsync());
            _alarm.RingBy(_nextAttemptAt);
        }
    }

    private async Task RunAsync()
    {
        using (_gate.Enter())
        {
            _alarm!.Stop();
            _nextAttemptAt = context.Clock.Now + MillisecondsBetweenAttempts;
        }

        try
        {
            await askAgain().WaitAsync(MaxWaitForAnswers, context.Options.TimeProvider).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            Request();
        }
        catch (DBusException error) when (error.ErrorName is DBusErrors.NoReply or DBusErrors.LimitsExceeded)
        {
            Request();
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            // The link is lost, and the next one asks for everything anyway; or the connection is a monitor, which follows nothing.
        }
    }
}
