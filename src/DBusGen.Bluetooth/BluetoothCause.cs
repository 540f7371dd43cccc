namespace DBusGen.Bluetooth;

/// <summary>What lies behind an error, where BlueZ's own name for it does not tell.</summary>
public enum BluetoothCause
{
    /// <summary>There is no more to say.</summary>
    Unknown,

    /// <summary>The adapter is blocked by rfkill, as in flight mode.</summary>
    Blocked,

    /// <summary>The device did not answer: it is too far away, is off, or is not advertising.</summary>
    OutOfReach,

    /// <summary>A paired device ended the link at once, as one does that has lost its keys. A weak signal can look the same.</summary>
    PairingForgotten,
}
