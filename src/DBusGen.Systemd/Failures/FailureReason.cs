namespace DBusGen.Systemd;

/// <summary>The kind of a unit's failure.</summary>
public enum FailureReason
{
    /// <summary>A rarer one, or it is not known: the unit is no service, or systemd has forgotten or restarted it.</summary>
    Other,

    /// <summary>A process exited with a code that means failure.</summary>
    ExitCode,

    /// <summary>A process was ended by a signal, as in a crash.</summary>
    Signal,

    /// <summary>Starting, running or stopping took too long.</summary>
    Timeout,

    /// <summary>It stopped telling the watchdog that it is alive.</summary>
    Watchdog,

    /// <summary>The kernel killed it for lack of memory.</summary>
    OutOfMemory,

    /// <summary>It was started too often in a short time.</summary>
    StartLimit,
}
