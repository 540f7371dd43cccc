namespace DBusGen.Systemd;

/// <summary>Why a unit's last run went wrong.</summary>
public sealed record UnitFailure
{
    /// <summary>The unit's whole name.</summary>
    public required string Unit { get; init; }

    /// <summary>The kind of failure.</summary>
    public FailureReason Reason { get; init; }

    /// <summary>The code that the process exited with, for <see cref="FailureReason.ExitCode"/>.</summary>
    public int? ExitCode { get; init; }

    /// <summary>The number of the signal that ended it, for <see cref="FailureReason.Signal"/>.</summary>
    public int? Signal { get; init; }

    /// <summary>For either of those, the setting whose command it was, such as <c>ExecStart</c> or <c>ExecStartPre</c>.</summary>
    public string? Step { get; init; }

    /// <summary>That command's program.</summary>
    public string? Program { get; init; }
}
