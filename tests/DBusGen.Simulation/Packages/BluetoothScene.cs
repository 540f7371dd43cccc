using System.Runtime.CompilerServices;
using DBusGen.Bluetooth;
using DBusGen.Fakes;

namespace DBusGen.Simulation;

internal sealed class BluetoothScene : FakeScene<FakeBlueZ>
{
    private const ushort Maker = 0xFFFF;

    private readonly BluetoothClient _bluetooth;
    private readonly FakeCharacteristic _level = new(service: 0x180F, uuid: 0x2A19, GattAbilities.Notify);
    private readonly FakeDevice _beacon;
    private FakeAdapter? _dongle;

    public BluetoothScene(World world, DBusConnection client)
        : base(world, "org.bluez", FakeBlueZ.StartAsync)
    {
        _bluetooth = new BluetoothClient(client);
        Fake.AddAdapter();
        Fake.AddDevice("C0:00:00:00:00:01", new() { Name = "Sensor" }, _level);
        _beacon = Fake.AddDevice("C0:00:00:00:00:02", Advertise());
        Watches.Add(new("watch of adapters", token => _bluetooth.WatchAdaptersAsync(token).Select(all => all.Count), CountAdapters));
        Watches.Add(new("scan", ScanAsync, () => Version) { GivesEvents = true, EndsWithService = true });
        Watches.Add(new("stream of GATT values", SubscribeAsync, () => Version) { GivesEvents = true, EndsWithService = true });
    }

    protected override void ShowVersion()
    {
        _dongle?.Remove();
        _dongle = _dongle is null ? Fake.AddAdapter() : null;
        _beacon.Advertise(Advertise());
        _level.Notify(BitConverter.GetBytes(Version));
    }

    private int CountAdapters() => _dongle is null ? 1 : 2;

    private Advertisement Advertise() => new() { Name = "Beacon", ManufacturerData = { [Maker] = BitConverter.GetBytes(Version) } };

    private async IAsyncEnumerable<int> ScanAsync([EnumeratorCancellation] CancellationToken token)
    {
        BluetoothAdapter adapter = await _bluetooth.GetAdapterAsync("hci0", token);
        await foreach (DeviceInfo heard in adapter.ScanAsync(new() { ManufacturerId = Maker }, token))
        {
            yield return BitConverter.ToInt32(heard.ManufacturerData[Maker]);
        }
    }

    private async IAsyncEnumerable<int> SubscribeAsync([EnumeratorCancellation] CancellationToken token)
    {
        BluetoothAdapter adapter = await _bluetooth.GetAdapterAsync("hci0", token);
        BluetoothDevice sensor = await adapter.FindDeviceAsync(new() { NamePrefix = "Sensor" }, token);
        await using GattConnection connection = await sensor.ConnectAsync(token);
        GattCharacteristic level = await connection.GetCharacteristicAsync(0x2A19, cancellationToken: token);
        await using GattNotifications values = await level.SubscribeAsync(token);
        await foreach (byte[] value in values.WithCancellation(token))
        {
            yield return BitConverter.ToInt32(value);
        }
    }
}
