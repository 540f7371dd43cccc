namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>
/// A test with two fresh radios that hear each other. The peripheral has a bus connection of its own, as another program would. Each test
/// project adds the other half of this class, for the real bluetoothd or for the fake.
/// </summary>
public abstract partial class RadioTest
{
    protected static readonly BluetoothUuid ServiceId = "6e400001-b5a3-f393-e0a9-e50e24dcca9e";
    protected static readonly BluetoothUuid FirstId = "6e400002-b5a3-f393-e0a9-e50e24dcca9e";
    protected static readonly BluetoothUuid SecondId = 0x2A3D;

    protected BluetoothAdapter Central { get; private set; } = null!;

    protected BluetoothAdapter Peripheral { get; private set; } = null!;

    protected static Task<BluetoothException> FailsAsync(BluetoothError expected, Task attempt) =>
        BluetoothAssert.FailsAsync(expected, attempt);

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

    private async Task OpenAdaptersAsync()
    {
        Central = (await new BluetoothClient(Bus).GetAdaptersAsync())[0];
        Peripheral = (await new BluetoothClient(await ConnectAsync()).GetAdaptersAsync())[1];
        await Task.WhenAll(Central.SetPoweredAsync(true), Peripheral.SetPoweredAsync(true));
    }
}
