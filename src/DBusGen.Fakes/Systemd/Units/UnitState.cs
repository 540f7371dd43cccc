using DBusGen.Systemd;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>What a unit has only while it is in memory.</summary>
internal sealed record UnitState
{
    public const string Success = "success";
    public const string ExitCode = "exit-code";
    public const string Signal = "signal";

    public static UnitState Unloaded { get; } = new();

    public UnitActiveState Active { get; init; } = UnitActiveState.Inactive;

    public string Sub { get; init; } = "dead";

    public string Result { get; init; } = Success;

    public int ExitStatus { get; init; }

    /// <summary>In microseconds since the manager first started.</summary>
    public ulong ChangedAt { get; init; }

    /// <summary>In microseconds since 1970.</summary>
    public ulong ActiveSince { get; init; }

    public bool IsStopped => Active is UnitActiveState.Inactive or UnitActiveState.Failed;

    public bool IsStarted => Active is UnitActiveState.Active or UnitActiveState.Reloading;

    public string ActiveName => Active.ToString().ToLowerInvariant();

    public static void Validate(UnitActiveState state)
    {
        if (state == UnitActiveState.Other || !Enum.IsDefined(state))
        {
            throw new ArgumentOutOfRangeException(nameof(state), state, "Name a state that systemd has.");
        }
    }

    public static string GetUsualSubState(string? unitType, UnitActiveState state) =>
        (state, unitType) switch
        {
            (UnitActiveState.Inactive, _) => "dead",
            (UnitActiveState.Failed, _) => "failed",
            (UnitActiveState.Activating, "mount") => "mounting",
            (UnitActiveState.Activating, "socket") => "start-pre",
            (UnitActiveState.Activating, _) => "start",
            (UnitActiveState.Deactivating, "mount") => "unmounting",
            (UnitActiveState.Deactivating, "socket") => "stop-pre",
            (UnitActiveState.Deactivating, _) => "stop-sigterm",
            (UnitActiveState.Reloading, "mount") => "remounting",
            (UnitActiveState.Reloading, _) => "reload",
            (_, "service" or "scope") => "running",
            (_, "socket") => "listening",
            (_, "timer" or "path" or "automount") => "waiting",
            (_, "mount") => "mounted",
            (_, "device") => "plugged",
            _ => "active",
        };
}
