namespace DBusGen.SystemTests.Support;

/// <summary>
/// A test with a fresh bluetoothd and its two radios. The peripheral has a bus connection of its own, as another program would.
/// </summary>
public abstract class RadioTest : MachineTest
{
    protected static readonly BluetoothUuid ServiceId = "6e400001-b5a3-f393-e0a9-e50e24dcca9e";
    protected static readonly BluetoothUuid FirstId = "6e400002-b5a3-f393-e0a9-e50e24dcca9e";
    protected static readonly BluetoothUuid SecondId = 0x2A3D;

    protected BluetoothAdapter Central { get; private set; } = null!;

    protected BluetoothAdapter Peripheral { get; private set; } = null!;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await ShellAsync("systemctl stop bluetooth; rm -rf /var/lib/bluetooth/*; systemctl start bluetooth");
        var bluetooth = new BluetoothClient(Bus);
        await using (var adapters = new Reading<IReadOnlyList<BluetoothAdapter>>(bluetooth.WatchAdaptersAsync()))
        {
            await adapters.NextAsync(all => all.Count == 2);
        }

        Central = await bluetooth.GetAdapterAsync("hci0");
        Peripheral = await new BluetoothClient(await ConnectAsync()).GetAdapterAsync("hci1");
        await Task.WhenAll(Central.SetPoweredAsync(true), Peripheral.SetPoweredAsync(true));
    }

    protected static async Task<BluetoothException> FailsAsync(BluetoothError expected, Task attempt)
    {
        BluetoothException error = await Assert.ThrowsAsync<BluetoothException>(attempt.Guarded);
        Assert.True(expected == error.Error, $"Expected {expected}, but got {error.Error}: {error.Message}");
        return error;
    }

    protected static Task<string> KillBluetoothdAsync() => ShellAsync("systemctl kill --signal=KILL bluetooth");

    protected async Task<BluetoothRegistration> ServeAsync(params LocalCharacteristic[] characteristics) =>
        OwnAsync(await Peripheral.ServeAsync([new LocalService(ServiceId, characteristics)]).Guarded());

    protected async Task<BluetoothRegistration> AdvertiseAsync(Advertisement? advertisement = null) =>
        OwnAsync(await Peripheral.AdvertiseAsync(advertisement ?? new() { Name = "Ours", Services = [ServiceId] }).Guarded());

    protected Task<BluetoothDevice> FindAsync() => Central.FindDeviceAsync(new() { Address = Peripheral.Address }).Guarded();

    /// <summary>Serves the characteristics on one radio, and connects to them from the other.</summary>
    protected async Task<GattConnection> ConnectToAsync(params LocalCharacteristic[] characteristics)
    {
        await ServeAsync(characteristics);
        await AdvertiseAsync();
        return OwnAsync(await (await FindAsync()).ConnectAsync().Guarded());
    }

    protected async Task<Bluetoothctl> StartBluetoothctlAsync(BluetoothAdapter adapter)
    {
        Bluetoothctl control = Own(new Bluetoothctl());
        await control.ExpectAsync("Agent registered");
        await control.TypeAsync($"select {adapter.Address}");
        return control;
    }
}
