namespace DBusGen.Systemd;

/// <summary>What an inhibitor lock holds off.</summary>
[Flags]
public enum InhibitorTargets
{
    /// <summary>Nothing that this library has a name for.</summary>
    None = 0,

    /// <summary>Turning off and restarting.</summary>
    Shutdown = 1,

    /// <summary>Suspending and hibernating.</summary>
    Sleep = 2,

    /// <summary>What the machine does by itself when nobody uses it.</summary>
    Idle = 4,

    /// <summary>logind's handling of the power key.</summary>
    PowerKey = 8,

    /// <summary>logind's handling of the suspend key.</summary>
    SuspendKey = 16,

    /// <summary>logind's handling of the hibernate key.</summary>
    HibernateKey = 32,

    /// <summary>logind's handling of the lid.</summary>
    LidSwitch = 64,

    /// <summary>logind's handling of the reboot key.</summary>
    RebootKey = 128,
}
