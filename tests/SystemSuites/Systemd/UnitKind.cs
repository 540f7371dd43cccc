namespace DBusGen.SystemTests.Systemd;

/// <summary>The services that a test can install.</summary>
public enum UnitKind
{
    /// <summary>It runs until it is stopped, and can be reloaded and enabled.</summary>
    Daemon,

    /// <summary>The same, but its command for reloading fails.</summary>
    DaemonThatCannotReload,

    /// <summary>It succeeds at once, and cannot be enabled.</summary>
    OneShot,

    /// <summary>It exits with status 1 while it starts.</summary>
    Failing,

    /// <summary>It needs a unit that fails.</summary>
    NeedsAFailingUnit,

    /// <summary>Its start lasts until the test opens its gate.</summary>
    Gated,

    /// <summary>The same, but its job has a short time limit.</summary>
    GatedWithJobTimeout,
}
