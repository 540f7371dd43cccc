namespace DBusGen.Bluetooth;

/// <summary>What goes with a device's read or write.</summary>
public sealed class GattRequest
{
    internal GattRequest(BluetoothDevice? device, int offset, CancellationToken cancellationToken)
    {
        Device = device;
        Offset = offset;
        CancellationToken = cancellationToken;
    }

    /// <summary>Who asks, if BlueZ says.</summary>
    public BluetoothDevice? Device { get; }

    /// <summary>Where in the value a write begins. It is 0 unless the device writes a part, and always for a read.</summary>
    public int Offset { get; }

    /// <summary>Fires when the service is no longer offered.</summary>
    public CancellationToken CancellationToken { get; }
}
