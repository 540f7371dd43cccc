using DBusGen.Systemd;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>One unit, which may exist only by its name. It changes under the manager's lock.</summary>
internal sealed class Unit(string name)
{
    public string Name => name;

    public string? Type { get; } = UnitNames.FindType(name);

    public ObjectPath Path { get; } = SystemdManager.GetUnitPath(name);

    public string? Description { get; init; }

    public TransientUnit? Transient { get; init; }

    public TimerSchedule? Schedule { get; init; }

    public DateTimeOffset? NextRun { get; set; }

    public bool IsMasked { get; set; }

    public bool Exists { get; set; }

    public bool IsInMemory { get; set; }

    public bool IsEnabled { get; set; }

    public bool HasInstallSection { get; set; } = true;

    public bool IsOneShot { get; set; }

    public UnitState State { get; set; } = UnitState.Unloaded;

    public Job? Job { get; set; }

    public bool IsService => Type == "service";

    public bool RemainsAfterExit => Transient is TransientService { RemainAfterExit: true };

    public string FilePath => Transient is null ? $"/etc/systemd/system/{name}" : $"/run/systemd/transient/{name}";

    public string FileState =>
        this switch
        {
            { Transient: not null } => "transient",
            { IsMasked: true } => "masked",
            { IsEnabled: true } => "enabled",
            { HasInstallSection: true } => "disabled",
            _ => "static",
        };

    /// <summary>systemd unloads any other unit. One that is enabled is needed by the target that wants it.</summary>
    public bool IsNeeded =>
        Job is not null
        || IsEnabled
        || !State.IsStopped
        || (State.Active == UnitActiveState.Failed && Transient is not { RemoveWhenFailed: true });

    public UnitSnapshot TakeSnapshot() =>
        Exists
            ? new UnitSnapshot(name, Description ?? name, IsMasked ? "masked" : "loaded", FilePath, State)
            {
                NextElapseUSecRealtime = (ulong)((NextRun - DateTimeOffset.UnixEpoch)?.Ticks / TimeSpan.TicksPerMicrosecond ?? 0),
            }
            : new UnitSnapshot(name, name, IsMasked ? "masked" : "not-found", "", State);
}
