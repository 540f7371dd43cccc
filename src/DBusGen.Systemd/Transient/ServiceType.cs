namespace DBusGen.Systemd;

/// <summary>When a service counts as started.</summary>
[DBusEnum(ByName = true)]
public enum ServiceType
{
    /// <summary>When its program has been executed, so a wrong path or user fails the start. It needs systemd 240.</summary>
    [DBusMember("exec")]
    Exec,

    /// <summary>At once.</summary>
    [DBusMember("simple")]
    Simple,

    /// <summary>When its program has exited. An exit code other than 0 fails the start.</summary>
    [DBusMember("oneshot")]
    OneShot,

    /// <summary>When its program says so, with <c>sd_notify</c>.</summary>
    [DBusMember("notify")]
    Notify,

    /// <summary>When its first process has exited, leaving a child.</summary>
    [DBusMember("forking")]
    Forking,
}
