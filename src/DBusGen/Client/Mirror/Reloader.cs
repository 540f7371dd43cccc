namespace DBusGen;

/// <summary>
/// Runs the loads that no caller waits for, as their schedule says, while the service has an owner. They have no timeout: a late answer is as
/// good as any, and asking again would only take another of the bus's slots. The mirror's lock guards it.
/// </summary>
internal sealed class Reloader(DBusConnection connection)
{
    // About three seconds of failures. A service that takes its name before it exports needs less.
    private const int FailuresBeforeReport = 6;

    private ReloadSchedule? _schedule;
    private TaskCompletionSource? _settled;
    private Alarm? _alarm;

    /// <summary>When the pending loads will have gone unanswered for as long as a call may take.</summary>
    private long _overdueAt = Clock.Never;
    private bool _isAdvancing;
    private bool _hasReported;

    public bool HasOwner { get; private set; } = !connection.IsBus;

    public bool IsIdle => _schedule is null or { IsEmpty: true };

    private bool HasPending => _schedule is { Pending.Count: > 0 };

    private RankedLock Gate => connection.Subscriptions.Gate;

    private Clock Clock => connection.Context.Clock;

    /// <summary>Loads for a follower until it needs no more.</summary>
    public void Request(Follower follower)
    {
        if (HasOwner && !follower.HasEnded && follower.NeedsLoad)
        {
            TimeSpan timeout = connection.Options.CallTimeout;
            TimeSpan timeToAnswer = timeout < TimeSpan.Zero ? DBusConnectionOptions.Default.CallTimeout : timeout;
            _schedule ??= new(Math.Max(1, (long)timeToAnswer.TotalMilliseconds));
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

    /// <inheritdoc cref="ReloadSchedule.DoubtPending"/>
    public void DoubtPending()
    {
        _schedule?.DoubtPending();
        Advance();
    }

    /// <summary>Ends every load quietly: each was meant for an owner that has gone.</summary>
    public void Restart(bool hasOwner)
    {
        HasOwner = hasOwner;
        Reload[] pending = HasPending ? [.. _schedule!.Pending] : [];
        _schedule = null;
        Array.ForEach(pending, static reload => reload.ReplaceAttempt(null));
        Advance();
    }

    /// <summary>Completes once each load has been tried.</summary>
    public Task WhenSettled()
    {
        using (Gate.Enter())
        {
            return HasPending ? (_settled ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task : Task.CompletedTask;
        }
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
            var attempt = new CancellationTokenSource();
            reload.ReplaceAttempt(attempt);
            _overdueAt = Math.Min(_overdueAt, Clock.After(connection.Options.CallTimeout));
            _ = RunAsync(reload, attempt);
        }

        _isAdvancing = false;
        _hasReported &= !IsIdle;
        if (!HasPending)
        {
            _overdueAt = Clock.Never;
            _settled?.SetResult();
            _settled = null;
        }

        SetAlarm();
    }

    private void SetAlarm()
    {
        long dueAt = IsIdle ? Clock.Never : Math.Min(_schedule!.DueAt, _hasReported ? Clock.Never : _overdueAt);
        if (dueAt == Clock.Never)
        {
            _alarm?.Stop();
            return;
        }

        _alarm ??= new Alarm(Clock, OnAlarm);
        _alarm.RingBy(dueAt);
    }

    private async Task RunAsync(Reload reload, CancellationTokenSource attempt)
    {
        Follower follower = reload.Follower;
        Decisions.Log.Reload(follower.Remote.Destination ?? "", follower.Remote.Path.Value, follower.LoadDescription);
        Exception? failure = null;
        try
        {
            DBusCallContext call = RemoteObject.Background with
            {
                Timeout = Timeout.InfiniteTimeSpan,
                CancellationToken = attempt.Token,
                IsReload = true,
            };
            await follower.LoadAsync(call).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            failure = error;
        }

        using (Gate.Enter())
        {
            if (reload.Attempt == attempt)
            {
                Finish(reload, failure);
            }
        }
    }

    private void Finish(Reload reload, Exception? failure)
    {
        reload.Attempt = null;
        _schedule!.Finish(reload, failure, Clock.Now);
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
            if (!_hasReported && Clock.Now >= _overdueAt && HasPending)
            {
                Follower follower = ((Reload[])[.. _schedule!.Pending])[0].Follower;
                string service = follower.Remote.Destination ?? "The peer";
                string cause = $"{service} has not answered within {(long)connection.Options.CallTimeout.TotalMilliseconds} ms.";
                Report(
                    follower,
                    "is overdue, and waits for the service",
                    new DBusException(DBusErrors.NoReply, cause, new TimeoutException()) { NoReplyReason = DBusNoReplyReason.TimedOut }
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
