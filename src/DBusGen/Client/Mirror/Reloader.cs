namespace DBusGen;

/// <summary>
/// Runs the loads that no caller waits for, as their schedule says, while the service has an owner. They have no timeout: a late answer is as
/// good as any, and asking again would only take another of the bus's slots. The mirror's lock guards it.
/// </summary>
internal sealed class Reloader(DBusConnection connection)
{
    // About three seconds of failures. A service that takes its name before it exports needs less.
    private const int FailuresBeforeReport = 6;

    /// <summary>Cancel the loads that were given up. They go on until a later one is answered, in case they are only slow.</summary>
    private readonly List<CancellationTokenSource> _givenUp = [];

    private ReloadSchedule? _schedule;

    /// <summary>Cancels the loads that are pending.</summary>
    private CancellationTokenSource? _pending;
    private TaskCompletionSource? _settled;
    private Alarm? _alarm;

    /// <summary>When the pending loads will have gone unanswered for as long as a call may take.</summary>
    private long _overdueAt = Clock.Never;
    private bool _isAdvancing;
    private bool _hasReported;

    public bool HasOwner { get; private set; } = !connection.IsBus;

    public bool IsIdle => _schedule is null or { IsEmpty: true };

    private RankedLock Gate => connection.Subscriptions.Gate;

    private Clock Clock => connection.Context.Clock;

    /// <summary>Loads for a follower until it needs no more.</summary>
    public void Request(Follower follower)
    {
        if (HasOwner && !follower.HasEnded && follower.NeedsLoad)
        {
            _schedule ??= new();
            _schedule.Request(follower);
            Advance();
        }
    }

    /// <inheritdoc cref="ReloadSchedule.OnSignal"/>
    public void OnSignal(Follower follower)
    {
        if (!IsIdle)
        {
            _schedule!.OnSignal(follower);
            Advance();
        }
    }

    public void Forget(Follower follower)
    {
        _schedule?.Forget(follower);
        SetAlarm();
    }

    /// <inheritdoc cref="ReloadSchedule.GiveUpPending"/>
    public void GiveUpPending()
    {
        _schedule?.GiveUpPending();
        SetPendingAside();
        Advance();
    }

    /// <summary>Ends every load quietly: each was meant for an owner that has gone.</summary>
    public void Restart(bool hasOwner)
    {
        HasOwner = hasOwner;
        _schedule = null;
        SetPendingAside();
        CancelGivenUp();
        Advance();
    }

    /// <summary>Completes once each load has been tried.</summary>
    public Task WhenSettled()
    {
        using (Gate.Enter())
        {
            return _schedule is null or { PendingCount: 0 }
                ? Task.CompletedTask
                : (_settled ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    private void SetPendingAside()
    {
        if (_pending is not null)
        {
            _givenUp.Add(_pending);
        }

        _pending = null;
        _overdueAt = Clock.Never;
    }

    private void CancelGivenUp()
    {
        // The sources have no timer, so they need no disposal.
        _givenUp.ForEach(static batch => batch.Cancel());
        _givenUp.Clear();
    }

    private void Advance()
    {
        // A load that fails at once comes back here from the loop below.
        if (_isAdvancing)
        {
            return;
        }

        _isAdvancing = true;
        while (_schedule?.TakeNext(Clock.Now) is { } reload)
        {
            _pending ??= new();
            _overdueAt = Math.Min(_overdueAt, Clock.After(connection.Options.CallTimeout));
            _ = RunAsync(reload, _schedule, _pending);
        }

        _isAdvancing = false;
        _hasReported &= !IsIdle;
        if (_schedule is null or { PendingCount: 0 })
        {
            _overdueAt = Clock.Never;
            _settled?.SetResult();
            _settled = null;
        }

        SetAlarm();
    }

    private void SetAlarm()
    {
        long dueAt = IsIdle ? Clock.Never : Math.Min(_schedule!.NextRetryAt, _hasReported ? Clock.Never : _overdueAt);
        if (dueAt == Clock.Never)
        {
            _alarm?.Stop();
            return;
        }

        _alarm ??= new Alarm(Clock, OnAlarm);
        _alarm.RingBy(dueAt);
    }

    private async Task RunAsync(Reload reload, ReloadSchedule schedule, CancellationTokenSource batch)
    {
        Follower follower = reload.Follower;
        Decisions.Log.Reload(follower.Remote.Destination ?? "", follower.Remote.Path.Value, follower.LoadDescription);
        Exception? failure = null;
        try
        {
            DBusCallContext call = RemoteObject.Background with { Timeout = Timeout.InfiniteTimeSpan, CancellationToken = batch.Token };
            await follower.LoadAsync(call).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            failure = error;
        }

        using (Gate.Enter())
        {
            if (batch == _pending)
            {
                Finish(reload, failure);
            }
            else
            {
                schedule.OnGivenUpEnded();
                Advance();
            }
        }
    }

    private void Finish(Reload reload, Exception? failure)
    {
        _schedule!.Finish(reload, failure, Clock.Now);
        if (failure is not DBusException { ErrorName: DBusErrors.LimitsExceeded })
        {
            CancelGivenUp();
        }

        _overdueAt = Clock.After(connection.Options.CallTimeout);
        if (reload.Failures == FailuresBeforeReport && !RemoteObject.IsEndOfConnection(failure!))
        {
            Report(reload.Follower, "keeps failing, and will be tried again", failure!);
        }

        Advance();
    }

    private void OnAlarm()
    {
        using (Gate.Enter())
        {
            if (Clock.Now >= _overdueAt && _schedule?.FindPending()?.Follower is { } follower)
            {
                string service = follower.Remote.Destination ?? "The peer";
                string cause = $"{service} has not answered within {(long)connection.Options.CallTimeout.TotalMilliseconds} ms.";
                Report(
                    follower,
                    "is overdue, and waits for the service",
                    new DBusException(DBusErrors.NoReply, cause, new TimeoutException())
                );
            }

            Advance();
        }
    }

    /// <summary>One report stands for all that fail together, as a service's thousand objects do.</summary>
    private void Report(Follower follower, string what, Exception cause)
    {
        if (!_hasReported)
        {
            _hasReported = true;
            connection.Errors.Report($"{follower.LoadDescription} of {follower.Remote.Path} {what}.", cause);
        }
    }
}
