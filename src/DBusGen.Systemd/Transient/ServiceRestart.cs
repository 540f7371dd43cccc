namespace DBusGen.Systemd;

/// <summary>When a service is started again after its program has ended.</summary>
[DBusEnum(ByName = true)]
public enum ServiceRestart
{
    /// <summary>Never.</summary>
    [DBusMember("no")]
    Never,

    /// <summary>After an exit code other than 0, a crash or a timeout.</summary>
    [DBusMember("on-failure")]
    OnFailure,

    /// <summary>Unless it was asked to stop.</summary>
    [DBusMember("always")]
    Always,
}
