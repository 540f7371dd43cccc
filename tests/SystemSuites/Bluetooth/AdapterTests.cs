namespace DBusGen.SystemSuites.Bluetooth;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class AdapterTests : RadioTest
{
    [Fact]
    public async Task AnAdapterIsFoundByNameOrAddressAndOneThatIsOnIsPreferred()
    {
        var bluetooth = new BluetoothClient(Bus);
        Assert.Equal(Peripheral, await bluetooth.GetAdapterAsync(Peripheral.Name));
        Assert.Equal(Peripheral, await bluetooth.GetAdapterAsync(Peripheral.Address.ToLowerInvariant()));
        Assert.Equal(Central, await bluetooth.GetAdapterAsync());

        await Central.SetPoweredAsync(false);

        Assert.Equal(Peripheral, await bluetooth.GetAdapterAsync());
        Assert.Contains(
            $"only {Central}, {Peripheral}",
            (await FailsAsync(BluetoothError.DoesNotExist, bluetooth.GetAdapterAsync("hci777"))).Message
        );
    }

    [Fact]
    public async Task AnAdapterThatComesAndGoesIsSeenAndEndsWhatUsedIt()
    {
        var adapters = Read(new BluetoothClient(Bus).WatchAdaptersAsync());
        Assert.Equal(2, (await adapters.NextAsync()).Count);

        Action unplug = await PlugInAsync();
        BluetoothAdapter third = (await adapters.NextAsync(all => all.Count == 3)).Except([Central, Peripheral]).Single();
        await third.SetPoweredAsync(true);
        BluetoothRegistration services = OwnAsync(
            await third.ServeAsync([new LocalService(ServiceId, new LocalCharacteristic(FirstId) { Value = [1] })])
        );
        var scan = Read(third.ScanAsync());
        await Eventually.HoldsAsync(async () => await third.Proxy.Properties.Discovering.GetAsync() ? null : "It does not scan.");
        unplug();

        await adapters.NextAsync(all => all.Count == 2);
        await Assert.ThrowsAsync<BluetoothException>(scan.Ended.Guarded);
        Assert.Equal(BluetoothError.DoesNotExist, Assert.IsType<BluetoothException>(await services.Closed.Guarded()).Error);
        await FailsAsync(BluetoothError.DoesNotExist, third.GetDevicesAsync());
    }

    [Fact]
    public async Task WithoutBluetoothdThereAreNoAdaptersUntilItIsBack()
    {
        var bluetooth = new BluetoothClient(Bus);
        await StopBluetoothdAsync();
        var adapters = Read(bluetooth.WatchAdaptersAsync());

        Assert.Empty(await adapters.NextAsync());
        await FailsAsync(BluetoothError.ServiceUnavailable, bluetooth.GetAdapterAsync());
        await FailsAsync(BluetoothError.ServiceUnavailable, Central.FindDeviceAsync(new()));
        await FailsAsync(BluetoothError.ServiceUnavailable, Peripheral.AdvertiseAsync(new()));

        await StartBluetoothdAsync();
        Assert.Equal([Central, Peripheral], await adapters.NextAsync(all => all.Count == 2));
    }
}
