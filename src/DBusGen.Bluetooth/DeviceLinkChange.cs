namespace DBusGen.Bluetooth;

/// <summary>A device has connected or left.</summary>
/// <param name="Device">The device. It equals the one in that device's requests.</param>
/// <param name="IsConnected">False if it has left.</param>
public sealed record DeviceLinkChange(BluetoothDevice Device, bool IsConnected);
