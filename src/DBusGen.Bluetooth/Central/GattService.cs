namespace DBusGen.Bluetooth;

/// <summary>A service of a connected device.</summary>
public sealed class GattService
{
    internal GattService(DeviceLink link, BlueZObject service, ILookup<ObjectPath, BlueZObject> children)
    {
        Uuid = service.GetUuid();
        Characteristics = [.. children[service.Path].Select(found => new GattCharacteristic(link, found, children[found.Path]))];
    }

    /// <summary>Its id.</summary>
    public BluetoothUuid Uuid { get; }

    /// <summary>Its characteristics, in the device's order.</summary>
    public IReadOnlyList<GattCharacteristic> Characteristics { get; }

    /// <summary>Gives the id.</summary>
    public override string ToString() => Uuid.ToString();
}
