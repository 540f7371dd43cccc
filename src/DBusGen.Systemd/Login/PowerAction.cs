namespace DBusGen.Systemd;

/// <summary>A way to stop the machine.</summary>
public enum PowerAction
{
    /// <summary>Sleeping with the memory kept powered.</summary>
    Suspend,

    /// <summary>Saving the memory to disk, and turning off.</summary>
    Hibernate,

    /// <summary>Saving the memory to disk, and suspending.</summary>
    HybridSleep,

    /// <summary>Suspending, and hibernating after some time.</summary>
    SuspendThenHibernate,

    /// <summary>Restarting.</summary>
    Reboot,

    /// <summary>Turning off.</summary>
    PowerOff,
}

/// <summary>Whether a <see cref="PowerAction"/> would be done.</summary>
public enum PowerAvailability
{
    /// <summary>This user may not, or not now.</summary>
    Denied,

    /// <summary>It would.</summary>
    Allowed,

    /// <summary>It would after a password.</summary>
    NeedsAuthentication,

    /// <summary>The machine cannot, or is not set up for it.</summary>
    Unsupported,
}
