using static DBusGen.SystemSuites.Bluetooth.BluetoothAssert;

namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>Habits of BlueZ that the emulated radios do not show, or only after a long wait.</summary>
public sealed class QuirkTests : SensorTest
{
    [Fact]
    public async Task AConnectThatIsNeverAnsweredGoesByTheState()
    {
        using MessageTap calls = Hold("Connect");
        Task<GattConnection> connecting = Device.ConnectAsync();
        uint serial = (await calls.NextAsync().Guarded()).Serial;
        using MessageTap lost = Wire.Drop(message => message.ReplySerial == serial, App);

        calls.Release();

        await (await connecting.Guarded()).DisposeAsync();
        Assert.Single(lost.Messages);
        Assert.False(Sensor.IsConnected);
    }

    [Fact]
    public async Task ADeviceWhoseGattIsUpIsNotConnectedAgain()
    {
        await OpenLinkAsync();
        using MessageTap calls = Wire.Record(message => message.Member == "Connect");

        await OpenLinkAsync();

        Assert.Empty(calls.Messages);
    }

    [Fact]
    public async Task CancellingTooLateKeepsThePairing()
    {
        using var patience = new CancellationTokenSource();
        using MessageTap calls = Hold("Pair");
        Task pairing = Device.PairAsync(null, patience.Token);
        uint serial = (await calls.NextAsync().Guarded()).Serial;
        using MessageTap answer = Wire.Hold(message => message.ReplySerial == serial, App);
        calls.Release();
        await answer.NextAsync().Guarded();

        await patience.CancelAsync();
        answer.Dispose();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(pairing.Guarded);
        Assert.True(Sensor.IsPaired);
    }

    [Fact]
    public async Task TheDefaultAdapterHasLowEnergyEvenIfItIsOff()
    {
        Radio.HasLowEnergy = false;
        FakeAdapter second = BlueZ.AddAdapter();
        await BlueZ.RestartAsync();
        second.IsPowered = false;

        Assert.Equal(second.Name, (await Client.GetAdapterAsync()).Name);
    }

    [Theory]
    [InlineData(false, BluetoothError.Failed)]
    [InlineData(true, BluetoothError.ConnectionAttemptFailed)]
    public async Task ADeviceOutOfReachIsNamedAsSuch(bool pairs, BluetoothError expected)
    {
        await (await OpenLinkAsync()).DisposeAsync();
        Sensor.IsInRange = false;
        using MessageTap calls = Wire.Record(message => message.Member is "Connect" or "Pair");
        Task attempt = pairs ? Device.PairAsync() : Device.ConnectAsync();
        await calls.NextAsync().Guarded();
        await Device.GetInfoAsync();

        Clock.Advance(TimeSpan.FromSeconds(40));

        Assert.Equal(BluetoothCause.OutOfReach, (await FailsAsync(expected, attempt)).Cause);
    }

    [Fact]
    public async Task ADeviceThatWasResetIsNamedAsSuch()
    {
        await Device.PairAsync().Guarded();

        Sensor.ForgetPairing();

        Assert.Equal(BluetoothCause.PairingForgotten, (await FailsAsync(BluetoothError.NotConnected, Device.ConnectAsync())).Cause);
    }

    [Theory]
    [InlineData(false, false, true)]
    [InlineData(true, false, false)]
    [InlineData(true, true, true)]
    public async Task AHandlersTokenFiresWhenBlueZGivesUp(bool writes, bool cancelsLateWrites, bool fires)
    {
        var tokens = new Inbox<CancellationToken>();
        var slow = new LocalCharacteristic(LevelId)
        {
            OnRead = HangAsync,
            OnWrite = (_, request) => HangAsync(request),
            CancelsLateWrites = cancelsLateWrites,
        };
        OwnAsync(await Adapter.ServeAsync([new LocalService(0x181A, slow)]));
        OwnAsync(await Adapter.AdvertiseAsync(new()));
        FakeCentral phone = await Radio.ConnectCentralAsync().Guarded();
        Task asking = writes ? phone.WriteAsync(LevelId, new byte[1]) : phone.ReadAsync(LevelId);
        CancellationToken token = await tokens.NextAsync();

        Clock.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal(fires, token.IsCancellationRequested);
        await Assert.ThrowsAsync<BluetoothException>(asking.Guarded);

        async Task<byte[]> HangAsync(GattRequest request)
        {
            tokens.Add(request.CancellationToken);
            await Task.Delay(Timeout.Infinite, request.CancellationToken);
            return [];
        }
    }

    [Fact]
    public async Task TheDefaultAgentHasItsPlaceAndAbilitiesBackAfterAPairing()
    {
        Sensor.PairingCode = "123456";
        OwnAsync(await new BluetoothClient(await ConnectAsync()).RegisterAgentAsync(new()));
        OwnAsync(await Client.RegisterAgentAsync(new() { AllowPairing = (_, _) => Task.FromResult(true) }));
        OwnAsync(await Adapter.AdvertiseAsync(new()));

        await Device.PairAsync(new() { AskForCode = (_, _) => Task.FromResult<string?>("123456") }).Guarded();

        // The other program's agent would refuse the phone.
        await (await Radio.ConnectCentralAsync().Guarded()).PairAsync().Guarded();

        // With the keyboard of the last pairing still announced, this one would ask the default agent for a code, and fail.
        FakeDevice door = BlueZ.AddDevice("C0:98:E5:00:12:AC", new() { Name = "Door" });
        door.PairingCode = "654321";
        await (await Adapter.FindDeviceAsync(new() { NamePrefix = "Door" }).Guarded()).PairAsync().Guarded();
        Assert.True(Sensor.IsPaired && door.IsPaired);
    }

    [Fact]
    public async Task AReadsTokenStillFiresWhenTheServiceGoes()
    {
        CancellationToken kept = default;
        var level = new LocalCharacteristic(LevelId)
        {
            OnRead = request =>
            {
                kept = request.CancellationToken;
                return Task.FromResult<byte[]>([1]);
            },
        };
        BluetoothRegistration services = await Adapter.ServeAsync([new LocalService(0x181A, level)]);
        OwnAsync(await Adapter.AdvertiseAsync(new()));
        await (await Radio.ConnectCentralAsync().Guarded()).ReadAsync(LevelId).Guarded();
        Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.False(kept.IsCancellationRequested);

        await services.DisposeAsync();

        Assert.True(kept.IsCancellationRequested);
    }

    [Fact]
    public async Task LoopsShareAnAgentAndAllEndAlikeWithTheBus()
    {
        var news = new Inbox<string>();
        var options = new BluetoothLoopOptions
        {
            Agent = new(),
            OnStarted = _ => news.Add("up"),
            OnInterrupted = _ => news.Add("down"),
        };
        Task[] loops =
        [
            Client.KeepServingAsync([], new(), options),
            Client.KeepConnectedAsync(new(), ReadAsync, options),
            Client.KeepServingAsync([], new(), options with { Adapter = "hci9" }),
        ];
        Assert.Equal(["down", "up", "up"], (await news.TakeAsync(3)).Order());
        await Level.WaitForSubscriberAsync().Guarded();

        await App.DisposeAsync();

        foreach (Task loop in loops)
        {
            Assert.Equal(DBusErrors.Disconnected, (await Assert.ThrowsAsync<DBusException>(loop.Guarded)).ErrorName);
        }

        static async Task ReadAsync(GattConnection link, CancellationToken cancellationToken) =>
            await (
                await (await link.GetCharacteristicAsync(LevelId, null, cancellationToken)).SubscribeAsync(cancellationToken)
            ).CountAsync(CancellationToken.None);
    }

    [Fact]
    public async Task ALoopNamesAWrongCodeAndSurvivesAnAdapterThatGoesWhileItAdvertises()
    {
        using var stopping = new CancellationTokenSource();
        var news = new Inbox<BluetoothError?>();
        var options = new BluetoothLoopOptions { OnInterrupted = error => news.Add(error.Error) };
        Sensor.PairingCode = "123456";
        PairingAgent mistaken = new() { AskForCode = (_, _) => Task.FromResult<string?>("000000") };
        Task pairing = Client.KeepConnectedAsync(new(), (link, token) => link.Device.PairAsync(mistaken, token), options, stopping.Token);
        Assert.Equal(BluetoothError.AuthenticationFailed, await news.NextAsync());

        using MessageTap reading = Wire.Hold(call => call.Member == "GetAll", App);
        Task serving = Client.KeepServingAsync([], new(), null, stopping.Token);
        await reading.NextAsync().Guarded();
        Radio.Remove();
        await Read(Client.WatchAdaptersAsync()).NextAsync(all => all.Count == 0);
        reading.Dispose();

        await await Task.WhenAny(serving, BlueZ.AddAdapter().WaitForAdvertisementAsync()).Guarded();
        await stopping.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(Task.WhenAll(serving, pairing).Guarded);
    }
}
