namespace DBusGen.Systemd;

/// <summary>
/// Holds a delay lock, runs the user's work when logind announces sleep or shutdown, and then lets go. It takes a new lock when the machine
/// is back, or when logind has restarted.
/// </summary>
internal sealed class DelayedTransition(
    LoginProxy login,
    Func<DBusCallContext, Task<InhibitorLock>> takeLock,
    DBusCallContext lockCall,
    Func<CancellationToken, Task> before,
    Func<Task>? after
) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _disposal = new();
    private DBusSubscription? _subscription;
    private DBusStateWatch<bool>? _restorations;
    private InhibitorLock? _lock;
    private volatile int _finishedWork;

    /// <summary>logind forgets a transition when it restarts, and then never announces its end.</summary>
    private bool _mayMissEnd;
    private TimeSpan _longestDelay;
    private (string? Sender, bool Begins)? _lastAnnouncement;

    private bool IsDisposed => _disposal.IsCancellationRequested;

    /// <summary>Subscribes before it locks, so that no transition waits for a lock whose holder has not heard of it.</summary>
    public async Task StartAsync(string announcement, CancellationToken cancellationToken)
    {
        try
        {
            var rule = new DBusMatchRule
            {
                Type = DBusMessageType.Signal,
                Sender = login.Destination,
                Path = login.Path,
                Interface = "org.freedesktop.login1.Manager",
                Member = announcement,
            };
            _subscription = await login
                .Connection.SubscribeAsync(rule, OnAnnouncedAsync, new() { AwaitCallbacks = true }, cancellationToken)
                .ConfigureAwait(false);
            ulong microseconds = await login.Properties.InhibitDelayMaxUSec.GetAsync(cancellationToken).ConfigureAwait(false);
            _longestDelay = TimeSpan.FromMilliseconds(Math.Min(microseconds / 1000, int.MaxValue));
            _restorations = await login
                .WatchStateAsync(RestoreLockAsync, CommonOptions.LoadedAtStart, cancellationToken)
                .ConfigureAwait(false);
            await LockAsync(lockCall).WaitAsync(cancellationToken).ConfigureAwait(false);
            _ = EndWithAsync(_subscription);
        }
        catch
        {
            Dispose();
            throw;
        }
        finally
        {
            _started.SetResult();
        }
    }

    public void Dispose()
    {
        _subscription?.Dispose();
        _restorations?.Dispose();
        try
        {
            _disposal.Cancel();
        }
        finally
        {
            Hold(null);
        }
    }

    /// <summary>Without the signal, the lock would only make every transition wait for nothing.</summary>
    private async Task EndWithAsync(DBusSubscription subscription)
    {
        await subscription.Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Dispose();
    }

    private async Task OnAnnouncedAsync(DBusMessage signal)
    {
        await _started.Task.ConfigureAwait(false);
        if (!IsDisposed && signal.ReadBody() is [var value] && value.TryGet(out bool begins) && !IsRepeat(signal.Sender, begins))
        {
            await (begins ? PrepareAsync() : ResumeAsync()).ConfigureAwait(false);
        }
    }

    /// <summary>elogind is reported to send each announcement twice. From a logind that has restarted, the same one is news.</summary>
    private bool IsRepeat(string? sender, bool begins)
    {
        lock (_gate)
        {
            bool isSame = _lastAnnouncement == (sender, begins);
            _lastAnnouncement = (sender, begins);

            // A lock that was taken since means that the last transition is over, though its end went unheard.
            return isSame && !(begins && _lock is not null);
        }
    }

    private async Task PrepareAsync()
    {
        using var delay = new CancellationTokenSource(_longestDelay, login.Connection.TimeProvider);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(_disposal.Token, delay.Token);
        try
        {
            await before(deadline.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            // The work was told that its time is up.
        }
        finally
        {
            LetGo();
        }
    }

    private void LetGo()
    {
        bool mayMissEnd;
        lock (_gate)
        {
            _finishedWork++;
            Hold(null);
            mayMissEnd = _mayMissEnd;
        }

        // If the transition does go on, logind refuses the new lock.
        if (mayMissEnd)
        {
            _restorations!.Reload();
        }
    }

    private async Task ResumeAsync()
    {
        lock (_gate)
        {
            _mayMissEnd = false;
        }

        try
        {
            await LockAsync(lockCall).ConfigureAwait(false);
        }
        catch (DBusException)
        {
            _restorations!.Reload();
            throw;
        }
        finally
        {
            await (after?.Invoke() ?? Task.CompletedTask).ConfigureAwait(false);
        }
    }

    /// <summary>Runs when logind has a new owner or a lock could not be had, until it succeeds, and once before the first lock.</summary>
    private async Task<bool> RestoreLockAsync(DBusCallContext call)
    {
        if (!_started.Task.IsCompleted)
        {
            return true;
        }

        lock (_gate)
        {
            _mayMissEnd = true;
            if (_lock is not null)
            {
                return true;
            }
        }

        await LockAsync(call).ConfigureAwait(false);
        return true;
    }

    private async Task LockAsync(DBusCallContext call)
    {
        try
        {
            int finishedBefore = _finishedWork;
            InhibitorLock taken = await takeLock(call).ConfigureAwait(false);
            lock (_gate)
            {
                if (_finishedWork == finishedBefore)
                {
                    Hold(taken);
                    return;
                }
            }

            // A transition has overtaken the reply and its work is done, so the machine would wait for nothing.
            taken.Dispose();
        }
        catch (DBusException error) when (error.ErrorName == "org.freedesktop.login1.OperationInProgress")
        {
            // It is too late for this transition. The lock is taken when its end is announced.
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException && IsDisposed)
        {
            // The lock is no longer wanted.
        }
    }

    private void Hold(InhibitorLock? next)
    {
        lock (_gate)
        {
            _lock?.Dispose();
            _lock = next;
            if (IsDisposed)
            {
                next?.Dispose();
            }
        }
    }
}
