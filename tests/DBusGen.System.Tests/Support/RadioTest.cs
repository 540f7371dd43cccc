namespace DBusGen.SystemTests.Support;

/// <summary>
/// A test with a fresh bluetoothd and two fresh radios. The peripheral has a bus connection of its own, as another program would.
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
        await StartRadiosAsync(2);

        Central = (await new BluetoothClient(Bus).GetAdaptersAsync())[0];
        Peripheral = (await new BluetoothClient(await ConnectAsync()).GetAdaptersAsync())[1];
        await Task.WhenAll(Central.SetPoweredAsync(true), Peripheral.SetPoweredAsync(true));
        OwnAsync(new AdvertisingRepeater(Central, Peripheral));
    }

    protected static async Task<BluetoothException> FailsAsync(BluetoothError expected, Task attempt)
    {
        Exception? error = await Record.ExceptionAsync(attempt.Guarded);
        Assert.True(error is BluetoothException typed && typed.Error == expected, $"Expected {expected}, but got: {error}");
        return (BluetoothException)error;
    }

    protected static Task<string> KillBluetoothdAsync() => ShellAsync("systemctl kill --signal=KILL bluetooth");

    /// <summary>Starts radios that hear each other, and waits until BlueZ has them. Disposing the result unplugs them.</summary>
    protected async Task<ChildProgram> StartRadiosAsync(int count)
    {
        await using var adapters = new Reading<IReadOnlyList<BluetoothAdapter>>(new BluetoothClient(Bus).WatchAdaptersAsync());
        int before = (await adapters.NextAsync()).Count;
        Task appeared = adapters.NextAsync(all => all.Count == before + count);
        while (true)
        {
            // The emulator sometimes misses the kernel's first command, and that radio then never appears.
            ChildProgram radios = Own(ChildProgram.Start(null, "btvirt", ["-L", $"-l{count}"]));
            if (await Task.WhenAny(appeared, Task.Delay(TimeSpan.FromSeconds(8))) == appeared)
            {
                await appeared;
                return radios;
            }

            radios.Dispose();
        }
    }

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
