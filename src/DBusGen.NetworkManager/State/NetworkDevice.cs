namespace DBusGen.NetworkManager;

/// <summary>A network interface at one moment.</summary>
public sealed record NetworkDevice
{
    /// <summary>The kernel's name for it, such as <c>wlan0</c>.</summary>
    public required string Name { get; init; }

    /// <summary>Its object, for a <see cref="NetworkDeviceProxy"/>. It can change when NetworkManager restarts.</summary>
    public ObjectPath Path { get; init; }

    /// <summary>Its kind.</summary>
    public NetworkKind Kind { get; init; }

    /// <summary>Whether it is connected.</summary>
    public DeviceState State { get; init; }

    /// <summary>Its MAC address. A Wi-Fi device may use a random one while it is not connected.</summary>
    public string? HardwareAddress { get; init; }

    /// <summary>The profile that is active on it.</summary>
    public Guid? ProfileId { get; init; }

    /// <summary>That profile's name.</summary>
    public string? ProfileName { get; init; }

    /// <summary>Its addresses, those of IPv4 first.</summary>
    public IReadOnlyList<InterfaceAddress> Addresses
    {
        get;
        init => field = new ValueList<InterfaceAddress>(value);
    } = ValueList<InterfaceAddress>.Empty;

    /// <summary>Its routers, at most one for each version of IP.</summary>
    public IReadOnlyList<IPAddress> Gateways
    {
        get;
        init => field = new ValueList<IPAddress>(value);
    } = ValueList<IPAddress>.Empty;

    /// <summary>Its name servers.</summary>
    public IReadOnlyList<IPAddress> DnsServers
    {
        get;
        init => field = new ValueList<IPAddress>(value);
    } = ValueList<IPAddress>.Empty;

    internal static IReadOnlyList<NetworkDevice> ListFrom(DBusObjectView view) => view.DescribeWhole(ListOnce);

    internal static DeviceState ParseState(uint? state) =>
        state switch
        {
            null or <= 10 => DeviceState.Unmanaged,
            20 => DeviceState.Unavailable,
            30 => DeviceState.Disconnected,
            100 => DeviceState.Connected,
            110 => DeviceState.Disconnecting,
            120 => DeviceState.Failed,
            _ => DeviceState.Connecting,
        };

    private static ValueList<NetworkDevice> ListOnce(DBusObjectView view) =>
        new(
            view.GetSnapshots<DeviceProperties>()
                .Where(device => device.Value.Real != false)
                .Select(device => From(view, device.Key, device.Value))
                .OrderBy(device => device.Name, StringComparer.Ordinal)
        );

    private static NetworkDevice From(DBusObjectView view, ObjectPath path, DeviceProperties device)
    {
        ActiveProperties? active = view.Find<ActiveProperties>(device.ActiveConnection);
        var v4 = view.Find<Ip4ConfigProxy.PropertySnapshot>(device.Ip4Config);
        var v6 = view.Find<Ip6ConfigProxy.PropertySnapshot>(device.Ip6Config);
        return new NetworkDevice
        {
            Name = device.InterfaceName ?? "",
            Path = path,
            Kind = NetworkKinds.FromDeviceType(device.DeviceType),
            State = ParseState(device.State),
            HardwareAddress = device.HwAddress is "" ? null : device.HwAddress,
            ProfileId = Guid.TryParse(active?.Uuid, out Guid id) ? id : null,
            ProfileName = active?.ProfileName,
            Addresses = [.. AddressForms.ReadAddresses(v4?.AddressData), .. AddressForms.ReadAddresses(v6?.AddressData)],
            Gateways = [.. AddressForms.ParseAll([v4?.Gateway, v6?.Gateway])],
            DnsServers =
            [
                .. AddressForms.ParseAll((v4?.NameserverData ?? []).Select(server => server.ReadText("address"))),
                .. AddressForms.FromBytes(v6?.Nameservers),
            ],
        };
    }
}

/// <summary>Whether a device is connected.</summary>
public enum DeviceState
{
    /// <summary>NetworkManager leaves it alone.</summary>
    Unmanaged,

    /// <summary>It cannot connect, as with no cable or with its radio off.</summary>
    Unavailable,

    /// <summary>It could connect.</summary>
    Disconnected,

    /// <summary>It is on its way up.</summary>
    Connecting,

    /// <summary>It is up.</summary>
    Connected,

    /// <summary>It is on its way down.</summary>
    Disconnecting,

    /// <summary>It has just failed to connect, and is about to be disconnected.</summary>
    Failed,
}
