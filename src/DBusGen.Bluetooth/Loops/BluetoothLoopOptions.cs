namespace DBusGen.Bluetooth;

/// <summary>For <see cref="BluetoothClient.KeepServingAsync"/> and <see cref="BluetoothClient.KeepConnectedAsync"/>.</summary>
public sealed record BluetoothLoopOptions
{
    /// <summary>The adapter's address, or its name, which can change when it is replugged. Null takes the default each time.</summary>
    public string? Adapter { get; init; }

    /// <summary>Turns the adapter on whenever it is off. Otherwise the loop waits until somebody does.</summary>
    public bool TurnsAdapterOn { get; init; }

    /// <summary>Is kept registered as the default agent.</summary>
    public PairingAgent? Agent { get; init; }

    /// <summary>Runs each time that the advertisement is on the air, or the device is connected.</summary>
    public Action<BluetoothAdapter>? OnStarted { get; init; }

    /// <summary>Runs with the reason each time that it has ended, or could not begin.</summary>
    public Action<BluetoothException>? OnInterrupted { get; init; }
}
