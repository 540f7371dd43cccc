using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// Has everything asked for again after reading was paused. dbus-daemon drops signals for a reader that is far behind, and does not tell
/// it.
/// </summary>
/// <param name="askAgain">Runs on the thread pool. A failure, which the backlog itself can cause, leads to another attempt.</param>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "The timer is disposed when it fires."
)]
internal sealed class CatchUp(Func<Task> askAgain)
{
    // A connection under load may pause all the time, and each attempt reloads every cache.
    private const int MillisecondsBetweenAttempts = 1000;

    // The daemon also drops its own answers while its queue for us is still full.
    private static readonly TimeSpan MaxWaitForAnswers = TimeSpan.FromSeconds(1);

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private long _nextAttemptAt;
    private Timer? _timer;

    public void Request()
    {
        using (_gate.Enter())
        {
            if (_timer is null)
            {
                _timer = Timers.Create(static catchUp => _ = ((CatchUp)catchUp!).RunAsync(), this);
                _timer.Change(Math.Max(0, _nextAttemptAt - Environment.TickCount64), Timeout.Infinite);
            }
        }
    }

    private async Task RunAsync()
    {
        using (_gate.Enter())
        {
            _timer!.Dispose();
            _timer = null;
            _nextAttemptAt = Environment.TickCount64 + MillisecondsBetweenAttempts;
        }

        try
        {
            await askAgain().WaitAsync(MaxWaitForAnswers).ConfigureAwait(false);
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
