namespace DBusGen.Bluetooth;

/// <summary>What a link must be, before a device may read, write or subscribe.</summary>
public enum GattSecurity
{
    /// <summary>Anything: every device in range may.</summary>
    None,

    /// <summary>Encrypted, so the device must have paired.</summary>
    Encrypted,

    /// <summary>Encrypted, after pairing with a code.</summary>
    Authenticated,
}
