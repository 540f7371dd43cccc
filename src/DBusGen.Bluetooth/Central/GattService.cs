namespace DBusGen.Bluetooth;

/// <summary>A service of a connected device.</summary>
public sealed class GattService
{
    internal GattService(ServiceProperties properties, IEnumerable<GattCharacteristic> characteristics)
    {
        Uuid = BluetoothUuid.Parse(properties.UUID ?? "");
        Characteristics = [.. characteristics];
    }

    /// <summary>Its id.</summary>
    public BluetoothUuid Uuid { get; }

    /// <summary>Its characteristics, in the device's order.</summary>
    public IReadOnlyList<GattCharacteristic> Characteristics { get; }

    /// <summary>Gives the id.</summary>
    public override string ToString() => Uuid.ToString();
}
