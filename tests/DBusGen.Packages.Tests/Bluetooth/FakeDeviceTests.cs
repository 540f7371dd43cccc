using static DBusGen.SystemSuites.Bluetooth.BluetoothAssert;

namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>The package as a central, and the test as the device.</summary>
public sealed class FakeDeviceTests : FakeBlueZTest
{
    private const string Address = "C0:98:E5:00:12:AB";
    private const uint Service = 0x181A;
    private const uint Id = 0x2A6E;
    private const GattAbilities All = GattAbilities.Read | GattAbilities.Write | GattAbilities.WriteWithoutResponse | GattAbilities.Notify;

    private readonly FakeCharacteristic _level = new(Service, Id, All) { Value = [1], Descriptors = { [0x2901] = [7] } };
    private FakeDevice _device = null!;
    private BluetoothAdapter _adapter = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _device = BlueZ.AddDevice(Address.ToLowerInvariant(), new() { Name = "Thermo" }, _level);
        _adapter = await new BluetoothClient(Bus).GetAdapterAsync();
    }

    [Fact]
    public async Task AScanHearsNewsUntilItEnds()
    {
        Assert.Empty(await _adapter.GetDevicesAsync());
        var scan = Read(_adapter.ScanAsync());
        DeviceInfo first = await scan.NextAsync();
        Assert.Equal((_device.Address, "Thermo", _device.Rssi), (first.Device.Address, first.Name, first.Rssi));
        Assert.True(Radio.IsScanning);

        _device.Rssi = -80;
        Assert.Equal(-80, (await scan.NextAsync()).Rssi);
        _device.Advertise(new() { ManufacturerData = { [0xFFFF] = [2] } });
        DeviceInfo news = await scan.NextAsync();
        Assert.Equal([2], news.ManufacturerData[0xFFFF]);
        Assert.Equal("Thermo", news.Name);
        BlueZ.AddDevice("C0:00:00:00:00:02", new() { Name = "Late" });
        Assert.Equal("Late", (await scan.NextAsync()).Name);

        await scan.DisposeAsync();
        Assert.False(Radio.IsScanning);
        Assert.Null((await first.Device.GetInfoAsync()).Rssi);
    }

    [Fact]
    public async Task ADeviceThatWasOnlySeenIsForgottenInTime()
    {
        BluetoothDevice seen = await FindAsync();

        // The time begins just after the reply that ends the scan, and so before the next reply.
        await _adapter.GetDevicesAsync();
        Clock.Advance(TimeSpan.FromSeconds(29));
        Assert.Single(await _adapter.GetDevicesAsync());
        Clock.Advance(TimeSpan.FromSeconds(1));

        await FailsAsync(BluetoothError.DoesNotExist, seen.ConnectAsync());
    }

    [Fact]
    public async Task AnExclusiveSubscriptionThatWaitsForItsTurnSurvivesACollection()
    {
        GattCharacteristic remote = await OpenAsync();
        TaskCompletionSource asked = new(TaskCreationOptions.RunContinuationsAsynchronously);
        TaskCompletionSource<byte[]> answer = new();
        _level.OnRead = () =>
        {
            asked.SetResult();
            return answer.Task;
        };
        Task<byte[]> reading = remote.ReadAsync();
        await asked.Task.Guarded();

        // The refusal of one shows that the fake has made the other's socket.
        Task<GattNotifications>[] rivals = [remote.SubscribeExclusivelyAsync(), remote.SubscribeExclusivelyAsync()];
        Task<GattNotifications> refused = await Task.WhenAny(rivals).Guarded();
        await FailsAsync(BluetoothError.NotPermitted, refused);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        answer.SetResult([1]);

        await reading.Guarded();
        await using GattNotifications values = await rivals.Single(rival => rival != refused).Guarded();
        _level.Notify([2]);
        Assert.Equal([2], await values.ReadAsync().Guarded());
    }

    [Fact]
    public async Task ReadsAndWritesReachTheTest()
    {
        GattCharacteristic remote = await OpenAsync();
        Assert.Equal(All, remote.Abilities);
        Assert.Equal([1], await remote.ReadAsync());

        await remote.WriteAsync(new byte[] { 2 });
        await remote.WriteWithoutResponseAsync(new byte[] { 3 });

        Assert.Equal([2], await _level.NextWriteAsync().Guarded());
        Assert.Equal([3], await _level.NextWriteAsync().Guarded());
        Assert.Equal([3], _level.Value);
        _level.OnRead = () => Task.FromResult<byte[]>([4]);
        Assert.Equal([4], await remote.ReadAsync());

        GattDescriptor description = Assert.Single(remote.Descriptors, found => found.Uuid == 0x2901);
        Assert.Equal([7], await description.ReadAsync());
        await description.WriteAsync(new byte[] { 8 });
        Assert.Equal([8], _level.Descriptors[0x2901]);
    }

    [Fact]
    public async Task AHandlerAnswersLateOrRefuses()
    {
        GattCharacteristic remote = await OpenAsync();
        var answer = new TaskCompletionSource();
        _level.OnWrite = _ => answer.Task;

        Task writing = remote.WriteAsync(new byte[] { 2 });
        await _level.NextWriteAsync().Guarded();
        Assert.False(writing.IsCompleted);
        answer.SetException(BluetoothException.FromApplicationError(0x81));

        Assert.Equal((byte)0x81, (await FailsAsync(BluetoothError.Failed, writing)).AttError);
        Assert.Equal([1], _level.Value);
        _level.OnRead = () => throw new BluetoothException(BluetoothError.NotAuthorized, "No.");
        await FailsAsync(BluetoothError.NotAuthorized, remote.ReadAsync());
        _level.OnRead = () => throw new FormatException("A slip in the test");
        Assert.Contains("A slip in the test", (await FailsAsync(BluetoothError.Failed, remote.ReadAsync())).Message);
    }

    [Fact]
    public async Task NotificationsArriveUntilTheLinkDrops()
    {
        Assert.False(_level.Notify([2]));
        Task subscribed = _level.WaitForSubscriberAsync();
        GattNotifications values = await (await OpenAsync()).SubscribeAsync();
        await subscribed.Guarded();
        Assert.True(_device.IsConnected);

        Assert.True(_level.Notify([3]));
        _device.Disconnect();

        Assert.Equal([3], await values.ReadAsync().Guarded());
        await FailsAsync(BluetoothError.NotConnected, values.ReadAsync());
        Assert.False(_device.IsConnected);
        Assert.False(_level.HasSubscribers);
        Assert.Equal([3], await (await OpenAsync()).ReadAsync());
    }

    [Fact]
    public async Task ConnectingWaitsForADeviceThatIsOutOfRange()
    {
        BluetoothDevice device = await FindAsync();
        GattConnection first = OwnAsync(await device.ConnectAsync().Guarded());

        _device.IsInRange = false;
        Assert.NotNull(await first.Closed.Guarded());
        Task<GattConnection> tooLong = device.ConnectAsync();
        Assert.True(await Clock.TurnUntilAsync(tooLong, TimeSpan.FromSeconds(10)) >= TimeSpan.FromSeconds(40));
        await FailsAsync(BluetoothError.Failed, tooLong);

        // Calls keep their order, so the attempt has begun when the read returns.
        Task waiting = device.Proxy.ConnectAsync();
        Assert.False(await device.Proxy.Properties.Connected.GetAsync());
        _device.IsInRange = true;
        await waiting.Guarded();
        Assert.True(_device is { IsInRange: true, IsConnected: true });
    }

    [Fact]
    public async Task ADeviceCanRefuseConnectionsAndPairing()
    {
        BluetoothDevice device = await FindAsync();
        Assert.True(_device is { AcceptsConnections: true, AcceptsPairing: true });

        _device.AcceptsConnections = false;
        Assert.Contains("le-connection-abort-by-local", (await FailsAsync(BluetoothError.Failed, device.ConnectAsync())).Message);
        await FailsAsync(BluetoothError.ConnectionAttemptFailed, device.PairAsync());

        _device.AcceptsConnections = true;
        _device.AcceptsPairing = false;
        await FailsAsync(BluetoothError.AuthenticationFailed, device.PairAsync());
        Assert.True(_device is { IsPaired: false, IsConnected: false });
    }

    [Theory]
    [InlineData("type")]
    [InlineData("confirm")]
    [InlineData("show")]
    public async Task TheCodeIsUsedAsTheAgentCan(string ability)
    {
        _device.PairingCode = "012345";
        var codes = new Inbox<string?>();
        PairingAgent agent = ability switch
        {
            "type" => new() { AskForCode = (_, _) => Task.FromResult(Note(_device.PairingCode)) },
            "confirm" => new() { ConfirmCode = (_, code, _) => Task.FromResult(Note(code) is not null) },
            _ => new() { ShowCode = (_, code) => Note(code) },
        };
        BluetoothDevice device = await FindAsync();

        await device.PairAsync(agent).Guarded();

        Assert.Equal("012345", await codes.NextAsync());
        Assert.True(_device.IsPaired);
        await device.ForgetAsync();
        Assert.False(_device.IsPaired);

        string? Note(string? code)
        {
            codes.Add(code);
            return code;
        }
    }

    [Fact]
    public async Task AWrongCodeFails()
    {
        _device.PairingCode = "123456";

        Task pairing = (await FindAsync()).PairAsync(new() { AskForCode = (_, _) => Task.FromResult<string?>("654321") });

        await FailsAsync(BluetoothError.AuthenticationFailed, pairing);
    }

    [Fact]
    public async Task AProtectedReadPairsByItselfButNotWithACode()
    {
        _device.Remove();
        FakeDevice safe = BlueZ.AddDevice(
            Address,
            new(),
            new FakeCharacteristic(Service, 1, GattAbilities.Read) { Value = [1], Security = GattSecurity.Encrypted },
            new FakeCharacteristic(Service, 2, GattAbilities.Read) { Security = GattSecurity.Authenticated }
        );
        GattConnection connection = OwnAsync(await (await FindAsync()).ConnectAsync().Guarded());

        Assert.Equal([1], await (await connection.GetCharacteristicAsync(1)).ReadAsync().Guarded());

        Assert.True(safe.IsPaired);
        await FailsAsync(BluetoothError.NotPermitted, (await connection.GetCharacteristicAsync(2)).ReadAsync());
    }

    [Fact]
    public async Task ARemovedDeviceIsGone()
    {
        GattCharacteristic remote = await OpenAsync();

        _device.Remove();

        await FailsAsync(BluetoothError.NotConnected, remote.ReadAsync());
        Assert.Empty(await _adapter.GetDevicesAsync());
        Assert.Contains("has been removed", Assert.Throws<InvalidOperationException>(() => _device.IsInRange = true).Message);
    }

    [Fact]
    public async Task AStopLeavesACallUnansweredAndARestartKeepsOnlyWhatWasConnected()
    {
        BlueZ.AddDevice("C0:00:00:00:00:02", new() { Name = "Only seen" });
        GattCharacteristic remote = await OpenAsync();
        _level.OnWrite = _ => new TaskCompletionSource().Task;
        Task writing = remote.Proxy.WriteValueAsync(new byte[1], new Dictionary<string, Variant>());
        await _level.NextWriteAsync().Guarded();

        await BlueZ.StopAsync();

        Assert.Equal(DBusErrors.NoReply, (await Assert.ThrowsAsync<DBusException>(writing.Guarded)).ErrorName);
        Assert.False(_device.IsConnected);
        Assert.Contains("is stopped", Assert.Throws<InvalidOperationException>(() => Radio.IsPowered = true).Message);
        FakeAdapter second = BlueZ.AddAdapter();

        await BlueZ.RestartAsync();

        Assert.Equal("Thermo", Assert.Single(await _adapter.GetDevicesAsync()).Name);
        Assert.Equal(second.Address, (await new BluetoothClient(Bus).GetAdapterAsync(second.Name)).Address);
        Assert.Equal([1], await (await OpenAsync()).ReadAsync());
    }

    [Fact]
    public async Task AnAdapterIsTurnedOffAndUnplugged()
    {
        await OpenAsync();

        Radio.IsPowered = false;

        Assert.False(Radio.IsPowered);
        Assert.False(_device.IsConnected);
        await FailsAsync(BluetoothError.NotReady, FindAsync());

        Radio.Remove();

        Assert.Empty(await new BluetoothClient(Bus).GetAdaptersAsync());
        await Assert.ThrowsAsync<InvalidOperationException>(() => Radio.WaitForAdvertisementAsync());
        Assert.Equal("hci0", BlueZ.AddAdapter().Name);
    }

    [Fact]
    public async Task ALinkCanDropRightAfterTheReply()
    {
        _device.DropsLinkAfterConnect = true;
        BluetoothDevice device = await FindAsync();

        await device.Proxy.ConnectAsync();

        Assert.False(await device.Proxy.Properties.Connected.GetAsync());
        Assert.False(await device.Proxy.Properties.ServicesResolved.GetAsync());
    }

    [Fact]
    public async Task GattObjectsCanComeAfterServicesResolved()
    {
        _device.HoldGattObjects();
        BluetoothDevice device = await FindAsync();

        await device.Proxy.ConnectAsync();

        Assert.True(await device.Proxy.Properties.ServicesResolved.GetAsync());
        Assert.Equal(0, await CountAsync());
        _device.ReleaseGattObjects(1);
        Assert.Equal(1, await CountAsync());
        _device.ReleaseGattObjects();
        Assert.Equal(4, await CountAsync());

        async Task<int> CountAsync()
        {
            using DBusObjectView objects = await DBusObjectView.CreateAsync(await ConnectAsync(), "org.bluez", "/");
            return objects.GetPaths().Count(path => path != device.Proxy.Path && path.IsWithin(device.Proxy.Path));
        }
    }

    [Fact]
    public async Task MisuseNamesItsCause()
    {
        var plain = new FakeCharacteristic(Service, Id, GattAbilities.Read);

        Refuses<ArgumentException>("not a Bluetooth address", () => BlueZ.AddDevice("Thermo", new()));
        Refuses<ArgumentException>("already", () => BlueZ.AddDevice(Address, new()));
        Refuses<ArgumentException>("belongs to a device", () => BlueZ.AddDevice("C0:00:00:00:00:02", new(), _level));
        Refuses<ArgumentException>("six digits", () => _device.PairingCode = "12");
        Refuses<ArgumentException>("513 bytes", () => _level.Notify(new byte[513]));
        Refuses<ArgumentOutOfRangeException>("20", () => _device.Rssi = 60);
        Refuses<InvalidOperationException>("Notify or Indicate", () => plain.Notify([1]));
        Refuses<InvalidOperationException>("AddDevice", () => new FakeCharacteristic(Service, Id, All).Notify([1]));
        await Assert.ThrowsAsync<InvalidOperationException>(() => plain.NextWriteAsync());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _level.WaitForSubscriberAsync(new(canceled: true)));

        static void Refuses<T>(string cause, Action misuse)
            where T : Exception => Assert.Contains(cause, Assert.Throws<T>(misuse).Message);
    }

    private Task<BluetoothDevice> FindAsync() => _adapter.FindDeviceAsync(new() { Address = Address }).Guarded();

    private async Task<GattCharacteristic> OpenAsync() =>
        await OwnAsync(await (await FindAsync()).ConnectAsync().Guarded()).GetCharacteristicAsync(Id);
}
