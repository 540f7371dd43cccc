using static DBusGen.SystemSuites.Bluetooth.BluetoothAssert;

namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>What ends each of the things that last, and what does not.</summary>
public sealed class StreamEndTests : SensorTest
{
    [Fact]
    public async Task ACallThatTimesOutEndsNothing()
    {
        Running running = await StartEverythingAsync();
        using (MessageTap held = Hold(Listing))
        {
            Task listing = Adapter.GetDevicesAsync();
            await OutwaitAsync(held);
            Assert.Contains("does not answer", (await FailsAsync(BluetoothError.ServiceUnavailable, listing)).Message);
        }

        BlueZ.AddAdapter();
        BlueZ.AddDevice("C0:00:00:00:00:02", new() { Name = "Late" });
        Level.Notify([2]);

        Assert.Equal(2, (await running.Adapters.NextAsync()).Count);
        await running.Scan.NextAsync(heard => heard.Name == "Late");
        Assert.Equal([2], await running.Values.NextAsync());
        Assert.DoesNotContain(running.Closings, closed => closed.IsCompleted);
    }

    [Theory]
    [InlineData(Listing)]
    [InlineData("SetDiscoveryFilter")]
    [InlineData("StartDiscovery")]
    public async Task AScanWaitsForABluetoothdThatIsSlow(string method)
    {
        using MessageTap held = Hold(method);
        var scan = Read(Adapter.ScanAsync());

        await OutwaitAsync(held);
        held.Dispose();

        Assert.Equal(Device, (await scan.NextAsync()).Device);
    }

    [Fact]
    public async Task AScanThatIsCancelledWhileItStartsIsStoppedOnceItHas()
    {
        using MessageTap stops = Wire.Record(message => message.Member == "StopDiscovery");
        using MessageTap held = Hold("StartDiscovery");
        var scan = Read(Adapter.ScanAsync());
        await OutwaitAsync(held);

        await scan.DisposeAsync().AsTask().Guarded();
        held.Dispose();

        await stops.NextAsync().Guarded();
        Assert.False(await Adapter.Proxy.Properties.Discovering.GetAsync());
        Assert.Equal(Device, await Adapter.FindDeviceAsync(new()).Guarded());
    }

    [Fact]
    public async Task WhenBluetoothdLeavesOnlyTheWatchOfAdaptersGoesOnAndAllCanBeStartedAgain()
    {
        Running running = await StartEverythingAsync();
        Level.Notify([2]);
        await Device.GetInfoAsync();

        await BlueZ.StopAsync();

        Assert.Empty(await running.Adapters.NextAsync());
        Assert.Equal([2], await running.Values.NextAsync());
        await FailsAsync(BluetoothError.ServiceUnavailable, running.Values.Ended);
        await FailsAsync(BluetoothError.ServiceUnavailable, running.Scan.Ended);
        Assert.All(await Task.WhenAll(running.Closings).Guarded(), cause =>
            Assert.Equal(BluetoothError.ServiceUnavailable, Assert.IsType<BluetoothException>(cause).Error)
        );

        await BlueZ.RestartAsync();

        Assert.Equal([Adapter], await running.Adapters.NextAsync());
        Running again = await StartEverythingAsync();
        Level.Notify([3]);
        Assert.Equal([3], await again.Values.NextAsync());
    }

    [Fact]
    public async Task ALinkThatDropsEndsOnlyItselfAndItsNotifications()
    {
        Running running = await StartEverythingAsync();

        Sensor.Disconnect();

        await FailsAsync(BluetoothError.NotConnected, running.Values.Ended);
        Assert.Equal(BluetoothError.NotConnected, Assert.IsType<BluetoothException>(await running.Link.Closed.Guarded()).Error);
        Sensor.Rssi = -90;
        await running.Scan.NextAsync(heard => heard.Rssi == -90);
        Assert.DoesNotContain(running.Registrations, registration => registration.Closed.IsCompleted);
    }

    [Fact]
    public async Task DisposingTheConnectionEndsEveryStreamQuietly()
    {
        Running running = await StartEverythingAsync();

        await App.DisposeAsync();

        await Task.WhenAll(running.StreamEnds).Guarded();
        Assert.Equal(0, running.Adapters.Count);
        Assert.All(await Task.WhenAll(running.Closings).Guarded(), cause => Assert.Equal(DBusErrors.Disconnected, cause?.ErrorName));
    }

    [Theory]
    [InlineData(false, "AddMatch")]
    [InlineData(false, Listing)]
    [InlineData(true, Listing)]
    [InlineData(true, "SetDiscoveryFilter")]
    [InlineData(true, "StartDiscovery")]
    public async Task DisposingTheConnectionQuietlyEndsAStreamThatIsStarting(bool isScan, string method)
    {
        using MessageTap held = Hold(method);
        var stream = Read<object>(isScan ? Adapter.ScanAsync() : Client.WatchAdaptersAsync());
        await held.NextAsync().Guarded();

        await App.DisposeAsync();

        await stream.Ended.Guarded();
        Assert.Equal(0, stream.Count);
    }

    [Fact]
    public async Task AStreamCannotBeginOnAConnectionThatIsDisposed()
    {
        await App.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(Read(Adapter.ScanAsync()).Ended.Guarded);
        await Assert.ThrowsAsync<ObjectDisposedException>(Read(Client.WatchAdaptersAsync()).Ended.Guarded);
    }

    [Fact]
    public async Task ALostBusIsNotBlamedOnBluetoothd()
    {
        Running running = await StartEverythingAsync();

        // The bus must not tell the program that bluetoothd has left before it goes itself.
        using MessageTap silence = Wire.Drop(recipient: App);
        Wire.Kill();

        foreach (Task ended in running.StreamEnds)
        {
            Assert.Equal(DBusErrors.Disconnected, (await Assert.ThrowsAsync<DBusException>(ended.Guarded)).ErrorName);
        }

        Assert.All(await Task.WhenAll(running.Closings).Guarded(), cause => Assert.Equal(DBusErrors.Disconnected, cause?.ErrorName));
    }

    private async Task<Running> StartEverythingAsync()
    {
        var adapters = Read(Client.WatchAdaptersAsync());
        await adapters.NextAsync();
        var scan = Read(Adapter.ScanAsync());
        await scan.NextAsync();
        GattConnection link = await OpenLinkAsync();
        GattNotifications values = await (await link.GetCharacteristicAsync(LevelId)).SubscribeAsync();
        BluetoothRegistration[] registrations =
        [
            OwnAsync(await Adapter.ServeAsync([new LocalService(0x180F, new LocalCharacteristic(0x2A19) { Value = [1] })])),
            OwnAsync(await Adapter.AdvertiseAsync(new() { Name = "Ours" })),
            OwnAsync(await Client.RegisterAgentAsync(new())),
        ];
        return new Running(adapters, scan, link, Read(values), registrations);
    }

    private sealed record Running(
        Reading<IReadOnlyList<BluetoothAdapter>> Adapters,
        Reading<DeviceInfo> Scan,
        GattConnection Link,
        Reading<byte[]> Values,
        BluetoothRegistration[] Registrations
    )
    {
        public Task[] StreamEnds => [Adapters.Ended, Scan.Ended, Values.Ended];

        public Task<DBusException?>[] Closings => [Link.Closed, .. Registrations.Select(registration => registration.Closed)];
    }
}
