namespace DBusGen.Interop.Tests.Mocks;

[DBusEnum(ByName = true)]
internal enum AddressKind
{
    [DBusMember("public")]
    Public,

    [DBusMember("random")]
    Random,
}

[DBusInterface("org.bluez.Adapter1", Generate = DBusGenerate.Proxy)]
internal interface IAdapter
{
    string Alias { get; set; }

    bool Powered { get; set; }

    bool Discovering { get; }

    [DBusMember("UUIDs")]
    IReadOnlyList<string> Uuids { get; }

    /// <summary>Newer than the mock.</summary>
    string PowerState { get; }

    Task SetDiscoveryFilterAsync(DiscoveryFilter filter);

    Task StartDiscoveryAsync();

    Task RemoveDeviceAsync(ObjectPath device);
}

[DBusInterface("org.bluez.Device1", Generate = DBusGenerate.Proxy)]
internal interface IDevice
{
    string Address { get; }

    AddressKind AddressType { get; }

    ObjectPath Adapter { get; }

    bool Paired { get; }

    bool Connected { get; }

    [DBusMember("RSSI")]
    short Rssi { get; }

    Task PairAsync();

    Task ConnectAsync();
}

[DBusDictionary]
internal sealed record DiscoveryFilter(string? Transport, [property: DBusMember("RSSI")] short? Rssi, bool? DuplicateData);

[DBusError("org.bluez.Error.AlreadyConnected")]
internal sealed class AlreadyConnectedException(string message) : Exception(message);
