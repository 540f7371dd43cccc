using DBusGen.Interop.Tests.Mocks.Network;

namespace DBusGen.Interop.Tests.Mocks;

public sealed class NetworkManagerTests() : MockRig("networkmanager", Name, Root)
{
    private const string Name = "org.freedesktop.NetworkManager";
    private const string Root = "/org/freedesktop";

    private NetworkManagerProxy Manager => new(Client, Name, $"{Root}/NetworkManager");

    [Fact]
    public async Task TheManagersCacheFollowsItsState()
    {
        NetworkManagerProxy manager = Manager;
        using IDisposable cache = await manager.CachePropertiesAsync();
        Assert.Equal((70u, true), (manager.State, manager.NetworkingEnabled));

        await manager.EnableAsync(false);

        Assert.Equal((10u, false), (manager.State, manager.NetworkingEnabled));
        Assert.Equal(10u, await manager.StateAsync());
    }

    [Fact]
    public async Task WeFindAnAccessPointAndActivateAConnectionToIt()
    {
        using DBusObjectView view = await DBusObjectView.CreateAsync(Client, Name, Root);
        string devicePath = (await ArrangeAsync("AddWiFiDevice", "wifi", "wlan0", 30)).GetString();
        await ArrangeAsync("AddAccessPoint", devicePath, "ap", "Caf\u00e9", "00:23:F8:7E:12:BB", 2u, 2425u, 5400u, (byte)82, 0u);

        AccessPointProxy point = Assert.Single(view.GetProxies<AccessPointProxy>());
        NetworkDeviceProxy device = view.GetProxy<NetworkDeviceProxy>(Assert.Single(await Manager.GetDevicesAsync()))!;
        Assert.Equal("Caf\u00e9"u8.ToArray(), point.Ssid);
        Assert.Equal((82, "wlan0", DeviceState.Disconnected), (point.Strength, device.InterfaceName, device.State));
        using DBusSubscription<DBusSignalEvent<(DeviceState, DeviceState, uint)>> changes =
            await device.Signals.StateChanged.SubscribeTreeAsync(Root);

        (_, ObjectPath active) = await Manager.AddAndActivateConnectionAsync([], device.Path, point.Path);

        Assert.Equal(new(device.Path, (DeviceState.Activated, DeviceState.Disconnected, 1u)), await changes.ReadAsync().Guarded());
        Assert.Equal((DeviceState.Activated, 0u), device.StateReason);
        Assert.Equal([active], await Manager.Properties.ActiveConnections.GetAsync());
    }

    [Fact]
    public async Task NestedSettingsComeBackWithTheKeysThatWeDoNotKnow()
    {
        var settings = new SettingsProxy(Client, Name, $"{Root}/NetworkManager/Settings");
        using DBusSubscription<ObjectPath> announced = await settings.Signals.NewConnection.SubscribeAsync();

        ObjectPath path = await settings.AddConnectionAsync(
            new()
            {
                ["connection"] = new() { ["id"] = "home", ["timestamp"] = 5ul },
                ["802-11-wireless"] = new() { ["ssid"] = Variant.CreateArray<byte>(1, 2) },
            }
        );

        Assert.Equal(path, await announced.ReadAsync().Guarded());
        Dictionary<string, ProfileSection> sections = await new ProfileProxy(Client, Name, path).GetSettingsAsync();
        Assert.Equal(("home", 5ul), (sections["connection"].Id, sections["connection"].Others["timestamp"].GetUInt64()));
        Assert.Equal([1, 2], sections["802-11-wireless"].Ssid!);
    }
}
