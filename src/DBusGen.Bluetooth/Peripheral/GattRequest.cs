namespace DBusGen.Bluetooth;

/// <summary>What goes with a device's read or write.</summary>
public sealed class GattRequest
{
    internal GattRequest(BluetoothDevice? device, int offset, int? maxPacketLength, CancellationToken cancellationToken)
    {
        Device = device;
        Offset = offset;
        MaxPacketLength = maxPacketLength;
        CancellationToken = cancellationToken;
    }

    /// <summary>Who asks, if BlueZ says.</summary>
    public BluetoothDevice? Device { get; }

    /// <summary>Where in the value a write begins. It is 0 unless the device writes a part, and always for a read.</summary>
    public int Offset { get; }

    /// <summary>The bytes that fit in one notification to this device, if BlueZ says. 20 always fit.</summary>
    public int? MaxPacketLength { get; }

    /// <summary>
    /// Fires when the service is no longer offered, and when BlueZ gives up on a read, after 5 seconds. For a write that takes
    /// <see cref="LocalCharacteristic.CancelsLateWrites"/>.
    /// </summary>
    public CancellationToken CancellationToken { get; }
}
