namespace DBusGen.Systemd;

/// <summary>A unit at one moment.</summary>
public sealed record UnitStatus
{
    /// <summary>The real name, never an alias.</summary>
    public required string Name { get; init; }

    /// <summary>The text for people.</summary>
    public string Description { get; init; } = "";

    /// <summary>Whether its file could be read.</summary>
    public UnitLoadState LoadState { get; init; }

    /// <summary>Whether it runs.</summary>
    public UnitActiveState ActiveState { get; init; }

    /// <summary>The state in the terms of its type, such as <c>running</c>, <c>exited</c> or <c>listening</c>.</summary>
    public string SubState { get; init; } = "";

    internal static UnitStatus From(UnitProxy.PropertySnapshot unit) =>
        From(unit.Id ?? "", unit.Description ?? "", unit.LoadState, unit.ActiveState, unit.SubState ?? "");

    internal static UnitStatus From(string name, string description, string? loadState, string? activeState, string subState) =>
        new()
        {
            Name = name,
            Description = description,
            LoadState = ParseLoadState(loadState),
            ActiveState = ParseActiveState(activeState),
            SubState = subState,
        };

    private static UnitActiveState ParseActiveState(string? state) =>
        state switch
        {
            "inactive" => UnitActiveState.Inactive,
            "activating" => UnitActiveState.Activating,
            "active" => UnitActiveState.Active,
            "reloading" => UnitActiveState.Reloading,
            "deactivating" => UnitActiveState.Deactivating,
            "failed" => UnitActiveState.Failed,
            _ => UnitActiveState.Other,
        };

    private static UnitLoadState ParseLoadState(string? state) =>
        state switch
        {
            "loaded" => UnitLoadState.Loaded,
            "not-found" => UnitLoadState.NotFound,
            "error" or "bad-setting" => UnitLoadState.Error,
            "masked" => UnitLoadState.Masked,
            _ => UnitLoadState.Other,
        };
}
