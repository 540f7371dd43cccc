namespace DBusGen.SystemSuites.Bluetooth;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class PairingTests : RadioTest
{
    private readonly Inbox<string> _codes = new();
    private readonly LocalCharacteristic _open = new(SecondId) { CanNotify = true };

    [Fact]
    public async Task BothSidesConfirmTheSameCodeAndAProtectedValueOpens()
    {
        BluetoothDevice device = await FindWithAgentAsync(new() { ConfirmCode = Confirm }, GattSecurity.Authenticated);

        await device.PairAsync(new() { ConfirmCode = Confirm }).Guarded();

        string code = await _codes.NextAsync();
        Assert.Matches("^[0-9]{6}$", code);
        Assert.Equal(code, await _codes.NextAsync());
        Assert.True((await device.GetInfoAsync()).IsPaired);
        await device.PairAsync().Guarded();
        await using GattConnection connection = await device.ConnectAsync().Guarded();
        Assert.Equal([42], await (await connection.GetCharacteristicAsync(FirstId)).ReadAsync().Guarded());

        await device.ForgetAsync();
        await FailsAsync(BluetoothError.DoesNotExist, device.GetInfoAsync());
        await FailsAsync(BluetoothError.DoesNotExist, device.ConnectAsync());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ACodeThatOneSideShowsIsTypedOnTheOther(bool isTypedRight)
    {
        BluetoothDevice device = await FindWithAgentAsync(new() { ShowCode = (_, code) => _codes.Add(code) });

        Task pairing = device.PairAsync(new() { AskForCode = TypeAsync });

        await (isTypedRight ? pairing.Guarded() : FailsAsync(BluetoothError.AuthenticationFailed, pairing));
        Assert.Equal(isTypedRight, (await Central.GetDevicesAsync()).Any(known => known.IsPaired));

        async Task<string?> TypeAsync(BluetoothDevice other, CancellationToken cancellationToken)
        {
            string shown = await _codes.NextAsync();
            return isTypedRight ? shown : (shown[0] == '1' ? "2" : "1") + shown[1..];
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ThePeripheralDecidesOnPairingWithoutACode(bool allows)
    {
        BluetoothDevice device = await FindWithAgentAsync(
            new() { AllowPairing = (asker, _) => Task.FromResult(allows && asker.Address == Central.Address) }
        );

        Task pairing = device.PairAsync(new());

        await (allows ? pairing.Guarded() : Assert.ThrowsAsync<BluetoothException>(pairing.Guarded));
        Assert.Equal(allows, (await Central.GetDevicesAsync()).Any(known => known.IsPaired));
    }

    [Fact]
    public async Task AProtectedValueStaysClosedWithoutPairing()
    {
        BluetoothDevice device = await FindWithAgentAsync(new(), GattSecurity.Encrypted);
        await using GattConnection connection = await device.ConnectAsync().Guarded();
        GattCharacteristic secret = await connection.GetCharacteristicAsync(FirstId);

        await Assert.ThrowsAsync<BluetoothException>(() => secret.ReadAsync().Guarded());
    }

    [Fact]
    public async Task CancellingWithdrawsTheQuestion()
    {
        BluetoothDevice device = await FindWithAgentAsync(new() { ConfirmCode = Confirm });
        using var patience = new CancellationTokenSource();
        var questions = new Inbox<CancellationToken>();
        var agent = new PairingAgent
        {
            ConfirmCode = (_, _, token) =>
            {
                questions.Add(token);
                return new TaskCompletionSource<bool>().Task;
            },
        };
        Task pairing = device.PairAsync(agent, patience.Token);
        CancellationToken question = await questions.NextAsync();

        await patience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(pairing.Guarded);
        Assert.True(question.IsCancellationRequested);
        Assert.DoesNotContain(await Central.GetDevicesAsync(), known => known.IsPaired);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AnAgentThatComesAfterTheLinkIsAskedAndTheConnectionGoesOn(bool isRegistered)
    {
        BluetoothDevice device = await FindWithAgentAsync(
            new() { ConfirmCode = Confirm, AllowPairing = (_, _) => Task.FromResult(true) },
            GattSecurity.Authenticated
        );
        await using GattConnection connection = await device.ConnectAsync().Guarded();
        GattCharacteristic secret = await connection.GetCharacteristicAsync(FirstId);
        await using GattNotifications news = await (await connection.GetCharacteristicAsync(SecondId)).SubscribeAsync().Guarded();
        var agent = new PairingAgent { ConfirmCode = Confirm };
        if (isRegistered)
        {
            OwnAsync(await new BluetoothClient(Bus).RegisterAgentAsync(agent));
        }

        await device.PairAsync(isRegistered ? null : agent).Guarded();

        // A registered agent is the default for both radios, and BlueZ 5.82 then asks it once.
        Assert.InRange(_codes.Count, isRegistered ? 1 : 2, 2);
        Assert.Equal([42], await secret.ReadAsync().Guarded());
        await _open.WaitForSubscriberAsync().Guarded();
        _open.Notify([7]);
        Assert.Equal([7], await news.ReadAsync().Guarded());
        await connection.DisposeAsync();
        Assert.False((await device.GetInfoAsync()).IsConnected);
    }

    [Fact]
    public async Task ARefusalOnAnExistingLinkEndsItsConnection()
    {
        BluetoothDevice device = await FindWithAgentAsync(new() { ConfirmCode = Confirm, AllowPairing = (_, _) => Task.FromResult(true) });
        await using GattConnection connection = await device.ConnectAsync().Guarded();

        await Assert.ThrowsAsync<BluetoothException>(device.PairAsync(new() { ConfirmCode = (_, _, _) => Task.FromResult(false) }).Guarded);

        Assert.NotNull(await connection.Closed.Guarded());
        Assert.DoesNotContain(await Central.GetDevicesAsync(), known => known.IsPaired);
    }

    [Fact]
    public async Task APairingHasItsOwnAgentBesideTheDefaultOne()
    {
        var asked = new Inbox<string>();
        BluetoothRegistration standing = OwnAsync(
            await new BluetoothClient(Bus).RegisterAgentAsync(new() { ShowCode = (_, code) => asked.Add(code) })
        );
        BluetoothDevice device = await FindWithAgentAsync(new() { ConfirmCode = Confirm });

        await device.PairAsync(new() { ConfirmCode = Confirm }).Guarded();

        Assert.Equal(await _codes.NextAsync(), await _codes.NextAsync());
        Assert.Equal(0, asked.Count);

        await FailsAsync(BluetoothError.AlreadyExists, new BluetoothClient(Bus).RegisterAgentAsync(new()));
        Assert.False(standing.Closed.IsCompleted);
        await standing.DisposeAsync();
        await (await new BluetoothClient(Bus).RegisterAgentAsync(new())).DisposeAsync();
    }

    [Fact]
    public async Task ADeviceThatHasForgottenThePairingIsNamedAsSuch()
    {
        BluetoothDevice device = await FindWithAgentAsync(new() { ConfirmCode = Confirm });
        await device.PairAsync(new() { ConfirmCode = Confirm }).Guarded();
        await device.DisconnectAsync().Guarded();
        await Assert.Single(await Peripheral.GetDevicesAsync()).Device.ForgetAsync();

        BluetoothException error = await Assert.ThrowsAsync<BluetoothException>(() => device.ConnectAsync().Guarded());

        Assert.True(error.Cause == BluetoothCause.PairingForgotten, $"{error}");
        await device.ForgetAsync();
        await (await FindAsync()).PairAsync(new() { ConfirmCode = Confirm }).Guarded();
    }

    [Fact]
    public async Task AConnectionHasOneAgentAtATime()
    {
        var bluetooth = new BluetoothClient(Bus);
        BluetoothRegistration first = await bluetooth.RegisterAgentAsync(new());

        await FailsAsync(BluetoothError.AlreadyExists, bluetooth.RegisterAgentAsync(new()));

        Assert.False(first.Closed.IsCompleted);
        await first.DisposeAsync();
        await (await bluetooth.RegisterAgentAsync(new())).DisposeAsync();
    }

    private Task<bool> Confirm(BluetoothDevice device, string code, CancellationToken cancellationToken)
    {
        _codes.Add(code);
        return Task.FromResult(true);
    }

    private async Task<BluetoothDevice> FindWithAgentAsync(PairingAgent agent, GattSecurity security = GattSecurity.None)
    {
        OwnAsync(await new BluetoothClient(Peripheral.Proxy.Connection).RegisterAgentAsync(agent));
        await ServeAsync(
            new LocalCharacteristic(FirstId)
            {
                Value = [42],
                CanNotify = true,
                Security = security,
            },
            _open
        );
        await AdvertiseAsync();
        return await FindAsync();
    }
}
