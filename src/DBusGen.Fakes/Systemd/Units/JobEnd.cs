using DBusGen.Systemd;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>How a job ends, and what a service that fails to start is left with.</summary>
internal sealed record JobEnd(string Result, string ServiceResult = UnitState.Success, int ExitStatus = 0)
{
    public const string Done = "done";
    public const string Failed = "failed";

    public static JobEnd Success { get; } = new(Done);

    public static JobEnd Canceled { get; } = new("canceled");

    /// <summary>The other results are about the job alone, and leave the unit as it is.</summary>
    public bool ChangesUnit => Result is Done or Failed;

    public static JobEnd Failure(JobResult result, int exitStatus)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(exitStatus);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(exitStatus, byte.MaxValue);
        return result switch
        {
            JobResult.Failed => new JobEnd(Failed, UnitState.ExitCode, exitStatus),
            JobResult.Canceled => Canceled,
            JobResult.TimedOut => new JobEnd("timeout"),
            JobResult.DependencyFailed => new JobEnd("dependency"),
            JobResult.Other => new JobEnd("assert"),
            _ => throw new ArgumentOutOfRangeException(
                nameof(result),
                result,
                "systemd sends no such result. For a client to miss one, end a held job while the fake is stopped."
            ),
        };
    }
}
