using static DBusGen.SystemSuites.Bluetooth.BluetoothAssert;

namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>Connecting and finding characteristics, when BlueZ reports things in an awkward order.</summary>
public sealed class LinkTests : SensorTest
{
    private static readonly TimeSpan LongestLateness = TimeSpan.FromSeconds(2);

    [Fact]
    public async Task ALinkThatDropsRightAfterTheReplyFailsWithNoWait()
    {
        Sensor.DropsLinkAfterConnect = true;

        await FailsAsync(BluetoothError.NotConnected, Device.ConnectAsync());

        Sensor.DropsLinkAfterConnect = false;
        Assert.Equal([1], await (await (await OpenLinkAsync()).GetCharacteristicAsync(LevelId)).ReadAsync());
    }

    [Fact]
    public async Task AReadThatFailsBeforeTheNewsOfTheDropSaysNotConnected()
    {
        GattCharacteristic level = await (await OpenLinkAsync()).GetCharacteristicAsync(LevelId);
        using MessageTap news = Hold("PropertiesChanged");
        Level.OnRead = () =>
        {
            Sensor.Disconnect();
            return new TaskCompletionSource<byte[]>().Task;
        };

        await FailsAsync(BluetoothError.NotConnected, level.ReadAsync());
    }

    [Fact]
    public async Task ObjectsThatComeAfterServicesResolvedAreFound()
    {
        Sensor.HoldGattObjects();
        GattConnection link = await OpenLinkAsync();
        Task<GattCharacteristic> finding = link.GetCharacteristicAsync(LevelId);
        Task<IReadOnlyList<GattService>> listing = link.GetServicesAsync();

        Clock.Advance(TimeSpan.FromMilliseconds(450));
        Sensor.ReleaseGattObjects(1);

        // Calls keep their order, so whatever the lookups have asked is answered when this is.
        await Device.GetInfoAsync();
        Clock.Advance(TimeSpan.FromMilliseconds(450));
        Sensor.ReleaseGattObjects();

        Assert.Single((await finding.Guarded()).Descriptors);
        Assert.Single(Assert.Single(await listing.Guarded()).Characteristics);
    }

    [Fact]
    public async Task AMissingCharacteristicIsWaitedForOnlyInTheFirstTwoSeconds()
    {
        GattConnection link = await OpenLinkAsync();
        Task early = link.GetCharacteristicAsync(0x2A19);

        Clock.Advance(LongestLateness - TimeSpan.FromMilliseconds(1));
        await Device.GetInfoAsync();
        Assert.False(early.IsCompleted);
        Clock.Advance(TimeSpan.FromMilliseconds(1));

        await FailsAsync(BluetoothError.DoesNotExist, early);
        await FailsAsync(BluetoothError.DoesNotExist, link.GetCharacteristicAsync(0x2A19));
    }

    [Fact]
    public async Task TheWaitForLateObjectsEndsWithItsTokenOrTheLink()
    {
        Sensor.HoldGattObjects();
        GattConnection link = await OpenLinkAsync();
        using var cancellation = new CancellationTokenSource();
        Task cancelled = link.GetCharacteristicAsync(LevelId, cancellationToken: cancellation.Token);
        Task dropped = link.GetCharacteristicAsync(LevelId);

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(cancelled.Guarded);
        Sensor.Disconnect();

        await FailsAsync(BluetoothError.NotConnected, dropped);
    }

    [Fact]
    public async Task FindingCharacteristicsDoesNotFetchTheTree()
    {
        GattConnection link = await OpenLinkAsync();
        using MessageTap calls = Wire.Record(message => message.Destination == "org.bluez");

        await link.GetCharacteristicAsync(LevelId);
        Assert.DoesNotContain(calls.Messages, call => call.Member == Listing);
        int early = calls.Messages.Count;
        Clock.Advance(LongestLateness);
        await link.GetCharacteristicAsync(LevelId);
        await link.GetServicesAsync();

        Assert.Equal(early, calls.Messages.Count);
    }

    [Fact]
    public async Task ListingsInBetweenNeitherRepeatNorHideANotification()
    {
        GattNotifications values = await (await (await OpenLinkAsync()).GetCharacteristicAsync(LevelId)).SubscribeAsync();

        for (byte value = 0; value < 50; value++)
        {
            Task listing = Adapter.GetDevicesAsync();
            Level.Notify([value]);
            Assert.Equal([value], await values.ReadAsync().Guarded());
            await listing;
        }

        Sensor.Disconnect();
        await FailsAsync(BluetoothError.NotConnected, values.ReadAsync());
    }
}
