namespace DBusGen.NetworkManager;

/// <summary>The machine's networking at one moment.</summary>
public sealed record NetworkState
{
    /// <summary>How far it is connected.</summary>
    public NetworkingState Networking { get; init; }

    /// <summary>What the last test of the way to the internet found. With no test configured, a default route counts as full.</summary>
    public Connectivity Connectivity { get; init; }

    /// <summary>Whether the switch for Wi-Fi is on.</summary>
    public bool IsWifiEnabled { get; init; }

    /// <summary>Whether a hardware switch blocks Wi-Fi.</summary>
    public bool IsWifiBlocked { get; init; }

    /// <summary>The name of the profile that has the default route.</summary>
    public string? PrimaryProfileName { get; init; }

    internal static NetworkState From(DBusObjectView view) => view.DescribeWhole(ReadOnce);

    private static NetworkState ReadOnce(DBusObjectView view) =>
        view.Find<ManagerProperties>(Daemon.ManagerPath) is { } manager
            ? new()
            {
                Networking = (NetworkingState)(manager.State ?? 0),
                Connectivity = (Connectivity)(manager.Connectivity ?? 0),
                IsWifiEnabled = manager.WirelessEnabled == true,
                IsWifiBlocked = manager.WirelessHardwareEnabled == false,
                PrimaryProfileName = view.Find<ActiveProperties>(manager.PrimaryConnection)?.ProfileName,
            }
            : new();
}

/// <summary>How far the machine is connected. The numbers are NetworkManager's.</summary>
public enum NetworkingState
{
    /// <summary>NetworkManager is not running, or does not know.</summary>
    Unknown = 0,

    /// <summary>Networking is turned off, or the machine is going to sleep.</summary>
    Asleep = 10,

    /// <summary>Nothing is connected.</summary>
    Disconnected = 20,

    /// <summary>The last connection is going down.</summary>
    Disconnecting = 30,

    /// <summary>The first connection is coming up.</summary>
    Connecting = 40,

    /// <summary>It is connected, with no default route.</summary>
    ConnectedLocal = 50,

    /// <summary>It has a default route, but does not reach the internet.</summary>
    ConnectedSite = 60,

    /// <summary>It reaches the internet.</summary>
    ConnectedGlobal = 70,
}

/// <summary>Whether the internet can be reached. The numbers are NetworkManager's.</summary>
public enum Connectivity
{
    /// <summary>It has not been tested.</summary>
    Unknown,

    /// <summary>There is no network.</summary>
    None,

    /// <summary>A login page is in the way.</summary>
    Portal,

    /// <summary>There is a network, but no internet.</summary>
    Limited,

    /// <summary>It can.</summary>
    Full,
}
