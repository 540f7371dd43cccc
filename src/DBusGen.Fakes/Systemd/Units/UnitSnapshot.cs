namespace DBusGen.Fakes.SystemdWire;

/// <summary>A unit's properties at one moment, so that a listing never mixes two states.</summary>
internal sealed record UnitSnapshot(string Id, string Description, string LoadState, string FragmentPath, UnitState State)
    : IUnit,
        IService,
        ITimerUnit
{
    public const string UnitInterface = "org.freedesktop.systemd1.Unit";
    public const string ServiceInterface = "org.freedesktop.systemd1.Service";

    public string ActiveState => State.ActiveName;

    public string SubState => State.Sub;

    public ulong StateChangeTimestampMonotonic => State.ChangedAt;

    public ulong ActiveEnterTimestamp => State.ActiveSince;

    public string Result => State.Result;

    /// <summary>The codes of waitid(2) for a process that has exited, and one that was killed.</summary>
    public int ExecMainCode =>
        State.Result switch
        {
            UnitState.ExitCode => 1,
            UnitState.Signal => 2,
            _ => 0,
        };

    public ulong NextElapseUSecRealtime { get; init; }

    public ulong NextElapseUSecMonotonic => 0;

    public int ExecMainStatus => State.ExitStatus;

    /// <summary>systemd sends every property that can change, whether or not it has.</summary>
    public Dictionary<string, Variant> ListUnitChanges() =>
        new()
        {
            [nameof(ActiveState)] = ActiveState,
            [nameof(SubState)] = SubState,
            [nameof(StateChangeTimestampMonotonic)] = StateChangeTimestampMonotonic,
            [nameof(ActiveEnterTimestamp)] = ActiveEnterTimestamp,
        };

    public Dictionary<string, Variant> ListServiceChanges() =>
        new()
        {
            [nameof(Result)] = Result,
            [nameof(ExecMainCode)] = ExecMainCode,
            [nameof(ExecMainStatus)] = ExecMainStatus,
        };
}
