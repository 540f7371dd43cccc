namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>What a peripheral learns of its centrals, and who can hear notifications.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class PeripheralTests : RadioTest
{
    [Fact]
    public async Task ACentralComesAsksAndLeaves()
    {
        var links = Read(Peripheral.WatchLinksAsync());
        var requests = new Inbox<GattRequest>();
        GattConnection connection = await ConnectToAsync(new LocalCharacteristic(FirstId) { OnRead = AnswerAsync });
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);

        await remote.ReadAsync().Guarded();
        await connection.DisposeAsync();

        GattRequest request = await requests.NextAsync();
        Assert.Equal(remote.MaxPacketLength, request.MaxPacketLength);
        Assert.Equal(new DeviceLinkChange(request.Device!, IsConnected: true), await links.NextAsync());
        Assert.Equal(new DeviceLinkChange(request.Device!, IsConnected: false), await links.NextAsync());

        Task<byte[]> AnswerAsync(GattRequest asked)
        {
            requests.Add(asked);
            return Task.FromResult<byte[]>([1]);
        }
    }

    [Fact]
    public async Task AnExclusiveSubscriptionIsOverheardByNobodyAndShowsNoRead()
    {
        var local = new LocalCharacteristic(FirstId) { OnRead = _ => Task.FromResult<byte[]>([99]), CanNotify = true };
        GattConnection connection = await ConnectToAsync(local);
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);
        await using GattNotifications values = await remote.SubscribeExclusivelyAsync().Guarded();
        await local.WaitForSubscriberAsync().Guarded();
        await remote.ReadAsync().Guarded();
        DBusConnection stranger = await ConnectAsync();
        var overheard = new Inbox<DBusMessage>();
        await stranger.SubscribeAsync(DBusMatchRule.Parse("type='signal',arg0='org.bluez.GattCharacteristic1'"), overheard.Add);

        byte[][] sent =
        [
            [1],
            [],
            [],
            [1],
            .. Enumerable.Range(0, 100).Select(number => new[] { (byte)number, (byte)0 }),
        ];
        Array.ForEach(sent, value => local.Notify(value));

        foreach (byte[] value in sent)
        {
            Assert.Equal(value, await values.ReadAsync().Guarded());
        }

        await new DBusDaemonProxy(stranger).GetIdAsync();
        Assert.Equal(0, overheard.Count);
        await FailsAsync(BluetoothError.NotPermitted, remote.SubscribeAsync());
        await connection.Device.DisconnectAsync().Guarded();
        await FailsAsync(BluetoothError.NotConnected, values.ReadAsync());
    }

    [Fact]
    public async Task AnExclusiveSubscriptionEndsQuietlyAndMakesRoomForTheNext()
    {
        var local = new LocalCharacteristic(FirstId) { CanNotify = true };
        GattCharacteristic remote = await (await ConnectToAsync(local)).GetCharacteristicAsync(FirstId);
        GattNotifications first = await remote.SubscribeExclusivelyAsync().Guarded();

        await first.DisposeAsync();

        Assert.Empty(await first.ToListAsync().Guarded());
        await using GattNotifications shared = await remote.SubscribeAsync().Guarded();
        await FailsAsync(BluetoothError.InProgress, remote.SubscribeExclusivelyAsync());
    }

    [Fact]
    public async Task ADevicesProxyHasWhatItAdvertises()
    {
        await AdvertiseAsync(
            new()
            {
                Name = "Lamp",
                Services = [0x180F],
                ManufacturerData = { [7] = [1, 2] },
            }
        );
        DeviceInfo heard = await Read(Central.ScanAsync(new() { NamePrefix = "Lamp", ManufacturerId = 7 })).NextAsync();

        var known = await heard.Device.Proxy.Properties.GetAllAsync();

        Assert.Equal(("Lamp", Central.Proxy.Path, null), (known.Name, known.Adapter, known.DeviceClass));
        Assert.Equal([$"{(BluetoothUuid)0x180F}"], known.UUIDs!);
        Assert.Equal([1, 2], known.ManufacturerData![7].Get<byte[]>());
        Assert.NotNull(await heard.Device.Proxy.Properties.RSSI.GetAsync());
    }
}
