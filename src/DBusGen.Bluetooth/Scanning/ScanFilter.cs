namespace DBusGen.Bluetooth;

/// <summary>Which devices a scan gives. A device must meet every condition that is set.</summary>
public sealed record ScanFilter
{
    /// <summary>It advertises at least one of these services, or data for one.</summary>
    public IReadOnlyList<BluetoothUuid> Services
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Services));
    } = [];

    /// <summary>It has this address.</summary>
    public string? Address
    {
        get;
        init => field = value is null ? null : BluetoothAddress.Require(value, nameof(Address));
    }

    /// <summary>Its name begins with this, in the same case.</summary>
    public string? NamePrefix { get; init; }

    /// <summary>It advertises data of this company.</summary>
    public ushort? ManufacturerId { get; init; }

    /// <summary>Its signal is at least this strong, in dBm, such as -70.</summary>
    public int? MinimumRssi { get; init; }

    /// <summary>How to look. While another scan runs, its devices are given too.</summary>
    public BluetoothTransport Transport { get; init; }

    internal bool Matches(DeviceInfo device) =>
        (Services.Count == 0 || Services.Any(service => device.Services.Contains(service) || device.ServiceData.ContainsKey(service)))
        && (Address is null || BluetoothAddress.AreEqual(device.Device.Address, Address))
        && (NamePrefix is null || device.Name?.StartsWith(NamePrefix, StringComparison.Ordinal) == true)
        && (ManufacturerId is not { } company || device.ManufacturerData.ContainsKey(company))
        && (MinimumRssi is null || device.Rssi >= MinimumRssi);
}
