namespace DBusGen.Interop.Tests.Mocks;

public sealed class BlueZTests() : MockRig("bluez5", Name, "/")
{
    private const string Name = "org.bluez";
    private const string AdapterPath = "/org/bluez/hci0";
    private const string DeviceAddress = "11:22:33:44:55:66";

    [Fact]
    public async Task TheViewHandsOutProxiesWhoseCachesFollowTheService()
    {
        await AddAdapterAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(Client, Name, "/");
        AdapterProxy adapter = Assert.Single(view.GetProxies<AdapterProxy>());
        Inbox<string?> changed = new();
        adapter.PropertyChanged += (_, change) => changed.Add(change.PropertyName);
        using DBusSubscription<DBusMessage> received = Client.ReceiveAll();

        Assert.Equal((AdapterPath, "laptop", true, false), (adapter.Path.Value, adapter.Alias, adapter.Powered, adapter.Discovering));
        Assert.Contains("00001200-0000-1000-8000-00805f9b34fb", adapter.Uuids);

        // Had a getter made a call, its reply would have come first.
        await new DBusDaemonProxy(Client).GetIdAsync();
        Assert.Equal("org.freedesktop.DBus", (await received.ReadAsync().Guarded()).Sender);

        await adapter.SetDiscoveryFilterAsync(new DiscoveryFilter("le", -70, null));
        await adapter.StartDiscoveryAsync();
        Assert.True(adapter.Discovering);
        Assert.Equal(nameof(adapter.Discovering), await changed.NextAsync());

        await adapter.Properties.Alias.SetAsync("desk");
        Assert.Equal("desk", adapter.Alias);
    }

    [Fact]
    public async Task ADeviceAppearsPairsConnectsAndGoes()
    {
        await AddAdapterAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(Client, Name, "/");
        Inbox<DeviceProxy> added = new(),
            removed = new();
        using DBusSubscription watch = view.Watch<DeviceProxy>(added.Add, removed.Add);

        await ArrangeThroughAsync("org.bluez.Mock", "AddDevice", "hci0", DeviceAddress, "phone");
        DeviceProxy device = await added.NextAsync();
        Assert.Equal(
            (DeviceAddress, AddressKind.Public, (short)-79, false),
            (device.Address, device.AddressType, device.Rssi, device.Paired)
        );

        using DBusSubscription<bool> connected = await device.Properties.Connected.WatchAsync();
        await device.PairAsync();
        await device.ConnectAsync();
        Assert.Equal((true, true), (device.Paired, device.Connected));
        Assert.True(await connected.ReadAsync().Guarded());
        await Assert.ThrowsAsync<AlreadyConnectedException>(device.ConnectAsync);

        await view.GetProxy<AdapterProxy>(device.Adapter)!.RemoveDeviceAsync(device.Path);
        Assert.Equal(device.Path, (await removed.NextAsync()).Path);
        Assert.Empty(view.GetProxies<DeviceProxy>());
    }

    [Fact]
    public async Task GetAllToleratesMissingAndUnknownProperties()
    {
        await AddAdapterAsync();

        var all = await new AdapterProxy(Client, Name, AdapterPath).Properties.GetAllAsync();

        Assert.Equal("laptop", all.Alias);
        Assert.Null(all.PowerState);
    }

    [Fact]
    public async Task TheViewEmptiesWhenTheServiceDiesAndFillsWhenItReturns()
    {
        await AddAdapterAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(Client, Name, "/");
        Inbox<string> events = new();
        using DBusSubscription watch = view.Watch<AdapterProxy>(
            adapter => events.Add($"+{adapter.Alias}"),
            adapter => events.Add($"-{adapter.Path}")
        );
        Assert.Equal("+laptop", await events.NextAsync());

        StopMock();
        Assert.Equal($"-{AdapterPath}", await events.NextAsync());
        Assert.Empty(view.GetPaths());

        await StartMockAsync();
        await AddAdapterAsync("reborn");
        Assert.Equal("+reborn", await events.NextAsync());
    }

    private Task<Variant> AddAdapterAsync(string alias = "laptop") => ArrangeThroughAsync("org.bluez.Mock", "AddAdapter", "hci0", alias);
}
