using System.Globalization;

namespace DBusGen.Systemd;

/// <summary>Queues a job and waits for its end. It listens first, since a quick job ends before its path is known here.</summary>
internal sealed class JobWait(SystemdManager systemd, string unit, string verb) : IDisposable
{
    // systemd leaves the bus while it executes itself again, as after an upgrade, and keeps its jobs. That takes a second or so.
    private static readonly TimeSpan LongestAbsence = TimeSpan.FromSeconds(30);

    private readonly EventQueue<JobEvent> _events = new();

    public async Task RunAsync(Func<Task<ObjectPath>> queueJob, CancellationToken cancellationToken)
    {
        ManagerProxy manager = systemd.Proxy;
        await _events
            .FeedFromAsync(
                manager.Signals.JobRemoved.SubscribeAsync(job => _events.Add(new JobEnded(job.Item2, job.Item4)), null, cancellationToken)
            )
            .ConfigureAwait(false);
        await _events
            .FeedFromAsync(
                manager.Connection.WatchNameAsync(SystemdManager.BusName, owner => _events.Add(new OwnerIs(owner)), null, cancellationToken)
            )
            .ConfigureAwait(false);

        // There is no need to call Subscribe: the client that queued a job is always told of its end.
        ObjectPath job = await queueJob().ConfigureAwait(false);
        string? result = await WaitForResultAsync(job, cancellationToken).ConfigureAwait(false);

        // "skipped" means that there was nothing to do.
        if (result is not ("done" or "skipped"))
        {
            throw await DescribeFailureAsync(result, cancellationToken).ConfigureAwait(false);
        }
    }

    public void Dispose() => _events.Dispose();

    /// <summary>Gives null if the result was missed.</summary>
    private async Task<string?> WaitForResultAsync(ObjectPath job, CancellationToken cancellationToken)
    {
        using ITimer absence = systemd.Proxy.Connection.TimeProvider.CreateTimer(
            _ => _events.End(new DBusException(DBusErrors.NameHasNoOwner, $"systemd left the bus while it was to {verb} {unit}.")),
            null,
            Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan
        );
        bool isFirstOwner = true;
        await foreach (JobEvent next in _events.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            switch (next)
            {
                case JobEnded ended when ended.Job == job:
                    return ended.Result;
                case OwnerIs { Owner: null }:
                    absence.Change(LongestAbsence, Timeout.InfiniteTimeSpan);
                    isFirstOwner = false;
                    break;
                case OwnerIs when isFirstOwner:
                    isFirstOwner = false;
                    break;
                case OwnerIs:
                    absence.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
                    await FindAgainAsync(job, cancellationToken).ConfigureAwait(false);
                    break;
            }
        }

        throw new DBusException(DBusErrors.Disconnected, $"The connection was disposed while systemd was to {verb} {unit}.");
    }

    private async Task FindAgainAsync(ObjectPath job, CancellationToken cancellationToken)
    {
        try
        {
            // After a reconnection, systemd does not know us for the client that queued the job.
            await systemd.SubscribeAsync(cancellationToken).ConfigureAwait(false);
            await systemd.Proxy.GetJobAsync(uint.Parse(job.Name, CultureInfo.InvariantCulture), cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == "org.freedesktop.systemd1.NoSuchJob")
        {
            // This goes behind the real result, if that has come meanwhile.
            _events.Add(new JobEnded(job, null));
        }
        catch (DBusException error) when (error.MeansNoService())
        {
            // It has left again, which has an event of its own.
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
        const string NoDetails = "the unit failed";
        try
        {
            var service = new ServiceProxy(systemd.Proxy.Connection, SystemdManager.BusName, SystemdManager.GetUnitPath(unit));
            ServiceProxy.PropertySnapshot state = await service.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);
            return state switch
            {
                { Result: null or "success" } => Fail(JobResult.Failed, NoDetails),
                { Result: "exit-code", ExecMainStatus: > 0 and var status } => Fail(
                    JobResult.Failed,
                    $"its process exited with status {status}",
                    status
                ),
                _ => Fail(JobResult.Failed, $"the unit failed with the result '{state.Result}'"),
            };
        }
        catch (DBusException)
        {
            // It is no service.
            return Fail(JobResult.Failed, NoDetails);
        }
    }

    private JobFailedException Fail(JobResult result, string cause, int? exitStatus = null) =>
        new(unit, result, $"Could not {verb} {unit}: {cause}.") { ExitStatus = exitStatus };

    private abstract record JobEvent;

    private sealed record JobEnded(ObjectPath Job, string? Result) : JobEvent;

    private sealed record OwnerIs(string? Owner) : JobEvent;
}
