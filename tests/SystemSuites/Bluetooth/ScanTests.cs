namespace DBusGen.SystemSuites.Bluetooth;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class ScanTests : RadioTest
{
    [Fact]
    public async Task AScanGivesWhatIsAdvertised()
    {
        await AdvertiseAsync(
            new()
            {
                Name = "Sensor",
                Services = [0x181A],
                ManufacturerData = { [0xFFFF] = [1, 2, 3] },
                ServiceData = { [0xFCD2] = [4, 5] },
            }
        );

        DeviceInfo found = await Read(Central.ScanAsync(new() { NamePrefix = "Sen" })).NextAsync();

        Assert.Equal($"{Peripheral.Address} Sensor", found.ToString());

        // BlueZ 5.82 also lists a service that there is only data for.
        Assert.Equal([new BluetoothUuid(0x181A)], found.Services.Where(service => service != 0xFCD2));
        Assert.Equal([1, 2, 3], found.ManufacturerData[0xFFFF]);
        Assert.Equal([4, 5], found.ServiceData[0xFCD2]);
    }

    [Fact]
    public async Task ABeaconsNewDataIsGiven()
    {
        BluetoothRegistration first = await AdvertiseAsync(new() { IsConnectable = false, ManufacturerData = { [0xFFFF] = [1] } });
        var scan = Read(Central.ScanAsync(new() { ManufacturerId = 0xFFFF }));
        Assert.Equal([1], (await scan.NextAsync()).ManufacturerData[0xFFFF]);

        await first.DisposeAsync();
        await AdvertiseAsync(new() { IsConnectable = false, ManufacturerData = { [0xFFFF] = [2] } });

        Assert.Null(await first.Closed);
        Assert.Null((await scan.NextAsync(device => device.ManufacturerData[0xFFFF] is [2])).Name);
    }

    [Fact]
    public async Task ScansOnOneConnectionKeepTheirOwnFiltersAndEndApart()
    {
        var others = Read(Central.ScanAsync(new() { Services = [0x1234] }));
        var ours = Read(Central.ScanAsync(new() { Services = [ServiceId] }));
        await AdvertiseAsync();
        await ours.NextAsync();

        // BlueZ has nothing new to say of the device, and this scan must still find it.
        Assert.Equal(Peripheral.Address, (await FindAsync()).Address);
        await ours.DisposeAsync();
        Assert.True(await Central.Proxy.Properties.Discovering.GetAsync());

        await others.DisposeAsync();
        Assert.Equal(0, others.Count);
        await Eventually.HoldsAsync(async () => await Central.Proxy.Properties.Discovering.GetAsync() ? "It still scans." : null);
    }

    [Fact]
    public async Task ALaterScanFindsAKnownDeviceAgain()
    {
        await AdvertiseAsync();

        Assert.Equal(await FindAsync(), await FindAsync());
        Assert.Equal("Ours", Assert.Single(await Central.GetDevicesAsync()).Name);
    }

    [Fact]
    public async Task TurningTheAdapterOffEndsAScanAndRefusesTheNext()
    {
        await AdvertiseAsync();
        var scan = Read(Central.ScanAsync());
        await scan.NextAsync();

        await Central.SetPoweredAsync(false);

        await FailsAsync(BluetoothError.NotReady, scan.Ended);
        await FailsAsync(BluetoothError.NotReady, FindAsync());
        await Central.SetPoweredAsync(true);
        Assert.Equal(Peripheral.Address, (await FindAsync()).Address);
    }

    [Fact]
    public async Task ACrashOfBluetoothdEndsAScanAndAnAdvertisement()
    {
        BluetoothRegistration advertising = await AdvertiseAsync();
        var scan = Read(Central.ScanAsync());
        await scan.NextAsync();

        await KillBluetoothdAsync();

        await FailsAsync(BluetoothError.ServiceUnavailable, scan.Ended);
        Assert.Equal(BluetoothError.ServiceUnavailable, Assert.IsType<BluetoothException>(await advertising.Closed.Guarded()).Error);
    }

    [Fact]
    public async Task AnAdvertisementThatIsTooLongSaysSo()
    {
        Task advertising = AdvertiseAsync(new() { ManufacturerData = { [1] = new byte[200], [2] = new byte[200] } });

        Assert.Contains("too long", (await FailsAsync(BluetoothError.InvalidLength, advertising)).Message);
    }
}
