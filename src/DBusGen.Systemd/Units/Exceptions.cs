namespace DBusGen.Systemd;

/// <summary>There is no unit of that name.</summary>
/// <param name="message">systemd's text.</param>
[DBusError(Name)]
public sealed class NoSuchUnitException(string message) : DBusException(Name, message)
{
    private const string Name = "org.freedesktop.systemd1.NoSuchUnit";
}

/// <summary>A transient unit's name is taken, perhaps by an earlier run that failed.</summary>
/// <param name="message">systemd's text.</param>
[DBusError(Name)]
public sealed class UnitExistsException(string message) : DBusException(Name, message)
{
    private const string Name = "org.freedesktop.systemd1.UnitExists";
}

/// <summary>systemd took the job, and it did not succeed.</summary>
/// <param name="unit">The unit's name.</param>
/// <param name="result">How the job ended.</param>
/// <param name="message">The cause, for people.</param>
public sealed class JobFailedException(string unit, JobResult result, string message) : DBusException(DBusErrors.Failed, message)
{
    /// <summary>The unit's name.</summary>
    public string Unit => unit;

    /// <summary>How the job ended.</summary>
    public JobResult Result => result;

    /// <summary>The exit code of a service's main process, if that is why it failed and systemd still knew the unit.</summary>
    public int? ExitStatus { get; init; }

    /// <summary>Why the unit failed, if <see cref="Result"/> is <see cref="JobResult.Failed"/>.</summary>
    public UnitFailure? Failure { get; init; }
}
