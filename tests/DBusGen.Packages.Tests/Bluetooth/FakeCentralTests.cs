using static DBusGen.SystemSuites.Bluetooth.BluetoothAssert;

namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>The package as a peripheral, and the test as the central.</summary>
public sealed class FakeCentralTests : FakeBlueZTest
{
    private const uint Service = 0x180F;
    private const uint Id = 0x2A19;

    private BluetoothAdapter _adapter = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _adapter = await new BluetoothClient(Bus).GetAdapterAsync();
    }

    [Fact]
    public async Task TheAdvertisementIsSeenAndABeaconCannotBeConnectedTo()
    {
        Task<Advertisement> seeing = Radio.WaitForAdvertisementAsync();
        Task<FakeCentral> connecting = Radio.ConnectCentralAsync();
        var beacon = new Advertisement
        {
            Name = "Torch",
            Services = [Service],
            Appearance = 3,
            IncludesTxPower = true,
            IsConnectable = false,
            ManufacturerData = { [0xFFFF] = [1] },
            ServiceData = { [Service] = [2] },
        };

        OwnAsync(await _adapter.AdvertiseAsync(beacon));

        Assert.Equivalent(beacon, await seeing.Guarded(), strict: true);
        Assert.False(connecting.IsCompleted);
        OwnAsync(await _adapter.AdvertiseAsync(new()));
        FakeCentral central = await connecting.Guarded();
        DeviceInfo known = Assert.Single(await _adapter.GetDevicesAsync());
        Assert.Equal((central.Address, true), (known.Device.Address, known.IsConnected));
    }

    [Fact]
    public async Task ReadsAndWritesReachTheProgram()
    {
        var written = new Inbox<string>();
        FakeCentral central = await ConnectToAsync(
            new(Id)
            {
                Value = [1],
                OnWrite = (value, request) =>
                {
                    written.Add($"{value[0]} from {request.Device}");
                    return Task.CompletedTask;
                },
            }
        );

        Assert.Equal([1], await central.ReadAsync(Id).Guarded());
        await central.WriteAsync(Id, [2]).Guarded();

        Assert.Equal($"2 from {central.Address}", await written.NextAsync());
    }

    [Fact]
    public async Task RefusalsArriveTyped()
    {
        BluetoothException refusal = new(BluetoothError.InvalidValueLength, "No.");
        FakeCentral central = await ConnectToAsync(new(Id) { OnWrite = (_, _) => throw refusal });

        await FailsAsync(BluetoothError.InvalidValueLength, central.WriteAsync(Id, []));
        refusal = BluetoothException.FromApplicationError(0x90);
        Assert.Equal((byte)0x90, (await FailsAsync(BluetoothError.Failed, central.WriteAsync(Id, []))).AttError);
        await FailsAsync(BluetoothError.NotPermitted, central.ReadAsync(Id));
        await FailsAsync(BluetoothError.NotSupported, central.SubscribeAsync(Id));
        await FailsAsync(BluetoothError.DoesNotExist, central.ReadAsync(0x1234));

        OwnAsync(await _adapter.ServeAsync([new LocalService(0x1234, new LocalCharacteristic(Id) { Value = [5] })]));
        await FailsAsync(BluetoothError.InvalidArguments, central.ReadAsync(Id));
        Assert.Equal([5], await central.ReadAsync(Id, service: 0x1234).Guarded());
    }

    [Fact]
    public async Task AHandlerHasFiveSeconds()
    {
        var asked = new Inbox<bool>();
        var answer = new TaskCompletionSource<byte[]>();
        FakeCentral central = await ConnectToAsync(
            new(Id)
            {
                OnRead = _ =>
                {
                    asked.Add(true);
                    return answer.Task;
                },
            }
        );
        Task reading = central.ReadAsync(Id);
        await asked.NextAsync();

        Assert.True(await Clock.TurnUntilAsync(reading, TimeSpan.FromSeconds(1)) >= TimeSpan.FromSeconds(5));

        await FailsAsync(BluetoothError.Failed, reading);
        answer.SetResult([]);
    }

    [Fact]
    public async Task EachCentralGetsNotificationsUntilItLeaves()
    {
        var level = new LocalCharacteristic(Id) { CanNotify = true };
        FakeCentral first = await ConnectToAsync(level);
        FakeCentral second = await Radio.ConnectCentralAsync().Guarded();
        FakeGattSubscription ofFirst = await first.SubscribeAsync(Id).Guarded();
        FakeGattSubscription ofSecond = await second.SubscribeAsync(Id).Guarded();
        await Assert.ThrowsAsync<InvalidOperationException>(() => first.SubscribeAsync(Id));

        Assert.True(level.Notify([1]));
        Assert.Equal([1], await ofFirst.NextAsync().Guarded());
        first.Disconnect();
        level.Notify([2]);

        Assert.False(first.IsConnected);
        await FailsAsync(BluetoothError.NotConnected, ofFirst.NextAsync());
        await FailsAsync(BluetoothError.NotConnected, first.ReadAsync(Id));
        Assert.Equal([1], await ofSecond.NextAsync().Guarded());
        Assert.Equal([2], await ofSecond.NextAsync().Guarded());
        ofSecond.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => ofSecond.NextAsync());
        await Eventually.HoldsAsync(() => Task.FromResult(level.HasSubscribers ? "It is still subscribed." : null));
    }

    [Theory]
    [InlineData(GattSecurity.Encrypted, null)]
    [InlineData(GattSecurity.Authenticated, "123456")]
    public async Task PairingOpensAProtectedValue(GattSecurity security, string? code)
    {
        var agent = new PairingAgent
        {
            AllowPairing = (_, _) => Task.FromResult(code is null),
            ConfirmCode = (_, shown, _) => Task.FromResult(shown == code),
        };
        OwnAsync(await new BluetoothClient(Bus).RegisterAgentAsync(agent));
        FakeCentral central = await ConnectToAsync(new(Id) { Value = [1], Security = security });
        await FailsAsync(BluetoothError.NotPermitted, central.ReadAsync(Id));

        await central.PairAsync(code).Guarded();

        Assert.Equal([1], await central.ReadAsync(Id).Guarded());
        Assert.True(Assert.Single(await _adapter.GetDevicesAsync()).IsPaired);
    }

    [Fact]
    public async Task PairingFailsWithNoAgent()
    {
        FakeCentral central = await ConnectToAsync(new(Id) { Value = [1] });

        await FailsAsync(BluetoothError.AuthenticationFailed, central.PairAsync());

        Assert.False(central.IsConnected);
    }

    [Fact]
    public async Task ARestartEndsTheLinkAndWhatWasRegistered()
    {
        FakeCentral central = await ConnectToAsync(new(Id) { Value = [1] });

        await BlueZ.RestartAsync();

        Assert.False(central.IsConnected);
        Task<FakeCentral> next = Radio.ConnectCentralAsync();
        Assert.False(next.IsCompleted);
        OwnAsync(await _adapter.AdvertiseAsync(new()));
        await FailsAsync(BluetoothError.DoesNotExist, (await next.Guarded()).ReadAsync(Id));
    }

    private async Task<FakeCentral> ConnectToAsync(LocalCharacteristic characteristic)
    {
        OwnAsync(await _adapter.ServeAsync([new LocalService(Service, characteristic)]).Guarded());
        OwnAsync(await _adapter.AdvertiseAsync(new()).Guarded());
        return await Radio.ConnectCentralAsync().Guarded();
    }
}
