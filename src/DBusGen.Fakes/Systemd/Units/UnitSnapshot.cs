namespace DBusGen.Fakes.SystemdWire;

/// <summary>A unit's properties at one moment, so that a listing never mixes two states.</summary>
internal sealed record UnitSnapshot(string Id, string Description, string LoadState, string FragmentPath, UnitState State) : IUnit, IService
{
    public const string UnitInterface = "org.freedesktop.systemd1.Unit";
    public const string ServiceInterface = "org.freedesktop.systemd1.Service";

    public string ActiveState => State.ActiveName;

    public string SubState => State.Sub;

    public ulong StateChangeTimestampMonotonic => State.ChangedAt;

    public ulong ActiveEnterTimestamp => State.ActiveSince;

    public string Result => State.Result;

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
        new() { [nameof(Result)] = Result, [nameof(ExecMainStatus)] = ExecMainStatus };
}
