namespace DBusGen.Bluetooth;

/// <summary>
/// Lets a person take part in pairing. Set what your program can do: the two devices choose a method from that, and a request for anything
/// else is refused. A pairing that you begin needs no code if the device can deal with none. Each token fires when its question is over.
/// </summary>
public sealed record PairingAgent
{
    /// <summary>Shows a code, for the user to type on the other device.</summary>
    public Action<BluetoothDevice, string>? ShowCode { get; init; }

    /// <summary>Asks for the code that the other device shows or has on its label. Null refuses.</summary>
    public Func<BluetoothDevice, CancellationToken, Task<string?>>? AskForCode { get; init; }

    /// <summary>Shows a code, and asks whether the other device shows the same.</summary>
    public Func<BluetoothDevice, string, CancellationToken, Task<bool>>? ConfirmCode { get; init; }

    /// <summary>Decides whether a device that began by itself may pair without a code.</summary>
    public Func<BluetoothDevice, CancellationToken, Task<bool>>? AllowPairing { get; init; }

    /// <summary>Decides whether a device that is not trusted may use one of the machine's classic services, such as audio.</summary>
    public Func<BluetoothDevice, BluetoothUuid, CancellationToken, Task<bool>>? AllowService { get; init; }

    internal string Capability =>
        this switch
        {
            { AskForCode: not null, ShowCode: null, ConfirmCode: null } => "KeyboardOnly",
            { AskForCode: not null } => "KeyboardDisplay",
            { ConfirmCode: not null } => "DisplayYesNo",
            { ShowCode: not null } => "DisplayOnly",
            _ => "NoInputNoOutput",
        };
}
