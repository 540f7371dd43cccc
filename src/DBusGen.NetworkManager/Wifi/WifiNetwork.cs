namespace DBusGen.NetworkManager;

/// <summary>A network in range, with all its access points taken as one.</summary>
public sealed record WifiNetwork
{
    /// <summary>Its name.</summary>
    public required Ssid Ssid { get; init; }

    /// <summary>How well its best access point is heard, in percent.</summary>
    public int Strength { get; init; }

    /// <summary>That access point's channel, in MHz.</summary>
    public int Frequency { get; init; }

    /// <summary>What joining it takes.</summary>
    public WifiSecurity Security { get; init; }

    /// <summary>Whether the device is connected to it, or connecting.</summary>
    public bool IsActive { get; init; }

    /// <summary>Lists them, the strongest first. An open network is never taken for a protected one of the same name.</summary>
    internal static WifiNetwork[] ListFrom(DBusObjectView view, ObjectPath device) =>
        [.. view.DescribeWhole(_ => new ValueList<WifiNetwork>(ListOnce(view, device)))];

    private static WifiNetwork[] ListOnce(DBusObjectView view, ObjectPath device)
    {
        var radio = view.Find<WirelessProxy.PropertySnapshot>(device);
        return
        [
            .. (radio?.AccessPoints ?? [])
                .Select(path => Describe(view.Find<AccessPointProperties>(path), path == radio!.ActiveAccessPoint))
                .OfType<WifiNetwork>()
                .OrderByDescending(point => point.Strength)
                .GroupBy(point => (point.Ssid, point.Security == WifiSecurity.Wpa3 ? WifiSecurity.Wpa2 : point.Security))
                .Select(points =>
                    points.First() with
                    {
                        IsActive = points.Any(point => point.IsActive),
                        Security = points.Min(point => point.Security),
                    }
                ),
        ];
    }

    /// <summary>Gives null for a hidden network, whose name is empty or all zeros.</summary>
    private static WifiNetwork? Describe(AccessPointProperties? point, bool isActive) =>
        point?.Ssid is { } name && name.AsSpan().ContainsAnyExcept((byte)0)
            ? new()
            {
                Ssid = new(name),
                Strength = point.Strength ?? 0,
                Frequency = (int)(point.Frequency ?? 0),
                Security = FindSecurity(point),
                IsActive = isActive,
            }
            : null;

    private static WifiSecurity FindSecurity(AccessPointProperties point)
    {
        const uint Encrypts = 1;
        (uint Bits, WifiSecurity Security)[] methods =
        [
            (0x100, WifiSecurity.Wpa2),
            (0x400, WifiSecurity.Wpa3),
            (0x2200, WifiSecurity.Enterprise),
            (0x800, WifiSecurity.EnhancedOpen),
        ];
        uint offered = (point.WpaFlags ?? 0) | (point.RsnFlags ?? 0);
        WifiSecurity otherwise = ((point.Flags ?? 0) & Encrypts) == 0 ? WifiSecurity.Open : WifiSecurity.Wep;
        return methods.Where(method => (offered & method.Bits) != 0).Select(method => method.Security).FirstOrDefault(otherwise);
    }
}

/// <summary>How a Wi-Fi network is protected.</summary>
public enum WifiSecurity
{
    /// <summary>Not at all.</summary>
    Open,

    /// <summary>It is encrypted, and needs no password.</summary>
    EnhancedOpen,

    /// <summary>By WEP, which is broken.</summary>
    Wep,

    /// <summary>By a password, with WPA2 or the first WPA. It may offer WPA3 as well.</summary>
    Wpa2,

    /// <summary>By a password, with WPA3 only.</summary>
    Wpa3,

    /// <summary>By an account or certificate for each user.</summary>
    Enterprise,
}
