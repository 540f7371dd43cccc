using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Bluetooth.Protocol;

/// <summary>A radio, such as <c>/org/bluez/hci0</c> of <c>org.bluez</c>.</summary>
[DBusInterface("org.bluez.Adapter1", Generate = DBusGenerate.Proxy)]
public interface IAdapter
{
    /// <summary>Its own address.</summary>
    string Address { get; }

    /// <summary>The name that other devices see.</summary>
    [DBusMember("Alias")]
    string DisplayName { get; set; }

    /// <summary>Whether it is on.</summary>
    bool Powered { get; set; }

    /// <summary>Whether classic scans find it.</summary>
    bool Discoverable { get; set; }

    /// <summary>The seconds after which <see cref="Discoverable"/> turns off, or 0.</summary>
    uint DiscoverableTimeout { get; set; }

    /// <summary>Whether other devices may pair with it.</summary>
    bool Pairable { get; set; }

    /// <summary>Whether any program is scanning.</summary>
    bool Discovering { get; }

    /// <summary>Sets what this connection's scan looks for.</summary>
    Task SetDiscoveryFilterAsync(Options filter, DBusCallContext context = default);

    /// <summary>Starts this connection's one scan.</summary>
    Task StartDiscoveryAsync(DBusCallContext context = default);

    /// <summary>Ends it.</summary>
    Task StopDiscoveryAsync(DBusCallContext context = default);

    /// <summary>Forgets a device, with its keys.</summary>
    Task RemoveDeviceAsync(ObjectPath device, DBusCallContext context = default);
}

/// <summary>Another device that an adapter knows.</summary>
[DBusInterface("org.bluez.Device1", Generate = DBusGenerate.Proxy)]
public interface IDevice
{
    /// <summary>Its address. Pairing can replace a random one by the lasting one.</summary>
    string Address { get; }

    /// <summary><c>public</c> or <c>random</c>.</summary>
    string AddressType { get; }

    /// <summary>A name to show, which you can set. It is never empty.</summary>
    [DBusMember("Alias")]
    string DisplayName { get; set; }

    /// <summary>Whether it is paired.</summary>
    bool Paired { get; }

    /// <summary>Whether it is connected.</summary>
    bool Connected { get; }

    /// <summary>Whether its services have been read since it connected.</summary>
    bool ServicesResolved { get; }

    /// <summary>Whether it may use this machine's services without an agent being asked.</summary>
    bool Trusted { get; set; }

    /// <summary>Whether its connections are refused.</summary>
    bool Blocked { get; set; }

    // These have bodies, so that a class that implements this interface need not.

    /// <summary>The name that it gives itself.</summary>
    string? Name => null;

    /// <summary>How strongly it was last heard, in dBm. It is absent outside a scan.</summary>
    short? RSSI => null;

    /// <summary>How strongly it says that it sends, in dBm.</summary>
    short? TxPower => null;

    /// <summary>The services that it has advertised, or was found to have.</summary>
    string[]? UUIDs => null;

    /// <summary>Advertised bytes, by the company's number.</summary>
    Dictionary<ushort, Variant>? ManufacturerData => null;

    /// <summary>Advertised bytes, by service.</summary>
    Dictionary<string, Variant>? ServiceData => null;

    /// <summary>The standard's number for the kind of Low Energy device.</summary>
    ushort? Appearance => null;

    /// <summary>The standard's bits for the kind of classic device.</summary>
    [DBusMember("Class")]
    uint? DeviceClass => null;

    /// <summary>The name of an icon for its kind.</summary>
    string? Icon => null;

    /// <summary>Its maker, product and version, as the kernel writes them.</summary>
    string? Modalias => null;

    /// <summary>Whether the keys from pairing are kept. It is absent before BlueZ 5.65.</summary>
    bool? Bonded => null;

    /// <summary>Whether it can pair only in the way of Bluetooth 2.0.</summary>
    bool? LegacyPairing => null;

    /// <summary>The adapter that knows it.</summary>
    ObjectPath? Adapter => null;

    /// <summary>Connects. It may return before the services are read.</summary>
    Task ConnectAsync(DBusCallContext context = default);

    /// <summary>Ends the connection, or the attempt at one, for every program.</summary>
    Task DisconnectAsync(DBusCallContext context = default);

    /// <summary>Pairs, through this connection's agent or else the default one.</summary>
    Task PairAsync(DBusCallContext context = default);

    /// <summary>Gives up pairing. If that has finished, BlueZ removes its keys instead.</summary>
    Task CancelPairingAsync(DBusCallContext context = default);
}

/// <summary>The battery of a connected device. BlueZ reads the standard service for it by itself.</summary>
[DBusInterface("org.bluez.Battery1", Generate = DBusGenerate.Proxy)]
public interface IBattery
{
    /// <summary>The charge, from 0 to 100.</summary>
    byte Percentage { get; }
}

/// <summary>A characteristic of another device.</summary>
[DBusInterface("org.bluez.GattCharacteristic1", Generate = DBusGenerate.Proxy)]
public interface IGattCharacteristic
{
    /// <summary>What was last read or notified.</summary>
    byte[] Value { get; }

    /// <summary>Reads from the device.</summary>
    Task<byte[]> ReadValueAsync(Options options, DBusCallContext context = default);

    /// <summary>Writes to the device.</summary>
    Task WriteValueAsync(ReadOnlyMemory<byte> value, Options options, DBusCallContext context = default);

    /// <summary>Starts this connection's notifications, which come as changes of <see cref="Value"/>.</summary>
    Task StartNotifyAsync(DBusCallContext context = default);

    /// <summary>Ends them.</summary>
    Task StopNotifyAsync(DBusCallContext context = default);

    /// <summary>Gives a socket for writing without response, one packet at a time.</summary>
    Task<(SafeHandle Socket, ushort Mtu)> AcquireWriteAsync(Options options, DBusCallContext context = default);
}

/// <summary>A descriptor of such a characteristic.</summary>
[DBusInterface("org.bluez.GattDescriptor1", Generate = DBusGenerate.Proxy)]
public interface IGattDescriptor
{
    /// <summary>Reads from the device.</summary>
    Task<byte[]> ReadValueAsync(Options options, DBusCallContext context = default);

    /// <summary>Writes to the device.</summary>
    Task WriteValueAsync(ReadOnlyMemory<byte> value, Options options, DBusCallContext context = default);
}
