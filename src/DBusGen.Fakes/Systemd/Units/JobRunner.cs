using DBusGen.Systemd;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>Queues jobs, and takes their units through the steps of each.</summary>
internal sealed class JobRunner(Manager manager)
{
    private static readonly string[] Modes = ["replace", "fail", "replace-irreversibly", "ignore-dependencies", "ignore-requirements"];

    // A plan without an end holds its job.
    private readonly List<(string Pattern, JobEnd? End)> _plans = [];
    private readonly Dictionary<uint, Job> _underWay = [];
    private readonly List<FakeJob> _history = [];
    private uint _lastId;

    public Arrivals<FakeJob> Held { get; } = new(nameof(FakeSystemd));

    public static void ValidateMode(string mode)
    {
        if (!Modes.Contains(mode))
        {
            throw new DBusException(DBusErrors.InvalidArgs, $"Job mode {mode} invalid");
        }
    }

    /// <summary>The lock makes this include a job whose end a client has just heard of.</summary>
    public FakeJob[] CopyHistory()
    {
        lock (manager.Gate)
        {
            return [.. _history];
        }
    }

    public void Plan(string pattern, JobEnd? end)
    {
        lock (manager.Gate)
        {
            _plans.Add((pattern, end));
        }
    }

    public Job? Find(uint id)
    {
        lock (manager.Gate)
        {
            return _underWay.GetValueOrDefault(id);
        }
    }

    /// <summary>Gives a new job, or the one under way that the request has joined. The caller has the manager's lock.</summary>
    public Job Queue(Unit unit, string type, string mode, string client)
    {
        RequireApplicable(unit, type);
        manager.Clients.Follow(client);
        Job? earlier = unit.Job;
        if (earlier is not null && (earlier.Type == Job.Stop) == (type == Job.Stop))
        {
            earlier.Clients.Add(client);
            if (type == Job.Restart)
            {
                earlier.Type = Job.Restart;
            }

            return earlier;
        }

        if (earlier is not null && mode == "fail")
        {
            throw SystemdErrors.Create("TransactionIsDestructive", $"Transaction for {unit.Name}/{type} is destructive.");
        }

        var job = new Job(++_lastId, unit, type) { Clients = { client } };
        _underWay.Add(job.Id, job);
        unit.Job = job;
        if (earlier is not null)
        {
            Remove(earlier, JobEnd.Canceled.Result);
        }

        manager.Units.Load(unit);
        manager.AnnounceNew(job);
        return job;
    }

    /// <summary>Takes a job as far as the test lets it go.</summary>
    public void Run(Job job)
    {
        lock (manager.Gate)
        {
            if (job.HasBegun)
            {
                return;
            }

            job.HasBegun = true;
            if (FindResultWithoutWork(job) is { } result)
            {
                Remove(job, result);
            }
            else
            {
                Follow(job, TakePlan(job.Unit));
            }

            var begun = new FakeJob(this, job, new FakeUnit(manager, job.Unit));
            _history.Add(begun);
            if (_underWay.ContainsKey(job.Id))
            {
                Held.Add(begun);
            }
        }
    }

    public void EndHeld(Job job, JobEnd end)
    {
        lock (manager.Gate)
        {
            if (job.Result is not null)
            {
                throw new InvalidOperationException(
                    $"The {job.Type} of {job.Unit.Name} has ended already, as '{job.Result}'. Call HoldNextJob before it is queued."
                );
            }

            End(job, end);
        }
    }

    private static void RequireApplicable(Unit unit, string type)
    {
        if (unit.IsMasked && type != Job.Stop)
        {
            throw SystemdErrors.Create("UnitMasked", $"Unit {unit.Name} is masked.");
        }

        if (!unit.Exists)
        {
            throw type == Job.Stop
                ? SystemdErrors.NotLoaded(unit.Name)
                : SystemdErrors.Create("NoSuchUnit", $"Unit {unit.Name} not found.");
        }

        if (type == Job.Reload && unit.Type is not ("service" or "mount"))
        {
            throw SystemdErrors.Create("JobTypeNotApplicable", $"Job type reload is not applicable for unit {unit.Name}.");
        }
    }

    private static string? FindResultWithoutWork(Job job) =>
        job.Type switch
        {
            Job.Nothing => JobEnd.Done,
            Job.Start when job.Before.IsStarted => JobEnd.Done,
            Job.Stop when job.Before.IsStopped => JobEnd.Done,
            Job.Reload when !job.Before.IsStarted => "invalid",
            _ => null,
        };

    private JobEnd? TakePlan(Unit unit)
    {
        int index = _plans.FindIndex(plan => UnitNames.Matches(plan.Pattern, unit.Name) || UnitNames.Complete(plan.Pattern) == unit.Name);
        if (index < 0)
        {
            return JobEnd.Success;
        }

        JobEnd? end = _plans[index].End;
        _plans.RemoveAt(index);
        return end;
    }

    private void Follow(Job job, JobEnd? end)
    {
        if (end is null || end.ChangesUnit)
        {
            Begin(job);
        }

        if (end is not null)
        {
            End(job, end);
        }
    }

    private void Begin(Job job)
    {
        Unit unit = job.Unit;
        if (job.Type == Job.Restart && !unit.State.IsStopped)
        {
            PassThrough(unit, UnitActiveState.Deactivating);
            manager.Units.Change(unit, UnitActiveState.Inactive);
        }

        UnitActiveState step = job.Type switch
        {
            Job.Stop => UnitActiveState.Deactivating,
            Job.Reload => UnitActiveState.Reloading,
            _ => UnitActiveState.Activating,
        };
        PassThrough(unit, step);
    }

    /// <summary>Targets, timers and the like have no state between stopped and started.</summary>
    private void PassThrough(Unit unit, UnitActiveState step)
    {
        if (unit.Type is "service" or "mount")
        {
            manager.Units.Change(unit, step);
        }
    }

    private void End(Job job, JobEnd end)
    {
        Unit unit = job.Unit;
        switch (job.Type, end.Result)
        {
            case (Job.Stop, JobEnd.Done):
                manager.Units.Change(unit, UnitActiveState.Inactive);
                break;
            case (Job.Stop or Job.Reload, _) when end.ChangesUnit:
                manager.Units.Change(unit, job.Before.Active, job.Before.Sub);
                break;
            case (_, JobEnd.Failed):
                manager.Units.Fail(unit, end.ServiceResult, end.ExitStatus);
                break;
            case (_, JobEnd.Done) when unit.IsOneShot:
                manager.Units.EndWithSuccess(unit);
                break;
            case (_, JobEnd.Done):
                manager.Units.Change(unit, UnitActiveState.Active);
                break;
        }

        Remove(job, end.Result);
    }

    private void Remove(Job job, string result)
    {
        job.Result = result;
        _underWay.Remove(job.Id);
        if (job.Unit.Job == job)
        {
            job.Unit.Job = null;
        }

        manager.AnnounceRemoved(job, result);
        manager.Units.UnloadIfUnneeded(job.Unit);
    }
}
