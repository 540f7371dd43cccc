using System.Globalization;

namespace DBusGen.Systemd;

/// <summary>Queues a job and waits for its end. It listens first, since a quick job ends before its path is known here.</summary>
internal sealed class JobWait(SystemdManager systemd, string unit, string verb) : IDisposable
{
    // systemd leaves the bus while it executes itself again, as after an upgrade, and keeps its jobs. That takes a second or so.
    private static readonly TimeSpan LongestAbsence = TimeSpan.FromSeconds(30);

    private readonly DBusMergedSubscription<JobEvent> _events = new(systemd.Proxy.Connection);

    /// <summary>Null until the job is about to be queued. Its result is null if that failed.</summary>
    private volatile TaskCompletionSource<ObjectPath?>? _job;

    public async Task RunAsync(Func<Task<ObjectPath>> queueJob, CancellationToken cancellationToken)
    {
        ManagerProxy manager = systemd.Proxy;

        // There is no need to call Subscribe: the client that queued a job is always told of its end.
        var removals = await manager.Signals.JobRemoved.SubscribeAsync(null, cancellationToken).ConfigureAwait(false);
        _events.Add(removals, removed => new JobEnded(removed.Item2, removed.Item4));
        if (systemd.IsOnBus)
        {
            var owners = await manager.Connection.WatchOwnerAsync(SystemdManager.BusName, null, cancellationToken).ConfigureAwait(false);
            _events.Add(owners, owner => new OwnerIs(owner));
        }

        var checks = await manager.WatchStateAsync(ExistsAsync, CommonOptions.LoadedAtStart, cancellationToken).ConfigureAwait(false);
        _events.Add(checks, exists => new JobChecked(exists));

        _job = new(TaskCreationOptions.RunContinuationsAsynchronously);
        ObjectPath job = await queueJob().ConfigureAwait(false);
        _job.SetResult(job);
        string? result = await WaitForResultAsync(job, cancellationToken).ConfigureAwait(false);

        // "skipped" means that there was nothing to do.
        if (result is not ("done" or "skipped"))
        {
            throw await DescribeFailureAsync(result, cancellationToken).ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        _job?.TrySetResult(null);
        _events.Dispose();
    }

    /// <summary>Gives null if the result was missed.</summary>
    private async Task<string?> WaitForResultAsync(ObjectPath job, CancellationToken cancellationToken)
    {
        using ITimer absence = systemd.Proxy.Connection.TimeProvider.CreateTimer(
            _ => _events.Post(new AbsentTooLong()),
            null,
            Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan
        );
        await foreach (JobEvent next in _events.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            switch (next)
            {
                case JobEnded ended when ended.Job == job:
                    return ended.Result;
                case JobChecked { Exists: false }:
                    // The real result would have come before this.
                    return null;
                case OwnerIs change:
                    absence.Change(change.Owner is null ? LongestAbsence : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
                    break;
                case AbsentTooLong:
                    throw new DBusException(DBusErrors.NameHasNoOwner, $"systemd left the bus while it was to {verb} {unit}.");
            }
        }

        throw new DBusException(DBusErrors.Disconnected, $"The connection was disposed while systemd was to {verb} {unit}.");
    }

    /// <summary>Runs whenever the job's end may have been missed, and once before there is a job.</summary>
    private async Task<bool> ExistsAsync(DBusCallContext call)
    {
        if (_job is null || await _job.Task.ConfigureAwait(false) is not { } job)
        {
            return true;
        }

        try
        {
            // After a reconnection, systemd does not know us for the client that queued the job.
            await systemd.SubscribeAsync(call).ConfigureAwait(false);
            await systemd.Proxy.GetJobAsync(uint.Parse(job.Name, CultureInfo.InvariantCulture), call).ConfigureAwait(false);
            return true;
        }
        catch (DBusException error) when (error.ErrorName == "org.freedesktop.systemd1.NoSuchJob")
        {
            return false;
        }
    }

    private async Task<JobFailedException> DescribeFailureAsync(string? wireResult, CancellationToken cancellationToken) =>
        wireResult switch
        {
            "failed" => await DescribeFailedUnitAsync(cancellationToken).ConfigureAwait(false),
            "canceled" => Fail(JobResult.Canceled, "the job was cancelled or replaced by another"),
            "timeout" => Fail(JobResult.TimedOut, "the job timed out"),
            "dependency" => Fail(JobResult.DependencyFailed, "a unit that it needs failed"),
            "invalid" => Fail(JobResult.Other, "it is not active"),
            null => Fail(JobResult.Unknown, "the job's result was missed while systemd or the connection restarted"),
            _ => Fail(JobResult.Other, $"the job's result is '{wireResult}'"),
        };

    private async Task<JobFailedException> DescribeFailedUnitAsync(CancellationToken cancellationToken)
    {
        ServiceRunProxy.PropertySnapshot? run = await ServiceErrors
            .ReadOrDefaultAsync(() => ServiceRuns.ReadAsync(systemd.Proxy.Connection, unit, cancellationToken))
            .ConfigureAwait(false);
        UnitFailure failure = ServiceRuns.Explain(unit, run);
        string process = failure.Step == ServiceRuns.MainStep ? "its process" : $"{failure.Program} of its {failure.Step}";
        string cause = failure switch
        {
            { ExitCode: { } code } => $"{process} exited with status {code}",
            { Signal: { } signal } => $"{process} was ended by signal {signal}",
            _ when run?.Result is null or "success" => "the unit failed",
            _ => $"the unit failed with the result '{run.Result}'",
        };
        return Fail(
            JobResult.Failed,
            cause,
            failure,
            run is { Result: "exit-code", ExecMainCode: null or 1, ExecMainStatus: > 0 } ? run.ExecMainStatus : null
        );
    }

    private JobFailedException Fail(JobResult result, string cause, UnitFailure? failure = null, int? exitStatus = null) =>
        new(unit, result, $"Could not {verb} {unit}: {cause}.") { ExitStatus = exitStatus, Failure = failure };

    private abstract record JobEvent;

    private sealed record JobEnded(ObjectPath Job, string Result) : JobEvent;

    private sealed record JobChecked(bool Exists) : JobEvent;

    private sealed record OwnerIs(string? Owner) : JobEvent;

    private sealed record AbsentTooLong : JobEvent;
}
