namespace DBusGen;

/// <summary>Has everything asked for again, once the bus answers, whenever messages from it may have been lost or are overdue.</summary>
internal sealed class Rechecker
{
    // A connection under load may fall behind all the time, and each attempt reloads every cache.
    private const int MillisecondsBetweenAttempts = 1000;

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private readonly Clock _clock;
    private readonly Func<Task> _askAgain;
    private readonly Alarm _alarm;
    private long _nextAttemptAt;
    private int _failures;

    /// <param name="clock">The time.</param>
    /// <param name="askAgain">Runs under no lock. If the bus does not answer it, it is tried again.</param>
    public Rechecker(Clock clock, Func<Task> askAgain)
    {
        _clock = clock;
        _askAgain = askAgain;
        _alarm = new Alarm(clock, () => _ = RunAsync());
    }

    public void Request(string reason)
    {
        Decisions.Log.Recheck(reason);
        using (_gate.Enter())
        {
            _alarm.RingBy(_nextAttemptAt);
        }
    }

    public void Stop()
    {
        using (_gate.Enter())
        {
            _alarm.Stop();
            _nextAttemptAt = Clock.Never;
        }
    }

    private async Task RunAsync()
    {
        WaitAtLeast(MillisecondsBetweenAttempts);
        try
        {
            await _askAgain().ConfigureAwait(false);
            Volatile.Write(ref _failures, 0);
        }
        catch (DBusException error) when (error.ErrorName is DBusErrors.NoReply or DBusErrors.LimitsExceeded)
        {
            WaitAtLeast((long)Backoff.After(Interlocked.Increment(ref _failures)).TotalMilliseconds);
            Request("no answer");
        }
        catch (Exception error) when (error is DBusException or InvalidOperationException)
        {
            // The link is lost, and the next one asks for everything anyway; or the connection is a monitor, which follows nothing.
        }
    }

    private void WaitAtLeast(long milliseconds)
    {
        using (_gate.Enter())
        {
            _nextAttemptAt = Math.Max(_nextAttemptAt, _clock.Now + milliseconds);
        }
    }
}
