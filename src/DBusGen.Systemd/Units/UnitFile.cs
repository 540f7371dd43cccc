namespace DBusGen.Systemd;

/// <summary>A unit's file on disk.</summary>
public sealed record UnitFile
{
    /// <summary>Where it is.</summary>
    public required string Path { get; init; }

    /// <summary>What <c>systemctl is-enabled</c> prints, such as <c>enabled</c>, <c>disabled</c>, <c>static</c> or <c>masked</c>.</summary>
    public required string State { get; init; }

    /// <summary>The unit's name.</summary>
    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>Whether it has been enabled, for good or until the next boot.</summary>
    public bool IsEnabled => State is "enabled" or "enabled-runtime";
}
