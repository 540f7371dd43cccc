namespace DBusGen.NetworkManager;

/// <summary>What went wrong.</summary>
public enum NetworkError
{
    /// <summary>Anything else. The message says more.</summary>
    Failed,

    /// <summary>NetworkManager is not running, has stopped, or does not answer.</summary>
    ServiceUnavailable,

    /// <summary>polkit refused. <see cref="NetworkException.PolkitAction"/> says what.</summary>
    NotPermitted,

    /// <summary>There is no such network, device or profile.</summary>
    NotFound,

    /// <summary>The password is wrong or missing, or cannot be one for this network.</summary>
    WrongPassword,

    /// <summary>The network was reached, and gave no address.</summary>
    NoAddress,

    /// <summary>The device cannot be used: its radio is off, it has no cable, or NetworkManager does not manage it.</summary>
    DeviceUnavailable,

    /// <summary>Something else has taken the device over, or has disconnected it.</summary>
    Interrupted,

    /// <summary>The network needs a kind of security for which you must make the profile yourself.</summary>
    NotSupported,

    /// <summary>The checkpoint's time ran out, and the changes are undone.</summary>
    RolledBack,
}
