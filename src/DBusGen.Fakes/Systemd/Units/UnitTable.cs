using DBusGen.Systemd;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>The units that exist, their states, and which of them are in memory.</summary>
internal sealed class UnitTable(Manager manager, TimeProvider clock)
{
    // An alias is a second key for the same unit.
    private readonly Dictionary<string, Unit> _byName = [];
    private readonly long _boot = clock.GetTimestamp();
    private ulong _lastChange;

    // These take the manager's lock.

    public Unit Install(string name, UnitActiveState state, string? description)
    {
        lock (manager.Gate)
        {
            var unit = new Unit(name) { Description = description, Exists = true };
            AddAlias(unit, name);
            Reload();
            if (state != UnitActiveState.Inactive)
            {
                // Nothing is announced for a unit that is not in memory, so UnitNew takes the place of its first change.
                Enter(unit, state, null);
                Load(unit);
            }

            return unit;
        }
    }

    public void AddAlias(Unit unit, string name)
    {
        lock (manager.Gate)
        {
            if (!_byName.TryAdd(name, unit))
            {
                throw new InvalidOperationException($"There is a unit {name} already.");
            }
        }
    }

    public UnitStatus GetStatus(Unit unit)
    {
        lock (manager.Gate)
        {
            return new UnitStatus
            {
                Name = unit.Name,
                Description = unit.TakeSnapshot().Description,
                LoadState =
                    unit.IsMasked ? UnitLoadState.Masked
                    : unit.Exists ? UnitLoadState.Loaded
                    : UnitLoadState.NotFound,
                ActiveState = unit.State.Active,
                SubState = unit.State.Sub,
            };
        }
    }

    public void SetEnabled(Unit unit, bool isEnabled)
    {
        lock (manager.Gate)
        {
            unit.IsEnabled = isEnabled;
            Reload();
        }
    }

    public void SetState(Unit unit, UnitActiveState state, string? subState)
    {
        lock (manager.Gate)
        {
            RequireIdle(unit);
            Load(unit);
            Enter(unit, state, subState);
            UnloadIfUnneeded(unit);
        }
    }

    public void Exit(Unit unit, string result, int exitStatus)
    {
        lock (manager.Gate)
        {
            RequireIdle(unit);
            if (!unit.IsService || unit.State.IsStopped)
            {
                throw new InvalidOperationException($"{unit.Name} has no process to end, since it is no service that runs.");
            }

            if (exitStatus == 0)
            {
                EndWithSuccess(unit);
            }
            else
            {
                Fail(unit, result, exitStatus);
            }

            UnloadIfUnneeded(unit);
        }
    }

    /// <summary>systemd drops every unit from memory, and loads those that are needed again.</summary>
    public void Reload()
    {
        lock (manager.Gate)
        {
            manager.AnnounceReloading(true);
            Unit[] units = List();
            foreach (Unit unit in units.Where(unit => unit.IsInMemory))
            {
                UnloadIfUnneeded(unit);
                Unload(unit);
            }

            foreach (Unit unit in units.Where(unit => unit.IsNeeded))
            {
                Load(unit);
            }

            manager.AnnounceReloading(false);
        }
    }

    // For the rest, the caller has the lock.

    public Unit[] List() => [.. _byName.Values.Distinct()];

    public Unit? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>Every valid name is a unit to systemd, though perhaps one that is not found.</summary>
    public Unit Resolve(string name) =>
        UnitNames.IsValid(name)
            ? Find(name) ?? new Unit(name)
            : throw new DBusException(DBusErrors.InvalidArgs, $"Unit name {name} is not valid.");

    /// <param name="name">The unit's name.</param>
    /// <param name="settings">Its settings, or for a timer those of its service.</param>
    /// <param name="schedule">A timer's times.</param>
    public Unit CreateTransient(string name, Func<TransientUnit> settings, TimerSchedule? schedule = null)
    {
        if (Resolve(name) is { Exists: true } or { IsMasked: true })
        {
            throw SystemdErrors.Create("UnitExists", $"Unit {name} was already loaded or has a fragment file.");
        }

        TransientUnit transient = settings();
        var unit = new Unit(name)
        {
            Description = transient.Description,
            Transient = transient,
            Schedule = schedule,
            NextRun = clock.GetUtcNow() + schedule?.Delay,
            Exists = true,
            IsOneShot = schedule is null && transient is TransientService { Type: ServiceType.OneShot },
        };
        _byName.Add(name, unit);
        return unit;
    }

    /// <summary>Gives false if it was so already. A name with no file is in the table only while it is masked.</summary>
    public bool SetMasked(string name, bool isMasked)
    {
        Unit unit = Resolve(name);
        if (unit.IsMasked == isMasked)
        {
            return false;
        }

        unit.IsMasked = isMasked;
        if (isMasked)
        {
            _byName[name] = unit;
        }
        else if (!unit.Exists)
        {
            _byName.Remove(name);
        }

        return true;
    }

    public void Load(Unit unit)
    {
        if (!unit.IsInMemory)
        {
            unit.IsInMemory = true;
            manager.AnnounceNew(unit);
        }
    }

    public void UnloadIfUnneeded(Unit unit)
    {
        if (unit.IsNeeded || !unit.IsInMemory)
        {
            return;
        }

        unit.State = UnitState.Unloaded;
        if (unit.Transient is not null)
        {
            unit.Exists = false;
            _byName.Remove(unit.Name);
        }

        Unload(unit);
    }

    public void Change(Unit unit, UnitActiveState state, string? subState = null) =>
        Record(unit, new UnitState { Active = state, Sub = subState ?? UnitState.GetUsualSubState(unit.Type, state) });

    public void Fail(Unit unit, string result, int exitStatus, string? subState = null) =>
        Record(
            unit,
            new UnitState
            {
                Active = UnitActiveState.Failed,
                Sub = subState ?? "failed",
                Result = result,
                ExitStatus = exitStatus,
            }
        );

    public void EndWithSuccess(Unit unit)
    {
        if (unit.RemainsAfterExit)
        {
            Change(unit, UnitActiveState.Active, "exited");
        }
        else
        {
            Change(unit, UnitActiveState.Inactive);
        }
    }

    private static void RequireIdle(Unit unit)
    {
        if (!unit.Exists)
        {
            throw new InvalidOperationException($"{unit.Name} was transient, and has gone since it stopped.");
        }

        if (unit.Job is { } job)
        {
            throw new InvalidOperationException($"The {job.Type} of {unit.Name} is under way. Complete or fail that job first.");
        }
    }

    private void Enter(Unit unit, UnitActiveState state, string? subState)
    {
        if (state == UnitActiveState.Failed)
        {
            Fail(unit, UnitState.ExitCode, 1, subState);
        }
        else
        {
            Change(unit, state, subState);
        }
    }

    private void Record(Unit unit, UnitState next)
    {
        // Clients order changes by this time, so it rises even while the test's clock stands still.
        _lastChange = Math.Max(_lastChange + 1, (ulong)clock.GetElapsedTime(_boot).TotalMicroseconds);
        ulong now = (ulong)(clock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalMicroseconds;
        bool hasJustStarted = next.IsStarted && !unit.State.IsStarted;
        unit.State = next with { ChangedAt = _lastChange, ActiveSince = hasJustStarted ? now : unit.State.ActiveSince };
        if (unit.IsInMemory)
        {
            manager.AnnounceChange(unit);
        }
    }

    private void Unload(Unit unit)
    {
        if (unit.IsInMemory)
        {
            unit.IsInMemory = false;
            manager.AnnounceRemoved(unit);
        }
    }
}
