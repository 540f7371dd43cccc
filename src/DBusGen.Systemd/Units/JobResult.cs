namespace DBusGen.Systemd;

/// <summary>How a job went wrong.</summary>
public enum JobResult
{
    /// <summary>In a rarer way, which the exception's message names.</summary>
    Other,

    /// <summary>The unit failed.</summary>
    Failed,

    /// <summary>The job was cancelled, or replaced by another, as a start is by a stop.</summary>
    Canceled,

    /// <summary>The job's own time limit ran out.</summary>
    TimedOut,

    /// <summary>A unit that this one needs failed.</summary>
    DependencyFailed,

    /// <summary>The job ended while systemd was restarting or the connection was down, so its result was not heard.</summary>
    Unknown,
}
