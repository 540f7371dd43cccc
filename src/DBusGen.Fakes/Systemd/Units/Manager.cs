using DBusGen.Systemd;
using Setting = (string Name, DBusGen.Variant Value);

namespace DBusGen.Fakes.SystemdWire;

/// <summary>The manager's object on the bus. Signals are sent under its lock, so their order is that of the changes.</summary>
internal sealed class Manager : IManager
{
    private static readonly ObjectPath UnitRoot = "/org/freedesktop/systemd1/unit";

    private volatile DBusConnection? _connection;

    public Manager(TimeProvider clock)
    {
        Units = new UnitTable(this, clock);
        Jobs = new JobRunner(this);
    }

    public event Action<string, ObjectPath>? UnitNew;

    public event Action<string, ObjectPath>? UnitRemoved;

    public event Action<uint, ObjectPath, string>? JobNew;

    public event Action<uint, ObjectPath, string, string>? JobRemoved;

    public event Action<bool>? Reloading;

    public Lock Gate { get; } = new();

    public UnitTable Units { get; }

    public JobRunner Jobs { get; }

    public ClientTable Clients { get; } = new();

    public string Version => "257";

    public string SystemState
    {
        get
        {
            lock (Gate)
            {
                return Units.List().Any(unit => unit.State.Active == UnitActiveState.Failed) ? "degraded" : "running";
            }
        }
    }

    public void Attach(DBusConnection connection)
    {
        _connection = connection;
        Clients.Attach(connection);
        connection.Export("/org/freedesktop/systemd1", new ManagerStub(this));
        connection.ExportSubtree(UnitRoot, ResolveObject, ListObjects);
    }

    public void Detach() => _connection = null;

    public void Subscribe(DBusCallContext call)
    {
        if (!Clients.TrySubscribe(call.Sender!))
        {
            throw SystemdErrors.Create("AlreadySubscribed", "Client is already subscribed.");
        }
    }

    public void Unsubscribe(DBusCallContext call)
    {
        if (!Clients.TryUnsubscribe(call.Sender!))
        {
            throw SystemdErrors.Create("NotSubscribed", "Client is not subscribed.");
        }
    }

    public ObjectPath GetUnit(string name)
    {
        lock (Gate)
        {
            return RequireInMemory(name).Path;
        }
    }

    public ValueTask<ObjectPath> LoadUnitAsync(string name)
    {
        lock (Gate)
        {
            return AfterReply.Run(Units.Resolve(name).Path, () => LoadBriefly(name));
        }
    }

    public ObjectPath GetJob(uint id) => Jobs.Find(id)?.Path ?? throw SystemdErrors.Create("NoSuchJob", $"Job {id} does not exist.");

    public ValueTask<ObjectPath> StartUnitAsync(string name, string mode, DBusCallContext call) =>
        QueueAsync(() => Units.Resolve(name), Job.Start, mode, call);

    public ValueTask<ObjectPath> StopUnitAsync(string name, string mode, DBusCallContext call) =>
        QueueAsync(() => Units.Resolve(name), Job.Stop, mode, call);

    public ValueTask<ObjectPath> RestartUnitAsync(string name, string mode, DBusCallContext call) =>
        QueueAsync(() => Units.Resolve(name), Job.Restart, mode, call);

    public ValueTask<ObjectPath> TryRestartUnitAsync(string name, string mode, DBusCallContext call)
    {
        lock (Gate)
        {
            Unit unit = Units.Resolve(name);
            return QueueAsync(() => unit, unit.State.IsStopped ? Job.Nothing : Job.Restart, mode, call);
        }
    }

    public ValueTask<ObjectPath> ReloadUnitAsync(string name, string mode, DBusCallContext call) =>
        QueueAsync(() => Units.Resolve(name), Job.Reload, mode, call);

    public ValueTask<ObjectPath> StartTransientUnitAsync(
        string name,
        string mode,
        Setting[] properties,
        (string Name, Setting[] Properties)[] otherUnits,
        DBusCallContext call
    )
    {
        var settings = new TransientSettings(name, properties);
        Func<Unit> create = otherUnits switch
        {
            [] => () => Units.CreateTransient(name, settings.Read),
            [var service] when UnitNames.FindType(name) == "timer" => () =>
                Units.CreateTransient(name, new TransientSettings(service.Name, service.Properties).Read, settings.ReadSchedule()),
            _ => throw new DBusException(DBusErrors.NotSupported, "The fake creates only one unit in a call, or a timer with its service."),
        };
        return QueueAsync(create, Job.Start, mode, call);
    }

    public void ResetFailedUnit(string name)
    {
        lock (Gate)
        {
            Unit unit = RequireInMemory(name);
            if (unit.State.Active == UnitActiveState.Failed)
            {
                Units.Change(unit, UnitActiveState.Inactive);
                Units.UnloadIfUnneeded(unit);
            }
        }
    }

    public ListedUnit[] ListUnitsByPatterns(string[] states, string[] patterns)
    {
        lock (Gate)
        {
            return
            [
                .. Units
                    .List()
                    .Where(unit => unit.IsInMemory && UnitNames.MatchesAny(patterns, unit.Name))
                    .Select(Describe)
                    .Where(unit => states.Length == 0 || states.Intersect([unit.LoadState, unit.ActiveState, unit.SubState]).Any()),
            ];
        }
    }

    public (string Path, string State)[] ListUnitFilesByPatterns(string[] states, string[] patterns)
    {
        lock (Gate)
        {
            return
            [
                .. Units
                    .List()
                    .Where(unit => UnitNames.MatchesAny(patterns, unit.Name) && (states.Length == 0 || states.Contains(unit.FileState)))
                    .Select(unit => (unit.FilePath, unit.FileState)),
            ];
        }
    }

    public string GetUnitFileState(string name)
    {
        lock (Gate)
        {
            return Units.Find(name)?.FileState ?? throw new DBusException(DBusErrors.FileNotFound, "No such file or directory");
        }
    }

    public (bool HasInstallSection, LinkChange[] Changes) EnableUnitFiles(string[] names, bool untilReboot, bool force)
    {
        lock (Gate)
        {
            Unit[] units = [.. names.Select(RequireFile).Distinct()];
            if (Array.Find(units, unit => unit.Transient is not null) is { } transient)
            {
                throw SystemdErrors.Create("UnitGenerated", $"Unit {transient.FilePath} is transient or generated.");
            }

            Unit[] changed = Array.FindAll(units, unit => unit.HasInstallSection && !unit.IsEnabled);
            Array.ForEach(changed, unit => unit.IsEnabled = true);
            LinkChange[] changes = Array.ConvertAll(changed, unit => new LinkChange("symlink", GetLink(unit), unit.FilePath));
            return (units.Any(unit => unit.HasInstallSection), changes);
        }
    }

    public LinkChange[] DisableUnitFiles(string[] names, bool untilReboot)
    {
        lock (Gate)
        {
            Unit[] changed = [.. names.Select(RequireFile).Distinct().Where(unit => unit.IsEnabled)];
            Array.ForEach(changed, unit => unit.IsEnabled = false);
            return Array.ConvertAll(changed, unit => new LinkChange("unlink", GetLink(unit), ""));
        }
    }

    public LinkChange[] MaskUnitFiles(string[] names, bool untilReboot, bool force) => ChangeMasks(names, isMasked: true);

    public LinkChange[] UnmaskUnitFiles(string[] names, bool untilReboot) => ChangeMasks(names, isMasked: false);

    public void Reload() => Units.Reload();

    public void AnnounceNew(Unit unit) => IfSubscribed(() => UnitNew?.Invoke(unit.Name, unit.Path));

    public void AnnounceRemoved(Unit unit) => IfSubscribed(() => UnitRemoved?.Invoke(unit.Name, unit.Path));

    public void AnnounceReloading(bool begins) => IfSubscribed(() => Reloading?.Invoke(begins));

    public void AnnounceChange(Unit unit) =>
        IfSubscribed(() =>
        {
            // The type's own interface goes first, so that whoever sees the new state has its cause already.
            UnitSnapshot snapshot = unit.TakeSnapshot();
            if (unit.IsService)
            {
                PropertyChanges.Send(_connection, unit.Path, UnitSnapshot.ServiceInterface, snapshot.ListServiceChanges());
            }

            PropertyChanges.Send(_connection, unit.Path, UnitSnapshot.UnitInterface, snapshot.ListUnitChanges());
        });

    public void AnnounceNew(Job job) => IfAwaited(job, () => JobNew?.Invoke(job.Id, job.Path, job.Unit.Name));

    public void AnnounceRemoved(Job job, string result) =>
        IfAwaited(job, () => JobRemoved?.Invoke(job.Id, job.Path, job.Unit.Name, result));

    private static string GetLink(Unit unit) => $"/etc/systemd/system/multi-user.target.wants/{unit.Name}";

    private static ListedUnit Describe(Unit unit)
    {
        UnitSnapshot now = unit.TakeSnapshot();
        return new ListedUnit(
            now.Id,
            now.Description,
            now.LoadState,
            now.ActiveState,
            now.SubState,
            "",
            unit.Path,
            unit.Job?.Id ?? 0,
            unit.Job?.Type ?? "",
            unit.Job?.Path ?? ObjectPath.Root
        );
    }

    /// <summary>One client's subscription turns the signals on for all.</summary>
    private void IfSubscribed(Action send)
    {
        if (Clients.HasSubscribers)
        {
            send();
        }
    }

    /// <summary>A client that asked for a job hears of it with no subscription.</summary>
    private void IfAwaited(Job job, Action send)
    {
        if (Clients.HasSubscribers || Clients.IsAnyPresent(job.Clients))
        {
            send();
        }
    }

    private LinkChange[] ChangeMasks(string[] names, bool isMasked)
    {
        lock (Gate)
        {
            string[] changed = Array.FindAll(names, name => Units.SetMasked(name, isMasked));
            return Array.ConvertAll(changed, name => new LinkChange(
                isMasked ? "symlink" : "unlink",
                $"/etc/systemd/system/{name}",
                isMasked ? "/dev/null" : ""
            ));
        }
    }

    private Unit RequireInMemory(string name) => Units.Find(name) is { IsInMemory: true } unit ? unit : throw SystemdErrors.NotLoaded(name);

    private Unit RequireFile(string name) =>
        Units.Find(name) ?? throw SystemdErrors.Create("NoSuchUnit", $"Unit file {name} does not exist.");

    private ValueTask<ObjectPath> QueueAsync(Func<Unit> findUnit, string type, string mode, DBusCallContext call)
    {
        JobRunner.ValidateMode(mode);
        lock (Gate)
        {
            Job job = Jobs.Queue(findUnit(), type, mode, call.Sender!);
            return AfterReply.Run(job.Path, () => Jobs.Run(job));
        }
    }

    /// <summary>Any look at a unit loads it, and one that is not needed is unloaded right away.</summary>
    private Unit LoadBriefly(string name)
    {
        lock (Gate)
        {
            Unit unit = Units.Resolve(name);
            Units.Load(unit);
            Units.UnloadIfUnneeded(unit);
            return unit;
        }
    }

    private DBusStubBase[]? ResolveObject(ObjectPath path)
    {
        if (path.Parent != UnitRoot || !UnitNames.IsValid(path.UnescapedName))
        {
            return null;
        }

        lock (Gate)
        {
            Unit unit = LoadBriefly(path.UnescapedName);
            UnitSnapshot snapshot = unit.TakeSnapshot();
            return unit.Type switch
            {
                "service" => [new UnitStub(snapshot), new ServiceStub(snapshot)],
                "timer" => [new UnitStub(snapshot), new TimerUnitStub(snapshot)],
                _ => [new UnitStub(snapshot)],
            };
        }
    }

    private string[] ListObjects(ObjectPath path)
    {
        lock (Gate)
        {
            return path == UnitRoot ? [.. Units.List().Where(unit => unit.IsInMemory).Select(unit => unit.Path.Name)] : [];
        }
    }
}
