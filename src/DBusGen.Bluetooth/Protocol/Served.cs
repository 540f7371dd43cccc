namespace DBusGen.Bluetooth.Protocol;

// The interfaces that BlueZ calls on us.

[DBusInterface("org.bluez.Agent1", Generate = DBusGenerate.Stub)]
internal interface IServedAgent
{
    void Release();

    void Cancel();

    Task<string> RequestPinCodeAsync(ObjectPath device);

    Task<uint> RequestPasskeyAsync(ObjectPath device);

    void DisplayPinCode(ObjectPath device, string code);

    void DisplayPasskey(ObjectPath device, uint passkey, ushort digitsEntered);

    Task RequestConfirmationAsync(ObjectPath device, uint passkey);

    Task RequestAuthorizationAsync(ObjectPath device);

    Task AuthorizeServiceAsync(ObjectPath device, string uuid);
}

[DBusInterface("org.bluez.LEAdvertisement1", Generate = DBusGenerate.Stub)]
internal interface IServedAdvertisement
{
    string Type { get; }

    string? LocalName { get; }

    string[]? ServiceUUIDs { get; }

    Dictionary<ushort, Variant>? ManufacturerData { get; }

    Dictionary<string, Variant>? ServiceData { get; }

    ushort? Appearance { get; }

    bool? Discoverable { get; }

    string[]? Includes { get; }

    void Release();
}

[DBusInterface("org.bluez.GattService1", Generate = DBusGenerate.Stub)]
internal interface IServedService
{
    string UUID { get; }

    bool Primary { get; }
}

[DBusInterface("org.bluez.GattCharacteristic1", Generate = DBusGenerate.Stub)]
internal interface IServedCharacteristic
{
    string UUID { get; }

    ObjectPath Service { get; }

    string[] Flags { get; }

    Task<byte[]> ReadValueAsync(AccessOptions options, CancellationToken cancellationToken);

    Task WriteValueAsync(byte[] value, AccessOptions options, CancellationToken cancellationToken);

    void StartNotify();

    void StopNotify();

    void Confirm();
}

[DBusInterface("org.bluez.GattDescriptor1", Generate = DBusGenerate.Stub)]
internal interface IServedDescriptor
{
    string UUID { get; }

    ObjectPath Characteristic { get; }

    string[] Flags { get; }

    byte[] ReadValue(AccessOptions options);
}

[DBusDictionary(Lenient = true)]
internal sealed record AccessOptions
{
    [DBusMember("device")]
    public ObjectPath? Device { get; init; }

    [DBusMember("offset")]
    public ushort Offset { get; init; }

    [DBusMember("mtu")]
    public ushort? Mtu { get; init; }
}
