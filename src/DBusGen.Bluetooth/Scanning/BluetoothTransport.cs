namespace DBusGen.Bluetooth;

/// <summary>The kinds of radio that a scan uses.</summary>
public enum BluetoothTransport
{
    /// <summary>Bluetooth Low Energy, as sensors and beacons use.</summary>
    LowEnergy,

    /// <summary>Classic Bluetooth, as most headsets use.</summary>
    Classic,

    /// <summary>Both in turn, as far as the adapter has them.</summary>
    Both,
}
