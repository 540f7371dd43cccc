namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>A bluetoothd that leaves during a request must not seem to have no adapters.</summary>
public sealed class LeavingBlueZTests : FakeBlueZTest
{
    [Theory]
    [InlineData("adapter")]
    [InlineData("adapters")]
    [InlineData("devices")]
    [InlineData("find")]
    [InlineData("scan")]
    [InlineData("advertise")]
    public async Task OneThatLeavesWhileItListsItsObjectsIsUnavailable(string request)
    {
        var client = new BluetoothClient(Bus);
        BluetoothAdapter adapter = await client.GetAdapterAsync();
        using MessageTap listing = Wire.Hold(message => message.Member == "GetManagedObjects");
        Task asking = request switch
        {
            "adapter" => client.GetAdapterAsync(),
            "adapters" => client.GetAdaptersAsync(),
            "devices" => adapter.GetDevicesAsync(),
            "find" => adapter.FindDeviceAsync(new()),
            "scan" => adapter.ScanAsync().FirstAsync().AsTask(),
            _ => adapter.AdvertiseAsync(new()),
        };

        await listing.NextAsync().Guarded();
        await BlueZ.Connection!.ReleaseNameAsync("org.bluez");
        listing.Dispose();

        BluetoothException error = await Assert.ThrowsAsync<BluetoothException>(asking.Guarded);
        Assert.Equal(BluetoothError.ServiceUnavailable, error.Error);
    }

    // The new daemon may not read the advertisement, and BlueZ has one error for that and for one that is too long.
    [Fact]
    public async Task OneThatIsReplacedDuringARegistrationIsUnavailable()
    {
        BluetoothAdapter adapter = await new BluetoothClient(Bus).GetAdapterAsync();
        bool hasListed = false;
        using MessageTap later = Wire.Hold(FollowsTheListing, Bus);
        Task advertising = adapter.AdvertiseAsync(new());

        await later.NextAsync().Guarded();
        await BlueZ.RestartAsync();
        later.Dispose();

        BluetoothException error = await Assert.ThrowsAsync<BluetoothException>(advertising.Guarded);
        Assert.Equal(BluetoothError.ServiceUnavailable, error.Error);

        bool FollowsTheListing(DBusMessage message)
        {
            bool follows = hasListed;
            hasListed |= message.Signature.Value == "a{oa{sa{sv}}}";
            return follows;
        }
    }
}
