using DBusGen;
using Org.Bluez;

await using var bus = await DBusConnection.ConnectSystemAsync();

// The view follows BlueZ's object manager. Its proxies have their properties cached, so reading one makes no call.
using var objects = await DBusObjectView.CreateAsync(bus, "org.bluez", "/");
foreach (var adapter in objects.GetProxies<AdapterProxy>())
{
    Console.WriteLine($"Adapter {adapter.Path.Name} ({adapter.Alias}) is {(adapter.Powered ? "on" : "off")}.");
}

using var watch = objects.Watch<DeviceProxy>(
    added: device =>
    {
        device.PropertyChanged += (_, change) =>
        {
            if (change.PropertyName == nameof(device.Connected))
            {
                Console.WriteLine($"* {device.Alias} {(device.Connected ? "connected" : "disconnected")}");
            }
        };
        Console.WriteLine($"+ {device.Alias} {device.Address}");
    },
    removed: device => Console.WriteLine($"- {device.Path}")
);

Console.WriteLine("Watching devices. Press Enter to stop.");
Console.ReadLine();
