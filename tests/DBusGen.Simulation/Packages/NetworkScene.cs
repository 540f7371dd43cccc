using DBusGen.Fakes;
using DBusGen.NetworkManager;

namespace DBusGen.Simulation;

internal sealed class NetworkScene : FakeScene<FakeNetworkManager>
{
    private int _deviceCount = 1;

    public NetworkScene(World world, DBusConnection client)
        : base(world, "org.freedesktop.NetworkManager", FakeNetworkManager.StartAsync)
    {
        Fake.AddEthernetDevice();
        var network = new NetworkClient(client);
        Watches.Add(new("watch of devices", token => network.WatchDevicesAsync(token).Select(all => all.Count), () => _deviceCount));
        Watches.Add(
            new(
                "watch of the network",
                token => network.WatchStateAsync(token).Select(state => (int)state.Connectivity),
                () => (int)Fake.Connectivity
            )
        );
    }

    protected override void ShowVersion()
    {
        Fake.AddWifiDevice($"wlan{_deviceCount++}");
        Fake.Connectivity = Connectivity.Portal + (Version % 3);
    }
}
