namespace DBusGen.Systemd;

/// <summary>
/// Holds a delay lock, runs the user's work when logind announces sleep or shutdown, and then lets go. It takes a new lock when the machine
/// is back.
/// </summary>
internal sealed class DelayedTransition(
    LoginProxy login,
    Func<Task<InhibitorLock>> takeLock,
    Func<CancellationToken, Task> before,
    Func<Task>? after
) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _disposal = new();
    private DBusSubscription? _subscription;
    private InhibitorLock? _lock;
    private TimeSpan _longestDelay;

    private bool IsDisposed => _disposal.IsCancellationRequested;

    /// <summary>Subscribes before it locks, so that no transition waits for a lock whose holder has not heard of it.</summary>
    public async Task StartAsync(DBusSignal<bool> announcement, CancellationToken cancellationToken)
    {
        try
        {
            _subscription = await announcement
                .SubscribeAsync(OnAnnouncedAsync, new() { AwaitCallbacks = true }, cancellationToken)
                .ConfigureAwait(false);
            ulong microseconds = await login.Properties.InhibitDelayMaxUSec.GetAsync(cancellationToken).ConfigureAwait(false);
            _longestDelay = TimeSpan.FromMilliseconds(Math.Min(microseconds / 1000, int.MaxValue));
            await LockAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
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

    private async Task OnAnnouncedAsync(bool begins)
    {
        await _started.Task.ConfigureAwait(false);
        if (!IsDisposed)
        {
            await (begins ? PrepareAsync() : ResumeAsync()).ConfigureAwait(false);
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
            Hold(null);
        }
    }

    private async Task ResumeAsync()
    {
        try
        {
            await LockAsync().ConfigureAwait(false);
        }
        finally
        {
            await (after?.Invoke() ?? Task.CompletedTask).ConfigureAwait(false);
        }
    }

    private async Task LockAsync()
    {
        try
        {
            Hold(await takeLock().ConfigureAwait(false));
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
