using System.Net.Sockets;

namespace DBusGen.Bluetooth.Protocol;

// The properties that the helpers read from a view. A watch wakes only for those that its interface declares, so there is one for each use.
// BlueZ leaves out whatever it does not know.

[DBusInterface("org.bluez.Adapter1", Generate = DBusGenerate.Proxy)]
internal interface IListedAdapter
{
    string? Address { get; }

    bool? Powered { get; }

    string? PowerState { get; }

    string[]? Roles { get; }

    string? Modalias { get; }
}

[DBusInterface("org.bluez.LEAdvertisingManager1", Generate = DBusGenerate.Proxy)]
internal interface IListedAdvertising
{
    Dictionary<string, Variant>? SupportedCapabilities { get; }
}

[DBusInterface("org.bluez.Device1", Generate = DBusGenerate.Proxy)]
internal interface IListedDevice
{
    string? Address { get; }

    string? Name { get; }

    short? RSSI { get; }

    short? TxPower { get; }

    string[]? UUIDs { get; }

    Dictionary<ushort, Variant>? ManufacturerData { get; }

    Dictionary<string, Variant>? ServiceData { get; }

    bool? Paired { get; }

    bool? Connected { get; }
}

[DBusInterface("org.bluez.Device1", Generate = DBusGenerate.Proxy)]
internal interface IListedLink
{
    bool? Connected { get; }

    bool? ServicesResolved { get; }
}

[DBusInterface("org.bluez.GattService1", Generate = DBusGenerate.Proxy)]
internal interface IListedService
{
    string? UUID { get; }
}

[DBusInterface("org.bluez.GattCharacteristic1", Generate = DBusGenerate.Proxy)]
internal interface IListedCharacteristic
{
    string? UUID { get; }

    string[]? Flags { get; }

    ushort? MTU { get; }
}

[DBusInterface("org.bluez.GattCharacteristic1", Generate = DBusGenerate.Proxy)]
internal interface IListedValue
{
    byte[]? Value { get; }
}

[DBusInterface("org.bluez.GattDescriptor1", Generate = DBusGenerate.Proxy)]
internal interface IListedDescriptor
{
    string? UUID { get; }
}

[DBusInterface("org.bluez.GattCharacteristic1", Generate = DBusGenerate.Proxy)]
internal interface INotifySource
{
    Task<(SafeSocketHandle Socket, ushort Mtu)> AcquireNotifyAsync(IReadOnlyDictionary<string, Variant> options, DBusCallContext context);
}
