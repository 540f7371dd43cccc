using DBusGen.Fakes;
using DBusGen.NetworkManager;
using DBusGen.Testing;

namespace DBusGen.Docs;

public sealed class NetworkSnippets
{
    // begin-snippet: network-fake-test
    [Fact]
    public async Task AWrongPasswordLeavesTheDeviceOnItsOldNetwork()
    {
        await using var bus = new InMemoryBus();
        await using var fake = await FakeNetworkManager.StartAsync(bus.Address);
        fake.AddWifiDevice();
        fake.AddNetwork("Workshop");
        fake.AddNetwork("HomeNet", "correct horse");
        var network = new NetworkClient(await bus.ConnectAsync());
        var wifi = await network.GetWifiAsync();
        await wifi.JoinAsync("Workshop");

        var error = await Assert.ThrowsAsync<NetworkException>(() => wifi.JoinAsync("HomeNet", "wrong horse"));

        Assert.Equal(NetworkError.WrongPassword, error.Error);
        Assert.Equal("Workshop", (await network.GetStateAsync()).PrimaryProfileName);
    }

    // end-snippet

    internal static async Task JoinAsync(DBusConnection bus, string password)
    {
        // begin-snippet: network-join
        var wifi = await new NetworkClient(bus).GetWifiAsync();
        await wifi.JoinAsync("HomeNet", password);
        // end-snippet
    }

    internal static async Task ScanAsync(WifiDevice wifi)
    {
        // begin-snippet: network-scan
        foreach (WifiNetwork found in await wifi.ScanAsync())
        {
            Console.WriteLine($"{found.Ssid}: {found.Strength}%, {found.Security}");
        }
        // end-snippet
    }

    internal static async Task HotspotAsync(WifiDevice wifi, string password)
    {
        // begin-snippet: network-hotspot
        await using var hotspot = await wifi.StartHotspotAsync("Pump setup", password);
        Console.WriteLine($"Join it, and open http://{hotspot.Address?.Address}");
        // end-snippet
    }

    internal static async Task WatchAsync(NetworkClient network)
    {
        // begin-snippet: network-watch
        await foreach (var devices in network.WatchDevicesAsync())
        {
            Console.WriteLine(string.Join("; ", devices.Select(device => $"{device.Name} {device.State} {device.Addresses}")));
        }
        // end-snippet
    }

    internal static async Task EditAsync(NetworkClient network)
    {
        // begin-snippet: network-edit
        var cable = (await network.GetDevicesAsync()).First(device => device.Name == "eth0");
        var address = IPSettings.Static("192.168.1.20/24", gateway: "192.168.1.1", dnsServers: "192.168.1.1");
        await network.Profiles.EditAsync(cable.ProfileId!.Value, new() { IPv4 = address });
        // end-snippet
    }

    internal static async Task CheckpointAsync(NetworkClient network, Guid id, IPSettings address, Func<Task> reachServerAsync)
    {
        // begin-snippet: network-checkpoint
        await using var checkpoint = await network.CreateCheckpointAsync(TimeSpan.FromSeconds(90));
        await network.Profiles.EditAsync(id, new() { IPv4 = address });
        await reachServerAsync();
        await checkpoint.ConfirmAsync();
        // end-snippet
    }
}
