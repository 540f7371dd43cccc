namespace DBusGen.Bluetooth;

/// <summary>What went wrong. Except for the first two, the names are BlueZ's.</summary>
public enum BluetoothError
{
    /// <summary>An error of a newer BlueZ. <see cref="DBusException.ErrorName"/> has its name.</summary>
    Other,

    /// <summary>bluetoothd is not running, has stopped, or does not answer.</summary>
    ServiceUnavailable,

    /// <summary>The general error. The message says more.</summary>
    Failed,

    /// <summary>There is no such adapter, device or characteristic, or no longer.</summary>
    DoesNotExist,

    /// <summary>The device is not connected, or no longer.</summary>
    NotConnected,

    /// <summary>The adapter is off.</summary>
    NotReady,

    /// <summary>The device offers nothing to connect to.</summary>
    NotAvailable,

    /// <summary>The adapter, device or characteristic cannot do this.</summary>
    NotSupported,

    /// <summary>It is not allowed, or not before pairing.</summary>
    NotPermitted,

    /// <summary>The device has not authorized this.</summary>
    NotAuthorized,

    /// <summary>Another program is doing the same.</summary>
    InProgress,

    /// <summary>The adapter is being turned on or off.</summary>
    Busy,

    /// <summary>It has been done or registered already.</summary>
    AlreadyExists,

    /// <summary>The device is connected already.</summary>
    AlreadyConnected,

    /// <summary>BlueZ or the device refused an argument.</summary>
    InvalidArguments,

    /// <summary>An advertisement is too long.</summary>
    InvalidLength,

    /// <summary>A value is too long or too short for its characteristic.</summary>
    InvalidValueLength,

    /// <summary>An offset lies beyond the value.</summary>
    InvalidOffset,

    /// <summary>The device could not be reached for pairing.</summary>
    ConnectionAttemptFailed,

    /// <summary>Pairing failed, as with a wrong code.</summary>
    AuthenticationFailed,

    /// <summary>One side refused to pair.</summary>
    AuthenticationRejected,

    /// <summary>Pairing was cancelled.</summary>
    AuthenticationCanceled,

    /// <summary>Pairing took too long.</summary>
    AuthenticationTimeout,
}
