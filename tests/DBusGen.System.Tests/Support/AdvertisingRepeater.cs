using DBusGen.Bluetooth.Protocol;

namespace DBusGen.SystemTests.Support;

/// <summary>
/// A real radio repeats its advertisement. The emulator sends it once, so soon after a scan starts that the kernel may not be listening
/// yet. This makes it send again while a scan goes on.
/// </summary>
internal sealed class AdvertisingRepeater : IAsyncDisposable
{
    private const string SetAdvertising = "cmd 0x08 0x000a";

    private readonly PeriodicTimer _clock = new(TimeSpan.FromMilliseconds(500));
    private readonly Task _repeating;

    public AdvertisingRepeater(BluetoothAdapter scanner, BluetoothAdapter advertiser) => _repeating = RepeatAsync(scanner, advertiser);

    public async ValueTask DisposeAsync()
    {
        _clock.Dispose();
        await _repeating;
    }

    private static async Task<bool> IsAwaitedAsync(BluetoothAdapter scanner, BluetoothAdapter advertiser)
    {
        try
        {
            var advertising = new AdvertisingManagerProxy(scanner.Proxy.Connection, scanner.Proxy.Destination, advertiser.Proxy.Path)
            {
                CallDefaults = scanner.Proxy.CallDefaults,
            };
            return await scanner.Proxy.Properties.Discovering.GetAsync() && await advertising.Properties.ActiveInstances.GetAsync() > 0;
        }
        catch (DBusException)
        {
            // The test has stopped bluetoothd.
            return false;
        }
    }

    private async Task RepeatAsync(BluetoothAdapter scanner, BluetoothAdapter advertiser)
    {
        bool wasAwaited = false;
        while (await _clock.WaitForNextTickAsync())
        {
            // A scan that has heard it ends at once, and a repeat could then upset the connection that follows.
            bool isAwaited = await IsAwaitedAsync(scanner, advertiser);
            if (wasAwaited && isAwaited)
            {
                await ChildProgram.RunAsync(
                    null,
                    "sh",
                    "-c",
                    $"for on in 0 1; do hcitool -i {advertiser} {SetAdvertising} $on; done; true"
                );
            }

            wasAwaited = isAwaited && !wasAwaited;
        }
    }
}
