using System.Text.RegularExpressions;

namespace DBusGen.SystemTests.Bluetooth;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class OtherProgramTests : RadioTest
{
    [Fact]
    public async Task OurCentralTalksToABluetoothctlPeripheral()
    {
        Bluetoothctl peripheral = await StartBluetoothctlAsync(Peripheral);
        await peripheral.TypeAsync("menu gatt", "register-service");
        await peripheral.TypeAsync($"register-service {ServiceId}", @"Primary \(yes/no\)");
        await peripheral.TypeAsync("yes");
        await peripheral.TypeAsync($"register-characteristic {FirstId} read,write,notify", "Enter value");
        await peripheral.TypeAsync("1 2 3");
        await peripheral.TypeAsync("register-application", "Application registered");
        await peripheral.TypeAsync("back");
        await peripheral.TypeAsync("advertise.name Theirs");
        await peripheral.TypeAsync("advertise on", "Advertising object registered");

        BluetoothDevice device = await Central.FindDeviceAsync(new() { NamePrefix = "Theirs" }).Guarded();
        await using GattConnection connection = await device.ConnectAsync().Guarded();
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);
        Assert.Equal([1, 2, 3], await remote.ReadAsync());

        // bluetoothctl notifies what is written to it.
        await using GattNotifications received = await remote.SubscribeAsync();
        await peripheral.ExpectAsync("notifications enabled|Notify sock acquired");
        await remote.WriteAsync(new byte[] { 0xCA, 0xFE, 0x01 });
        await peripheral.ExpectAsync("ca fe 01");

        // Version 5.82 itself loses the bytes, and then holds an empty value.
        byte[] notified = await received.ReadAsync().Guarded();
        Assert.Equal(IsDebian12 ? [0xCA, 0xFE, 0x01] : await remote.ReadAsync(), notified);
    }

    [Fact]
    public async Task BluetoothctlTalksToOurPeripheral()
    {
        var written = new Inbox<byte[]>();
        var local = new LocalCharacteristic(FirstId)
        {
            Value = [0xBE, 0xEF],
            CanNotify = true,
            OnWrite = (value, _) =>
            {
                written.Add(value);
                return Task.CompletedTask;
            },
        };
        await ServeAsync(local);
        await AdvertiseAsync();

        Bluetoothctl central = await StartBluetoothctlAsync(Central);
        await central.TypeAsync("scan le", $"Device {Peripheral.Address}.* Ours");
        await central.TypeAsync("scan off", "Discovery stopped");

        // BlueZ may say that the services are resolved before it lists them, so the pattern takes the two in either order.
        string resolved = $@"(?s)^(?=.*ServicesResolved: yes).*?({Central.Proxy.Path}/\S+)\s+{FirstId}";
        Match match = await central.TypeAsync($"connect {Peripheral.Address}", resolved);
        string path = match.Groups[1].Value;
        await central.TypeAsync($"gatt.select-attribute {path}");
        await central.TypeAsync("gatt.read", "be ef");
        await central.TypeAsync("gatt.write \"0x01 0x02\"");
        Assert.Equal([1, 2], await written.NextAsync());

        await central.TypeAsync("gatt.notify on", "Notify started");
        await local.WaitForSubscriberAsync().Guarded();
        local.Notify([0xF0, 0x0D]);
        await central.ExpectAsync("f0 0d");
    }

    [Fact]
    public async Task TheTwoSamplesFindEachOther()
    {
        ChildProgram peripheral = Own(ChildProgram.Start(BusAddress, "samples/BluetoothPeripheral/BluetoothPeripheral", [Peripheral.Name]));
        ChildProgram central = Own(ChildProgram.Start(BusAddress, "samples/BluetoothCentral/BluetoothCentral", [Central.Name]));

        await peripheral.ReadUntilAsync("Pretending");
        await central.ReadUntilAsync($"Connected to {Peripheral.Address}");
        Assert.Matches("^6[0-9] beats a minute$", await central.ReadLineAsync());

        await StartBluetoothdAsync();
        await peripheral.ReadUntilAsync("Pretending");
        await central.ReadUntilAsync($"Connected to {Peripheral.Address}");
        await central.ReadUntilAsync("beats a minute");
    }
}
