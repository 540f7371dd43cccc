using DBusGen;
using DBusGen.Bluetooth;
using DBusGen.Desktop;
using DBusGen.Fakes;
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
