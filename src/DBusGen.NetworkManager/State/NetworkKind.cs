namespace DBusGen.NetworkManager;

/// <summary>The kind of a device or profile.</summary>
public enum NetworkKind
{
    /// <summary>A rarer one.</summary>
    Other,

    /// <summary>A cable.</summary>
    Ethernet,

    /// <summary>Wi-Fi.</summary>
    Wifi,

    /// <summary>Mobile broadband.</summary>
    Modem,

    /// <summary>A bridge between other devices.</summary>
    Bridge,

    /// <summary>A VPN or WireGuard tunnel.</summary>
    Vpn,

    /// <summary>The machine's way to itself.</summary>
    Loopback,
}

internal static class NetworkKinds
{
    public static NetworkKind FromDeviceType(uint? type) =>
        type switch
        {
            1 or 20 => NetworkKind.Ethernet,
            2 => NetworkKind.Wifi,
            8 => NetworkKind.Modem,
            13 => NetworkKind.Bridge,
            29 => NetworkKind.Vpn,
            32 => NetworkKind.Loopback,
            _ => NetworkKind.Other,
        };

    public static NetworkKind FromProfileType(string? type) =>
        type switch
        {
            "802-3-ethernet" or "veth" => NetworkKind.Ethernet,
            ProfileSettings.WifiSection => NetworkKind.Wifi,
            "gsm" or "cdma" => NetworkKind.Modem,
            "bridge" => NetworkKind.Bridge,
            "vpn" or "wireguard" => NetworkKind.Vpn,
            "loopback" => NetworkKind.Loopback,
            _ => NetworkKind.Other,
        };
}
