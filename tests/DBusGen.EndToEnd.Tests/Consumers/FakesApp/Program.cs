using DBusGen;
using DBusGen.Bluetooth;
using DBusGen.Desktop;
using DBusGen.Fakes;
using DBusGen.NetworkManager;
using DBusGen.Systemd;
using DBusGen.Testing;

await using var bus = new InMemoryBus();
DBusConnection app = await bus.ConnectAsync();

await using var systemd = await FakeSystemd.StartAsync(bus.Address);
FakeUnit pump = systemd.AddUnit("pump.service");
await new SystemdManager(app).StartAsync("pump.service");
Console.WriteLine(pump.Status.ActiveState);

await using var notifications = await FakeNotificationServer.StartAsync(bus.Address);
await new Notifier(app, "App").NotifyAsync(new Notification("Saved"));
Console.WriteLine((await notifications.NextAsync()).Title);

await using var bluez = await FakeBlueZ.StartAsync(bus.Address);
bluez.AddAdapter();
Console.WriteLine(await new BluetoothClient(app).GetAdapterAsync());

// No other assembly is here whose generated code could stand in for the package's.
await using var networks = await FakeNetworkManager.StartAsync(bus.Address);
networks.AddWifiDevice();
networks.AddNetwork("Cafe");
var network = new NetworkClient(app);
ProfileEdit addresses = new()
{
    IPv4 = IPSettings.Static("10.0.0.2/8", null, "10.0.0.1"),
    IPv6 = IPSettings.Static("fd00::2/64", null, "fd00::1"),
};
await (await network.GetWifiAsync()).JoinAsync("Cafe", null, new() { Profile = addresses });
Console.WriteLine((await network.Profiles.ListAsync())[0].IPv4.DnsServers);
