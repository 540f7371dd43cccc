namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>The half for the real thing: a fresh bluetoothd, and emulated radios.</summary>
public abstract partial class RadioTest : MachineTest
{
    /// <summary>BlueZ 5.66 counts that property as experimental.</summary>
    protected static bool HasPowerState => !IsDebian12;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await ShellAsync("systemctl stop bluetooth; rm -rf /var/lib/bluetooth/*; systemctl start bluetooth");
        await StartRadiosAsync(2);
        await OpenAdaptersAsync();
        OwnAsync(new AdvertisingRepeater(Central, Peripheral));
    }

    protected static Task<string> KillBluetoothdAsync() => ShellAsync("systemctl kill --signal=KILL bluetooth");

    protected static Task<string> StopBluetoothdAsync() => ShellAsync("systemctl stop bluetooth");

    protected static Task<string> StartBluetoothdAsync() => ShellAsync("systemctl restart bluetooth");

    protected Task BlockCentralAsync() =>
        ShellAsync(
            $"rfkill block $(cat /sys/class/bluetooth/{Central}/rfkill*/index); "
                + $"while busctl get-property org.bluez {Central.Proxy.Path} org.bluez.Adapter1 PowerState | grep -v blocked; do sleep .1; done"
        );

    /// <summary>Adds a radio, and gives what unplugs it.</summary>
    protected async Task<Action> PlugInAsync() => (await StartRadiosAsync(1)).Dispose;

    /// <summary>Starts radios that hear each other, and waits until BlueZ has them. Disposing the result unplugs them.</summary>
    private async Task<ChildProgram> StartRadiosAsync(int count)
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

    protected async Task<Bluetoothctl> StartBluetoothctlAsync(BluetoothAdapter adapter)
    {
        Bluetoothctl control = Own(new Bluetoothctl());
        await control.ExpectAsync("Agent registered");
        await control.TypeAsync($"select {adapter.Address}");
        return control;
    }
}
