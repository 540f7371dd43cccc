namespace DBusGen.NetworkManager.Protocol;

/// <summary>A network interface.</summary>
[DBusInterface("org.freedesktop.NetworkManager.Device", Generate = DBusGenerate.Proxy)]
public interface INetworkDevice
{
    /// <summary>The new state, the old one, and the reason.</summary>
    event Action<uint, uint, uint> StateChanged;

    /// <summary>The kernel's name for it.</summary>
    [DBusMember("Interface")]
    string InterfaceName { get; }

    /// <summary>Its kind, such as 1 for Ethernet and 2 for Wi-Fi.</summary>
    uint DeviceType { get; }

    /// <summary>Its state, from 10 for unmanaged to 100 for connected, and 120 for failed.</summary>
    uint State { get; }

    /// <summary>Its hardware address. It is absent before version 1.24.</summary>
    string? HwAddress { get; }

    /// <summary>False for a virtual device that only a profile describes.</summary>
    bool Real { get; }

    /// <summary>What is active on it.</summary>
    ObjectPath ActiveConnection { get; }

    /// <summary>Its present IPv4 addresses.</summary>
    ObjectPath Ip4Config { get; }

    /// <summary>Its present IPv6 addresses.</summary>
    ObjectPath Ip6Config { get; }

    /// <summary>Applies settings without disconnecting. With none, they are those of its profile.</summary>
    Task ReapplyAsync(
        Dictionary<string, Dictionary<string, Variant>> settings,
        ulong version,
        uint flags,
        DBusCallContext context = default
    );

    /// <summary>Disconnects it, and keeps it from connecting by itself.</summary>
    Task DisconnectAsync(DBusCallContext context = default);
}

/// <summary>What a Wi-Fi device has besides.</summary>
[DBusInterface("org.freedesktop.NetworkManager.Device.Wireless", Generate = DBusGenerate.Proxy)]
public interface IWireless
{
    /// <summary>Those that it has heard lately.</summary>
    ObjectPath[] AccessPoints { get; }

    /// <summary>The one that it is connected to.</summary>
    ObjectPath ActiveAccessPoint { get; }

    /// <summary>When the last scan finished, in milliseconds since boot, or -1.</summary>
    long LastScan { get; }

    /// <summary>Begins a scan.</summary>
    Task RequestScanAsync(Dictionary<string, Variant> options, DBusCallContext context = default);
}

/// <summary>One access point of a Wi-Fi network.</summary>
[DBusInterface("org.freedesktop.NetworkManager.AccessPoint", Generate = DBusGenerate.Proxy)]
public interface IAccessPoint
{
    /// <summary>The network's name. It is empty if that is hidden.</summary>
    byte[] Ssid { get; }

    /// <summary>How well it is heard, in percent.</summary>
    byte Strength { get; }

    /// <summary>Its channel, in MHz.</summary>
    uint Frequency { get; }

    /// <summary>Its hardware address.</summary>
    string HwAddress { get; }

    /// <summary>Bit 1 is set if it encrypts.</summary>
    uint Flags { get; }

    /// <summary>What it offers of the first WPA.</summary>
    uint WpaFlags { get; }

    /// <summary>What it offers of WPA2 and WPA3.</summary>
    uint RsnFlags { get; }
}

/// <summary>A device's present IPv4 configuration.</summary>
[DBusInterface("org.freedesktop.NetworkManager.IP4Config", Generate = DBusGenerate.Proxy)]
public interface IIp4Config
{
    /// <summary>Each has an <c>address</c> and a <c>prefix</c>.</summary>
    Dictionary<string, Variant>[] AddressData { get; }

    /// <summary>The router, or nothing.</summary>
    string Gateway { get; }

    /// <summary>Each has an <c>address</c>.</summary>
    Dictionary<string, Variant>[] NameserverData { get; }
}

/// <summary>A device's present IPv6 configuration.</summary>
[DBusInterface("org.freedesktop.NetworkManager.IP6Config", Generate = DBusGenerate.Proxy)]
public interface IIp6Config
{
    /// <summary>Each has an <c>address</c> and a <c>prefix</c>.</summary>
    Dictionary<string, Variant>[] AddressData { get; }

    /// <summary>The router, or nothing.</summary>
    string Gateway { get; }

    /// <summary>The name servers, of 16 bytes each.</summary>
    byte[][] Nameservers { get; }
}
