using DBusGen.Bluetooth;

namespace DBusGen.Docs;

internal static class BluetoothSnippets
{
    public static async Task ReadAsync(DBusConnection bus)
    {
        // begin-snippet: bluetooth-read
        var adapter = await new BluetoothClient(bus).GetAdapterAsync();
        var device = await adapter.FindDeviceAsync(new() { NamePrefix = "Thermo" });
        await using var connection = await device.ConnectAsync();
        var temperature = await connection.GetCharacteristicAsync(0x2A6E);
        byte[] value = await temperature.ReadAsync();
        // end-snippet
    }

    public static async Task ScanAsync(BluetoothAdapter adapter)
    {
        // begin-snippet: bluetooth-scan
        await foreach (DeviceInfo beacon in adapter.ScanAsync(new() { ManufacturerId = 0x0499 }))
        {
            Console.WriteLine($"{beacon} at {beacon.Rssi} dBm: {Convert.ToHexString(beacon.ManufacturerData[0x0499])}");
        }
        // end-snippet
    }

    public static async Task SubscribeAsync(GattCharacteristic temperature)
    {
        // begin-snippet: bluetooth-notifications
        await using var values = await temperature.SubscribeAsync();
        await foreach (byte[] value in values)
        {
            Console.WriteLine(BitConverter.ToInt16(value) / 100.0);
        }
        // end-snippet
    }

    public static async Task PairAsync(BluetoothDevice device)
    {
        // begin-snippet: bluetooth-pair
        await device.PairAsync(new() { ShowCode = (_, code) => Console.WriteLine($"Type {code} on the keyboard.") });
        // end-snippet
    }

    public static async Task ServeAsync(BluetoothAdapter adapter)
    {
        // begin-snippet: bluetooth-serve
        var level = new LocalCharacteristic(0x2A19) { Value = [100], CanNotify = true };
        await using var services = await adapter.ServeAsync([new LocalService(0x180F, level)]);
        await using var advertising = await adapter.AdvertiseAsync(new() { Name = "Torch", Services = [0x180F] });
        await level.WaitForSubscriberAsync();
        level.Notify([99]);
        // end-snippet
    }

    public static async Task KeepConnectedAsync(DBusConnection bus, CancellationToken stopping)
    {
        // begin-snippet: bluetooth-keep-connected
        var options = new BluetoothLoopOptions { TurnsAdapterOn = true, OnInterrupted = error => Console.WriteLine(error.Message) };
        await new BluetoothClient(bus).KeepConnectedAsync(new() { NamePrefix = "Thermo" }, LogAsync, options, stopping);

        static async Task LogAsync(GattConnection connection, CancellationToken linkEnded)
        {
            var temperature = await connection.GetCharacteristicAsync(0x2A6E, null, linkEnded);
            await foreach (byte[] value in (await temperature.SubscribeAsync(linkEnded)).WithCancellation(linkEnded))
            {
                Console.WriteLine(BitConverter.ToInt16(value) / 100.0);
            }
        }
        // end-snippet
    }

    public static async Task KeepServingAsync(DBusConnection bus, LocalCharacteristic level, CancellationToken stopping)
    {
        // begin-snippet: bluetooth-keep-serving
        await new BluetoothClient(bus).KeepServingAsync([new LocalService(0x180F, level)], new() { Name = "Torch" }, null, stopping);
        // end-snippet
    }
}
