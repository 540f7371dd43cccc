using DBusGen.Bluetooth;
using DBusGen.Fakes;
using DBusGen.Testing;
using Xunit;

namespace DBusGen.Docs.BluetoothPage;

// begin-snippet: fake-bluez-class
public sealed class FrostAlarm(DBusConnection bus)
{
    public async Task<double> WaitForFrostAsync()
    {
        var adapter = await new BluetoothClient(bus).GetAdapterAsync();
        var device = await adapter.FindDeviceAsync(new() { NamePrefix = "Thermo" });
        await using var connection = await device.ConnectAsync();
        await using var values = await (await connection.GetCharacteristicAsync(0x2A6E)).SubscribeAsync();
        double degrees;
        do
        {
            degrees = BitConverter.ToInt16(await values.ReadAsync()) / 100.0;
        } while (degrees > 0);

        return degrees;
    }
}

// end-snippet

public sealed class FakeBlueZSnippets
{
    // begin-snippet: fake-bluez-test
    [Fact]
    public async Task TheAlarmReportsTheFirstFrostAndDisconnects()
    {
        await using var bus = new InMemoryBus();
        await using var bluez = await FakeBlueZ.StartAsync(bus.Address);
        bluez.AddAdapter();
        var temperature = new FakeCharacteristic(service: 0x181A, uuid: 0x2A6E, GattAbilities.Notify);
        var sensor = bluez.AddDevice("C0:98:E5:00:12:AB", new() { Name = "Thermo 1" }, temperature);

        Task<double> frost = new FrostAlarm(await bus.ConnectAsync()).WaitForFrostAsync();
        await temperature.WaitForSubscriberAsync();
        temperature.Notify(BitConverter.GetBytes((short)250));
        temperature.Notify(BitConverter.GetBytes((short)-150));

        Assert.Equal(-1.5, await frost);
        Assert.False(sensor.IsConnected);
    }

    // end-snippet
}
