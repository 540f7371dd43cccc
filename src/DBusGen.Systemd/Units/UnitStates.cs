namespace DBusGen.Systemd;

/// <summary>Whether a unit runs.</summary>
public enum UnitActiveState
{
    /// <summary>A state of a newer systemd.</summary>
    Other,

    /// <summary>It is stopped.</summary>
    Inactive,

    /// <summary>It is starting, or waits to be restarted.</summary>
    Activating,

    /// <summary>It has started.</summary>
    Active,

    /// <summary>It runs, and is reloading its configuration.</summary>
    Reloading,

    /// <summary>It is stopping.</summary>
    Deactivating,

    /// <summary>It is stopped, and its last run went wrong.</summary>
    Failed,
}

/// <summary>Whether a unit's file could be read.</summary>
public enum UnitLoadState
{
    /// <summary>A passing state, or one of a newer systemd.</summary>
    Other,

    /// <summary>It could.</summary>
    Loaded,

    /// <summary>There is no such file.</summary>
    NotFound,

    /// <summary>The file cannot be read, or has a setting that cannot work.</summary>
    Error,

    /// <summary>The administrator has forbidden the unit.</summary>
    Masked,
}
