namespace DBusGen.Interop.Tests.Mocks.Network;

internal enum DeviceState : uint
{
    Disconnected = 30,
    Activated = 100,
}

[DBusInterface("org.freedesktop.NetworkManager.Device", Generate = DBusGenerate.Proxy)]
internal interface INetworkDevice
{
    event Action<DeviceState, DeviceState, uint> StateChanged;

    [DBusMember("Interface")]
    string InterfaceName { get; }

    DeviceState State { get; }

    (DeviceState State, uint Reason) StateReason { get; }
}

[DBusInterface("org.freedesktop.NetworkManager.Settings", Generate = DBusGenerate.Proxy)]
internal interface ISettings
{
    event Action<ObjectPath> NewConnection;

    Task<ObjectPath> AddConnectionAsync(Dictionary<string, Dictionary<string, Variant>> settings);
}

[DBusInterface("org.freedesktop.NetworkManager.Settings.Connection", Generate = DBusGenerate.Proxy)]
internal interface IProfile
{
    Task<Dictionary<string, ProfileSection>> GetSettingsAsync();
}

[DBusDictionary]
internal sealed class ProfileSection
{
    [DBusMember("id")]
    public string? Id { get; set; }

    [DBusMember("ssid")]
    public byte[]? Ssid { get; set; }

    [DBusUnknownKeys]
    public Dictionary<string, Variant> Others { get; set; } = [];
}
