namespace DBusGen.Bluetooth;

/// <summary>A GATT service for <see cref="BluetoothAdapter.ServeAsync"/>.</summary>
public sealed class LocalService
{
    /// <summary>Describes a service.</summary>
    public LocalService(BluetoothUuid uuid, params IEnumerable<LocalCharacteristic> characteristics)
    {
        ArgumentNullException.ThrowIfNull(characteristics);
        Uuid = uuid;
        Characteristics = [.. characteristics];
        if (Characteristics.Any(characteristic => characteristic is null))
        {
            throw new ArgumentException("A characteristic is null.", nameof(characteristics));
        }
    }

    /// <summary>Its id.</summary>
    public BluetoothUuid Uuid { get; }

    /// <summary>Its characteristics.</summary>
    public IReadOnlyList<LocalCharacteristic> Characteristics { get; }
}
