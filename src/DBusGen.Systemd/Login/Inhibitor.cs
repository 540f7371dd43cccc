namespace DBusGen.Systemd;

/// <summary>Some program's inhibitor lock, as <c>systemd-inhibit --list</c> shows it.</summary>
public sealed record Inhibitor
{
    /// <summary>What it holds off.</summary>
    public InhibitorTargets What { get; init; }

    /// <summary>The program's name for people.</summary>
    public required string Who { get; init; }

    /// <summary>The reason, for people.</summary>
    public required string Why { get; init; }

    /// <summary>True if it only delays for some seconds, and false if it blocks.</summary>
    public bool IsDelay { get; init; }

    /// <summary>Whether it blocks only other users, and not root or the user who took it. systemd 257 calls that <c>block-weak</c>.</summary>
    public bool IsWeak { get; init; }

    /// <summary>The user who took it.</summary>
    public uint UserId { get; init; }

    /// <summary>The process that took it.</summary>
    public int ProcessId { get; init; }
}
