namespace DBusGen.Bluetooth;

/// <summary>What BlueZ knows of a device at one moment.</summary>
public sealed class DeviceInfo
{
    // What a controller reports when it has not measured.
    private const short NotMeasured = 127;

    internal DeviceInfo(DBusConnection bus, ObjectPath path, DeviceProperties device)
    {
        Device = new BluetoothDevice(bus, path, device.Address);
        Name = device.Name;
        Rssi = Measured(device.RSSI);
        TxPower = Measured(device.TxPower);
        Services = Array.ConvertAll(device.UUIDs ?? [], BluetoothUuid.Parse);
        IsPaired = device.Paired == true;
        IsConnected = device.Connected == true;
        ManufacturerData = (device.ManufacturerData ?? []).ToDictionary(entry => entry.Key, entry => entry.Value.Get<byte[]>());
        ServiceData = (device.ServiceData ?? []).ToDictionary(entry => BluetoothUuid.Parse(entry.Key), entry => entry.Value.Get<byte[]>());
    }

    /// <summary>The device, to connect to or pair with.</summary>
    public BluetoothDevice Device { get; }

    /// <summary>The name that it gives itself, if any.</summary>
    public string? Name { get; }

    /// <summary>How strongly it was last heard, in dBm. Null outside a scan.</summary>
    public int? Rssi { get; }

    /// <summary>How strongly it says that it sends, in dBm.</summary>
    public int? TxPower { get; }

    /// <summary>The services that it has advertised, or was found to have.</summary>
    public IReadOnlyList<BluetoothUuid> Services { get; }

    /// <summary>Advertised data, by the company's number.</summary>
    public IReadOnlyDictionary<ushort, byte[]> ManufacturerData { get; }

    /// <summary>Advertised data, by service.</summary>
    public IReadOnlyDictionary<BluetoothUuid, byte[]> ServiceData { get; }

    /// <summary>Whether it is paired.</summary>
    public bool IsPaired { get; }

    /// <summary>Whether it is connected.</summary>
    public bool IsConnected { get; }

    /// <summary>Gives the address and name.</summary>
    public override string ToString() => $"{Device.Address} {Name}".TrimEnd();

    private static int? Measured(short? level) => level == NotMeasured ? null : level;
}
