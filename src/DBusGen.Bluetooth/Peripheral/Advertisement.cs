namespace DBusGen.Bluetooth;

/// <summary>
/// What a peripheral says of itself. Most adapters hold 31 bytes, of which a long UUID takes 18; the name has 29 of its own.
/// </summary>
public sealed class Advertisement
{
    /// <summary>The name that scans show.</summary>
    public string? Name { get; init; }

    /// <summary>The services that centrals can filter by.</summary>
    public IReadOnlyList<BluetoothUuid> Services { get; init; } = [];

    /// <summary>Data, by the company's number. 0xFFFF is for tests.</summary>
    public IDictionary<ushort, byte[]> ManufacturerData { get; } = new Dictionary<ushort, byte[]>();

    /// <summary>Data, by service.</summary>
    public IDictionary<BluetoothUuid, byte[]> ServiceData { get; } = new Dictionary<BluetoothUuid, byte[]>();

    /// <summary>The standard's number for the kind of device, from which phones choose an icon.</summary>
    public ushort? Appearance { get; init; }

    /// <summary>Says how strongly the adapter sends, so that a central can guess the distance.</summary>
    public bool IncludesTxPower { get; init; }

    /// <summary>Whether devices may connect. Turn it off for a beacon.</summary>
    public bool IsConnectable { get; init; } = true;
}
