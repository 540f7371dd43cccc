namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>The two loops, and the errors that a log must explain.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class UnattendedTests : RadioTest
{
    private readonly Inbox<string> _news = new();

    [Fact]
    public async Task BothLoopsGoOnThroughALostLinkAnAdapterThatWasOffAndARestart()
    {
        using var stopping = new CancellationTokenSource();
        var level = new LocalCharacteristic(FirstId) { CanNotify = true };
        var subscribed = new Inbox<BluetoothDevice>();
        var values = new Inbox<byte>();
        Task serving = new BluetoothClient(Peripheral.Proxy.Connection).KeepServingAsync(
            [new LocalService(ServiceId, level)],
            new() { Services = [ServiceId] },
            new()
            {
                Adapter = Peripheral.Address,
                TurnsAdapterOn = true,
                Agent = new(),
            },
            stopping.Token
        );
        Task reading = new BluetoothClient(Bus).KeepConnectedAsync(
            new() { Services = [ServiceId] },
            ReadAsync,
            new() { Adapter = Central.Address, OnInterrupted = error => _news.Add(error.Message) },
            stopping.Token
        );

        Func<BluetoothDevice, Task>[] troubles =
        [
            device => device.DisconnectAsync(),
            _ => Peripheral.SetPoweredAsync(false),
            _ => StartBluetoothdAsync(),
            _ => stopping.CancelAsync(),
        ];
        for (byte round = 0; round < troubles.Length; round++)
        {
            Task<BluetoothDevice> next = subscribed.NextAsync();
            await await Task.WhenAny(next, serving, reading);
            await level.WaitForSubscriberAsync().Guarded();
            level.Notify([round]);
            Assert.Equal(round, await values.NextAsync());
            await troubles[round](await next);
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(serving.Guarded);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(reading.Guarded);
        Assert.InRange(_news.Count, 3, 30);

        async Task ReadAsync(GattConnection connection, CancellationToken cancellationToken)
        {
            await using GattNotifications notifications = await (
                await connection.GetCharacteristicAsync(FirstId, null, cancellationToken)
            ).SubscribeAsync(cancellationToken);
            subscribed.Add(connection.Device);
            await foreach (byte[] value in notifications.WithCancellation(cancellationToken))
            {
                values.Add(value[0]);
            }
        }
    }

    [Fact]
    public async Task APeripheralMovesToAnAdapterThatIsPluggedInAgain()
    {
        using var stopping = new CancellationTokenSource();
        await Task.WhenAll(Central.SetPoweredAsync(false), Peripheral.SetPoweredAsync(false));
        var options = new BluetoothLoopOptions
        {
            OnStarted = _ => _news.Add("started"),
            OnInterrupted = error => _news.Add($"{error.Error}"),
        };
        Task serving = new BluetoothClient(Bus).KeepServingAsync([], new() { Name = "Beacon" }, options, stopping.Token);

        for (int round = 0; round < 2; round++)
        {
            await _news.NextAsync(news => news == "NotReady");
            Action unplug = await PlugInAsync();
            await _news.NextAsync(news => news == "started");
            unplug();
            await Read(new BluetoothClient(Bus).WatchAdaptersAsync()).NextAsync(all => all.Count == 2);
        }

        await stopping.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(serving.Guarded);
    }

    [Fact]
    public async Task ALoopEndsWithWhatNoLaterAttemptCouldMend()
    {
        var bluetooth = new BluetoothClient(Bus);
        await FailsAsync(BluetoothError.InvalidLength, bluetooth.KeepServingAsync([], new() { Services = [ServiceId, FirstId] }));

        await ServeAsync(new LocalCharacteristic(FirstId) { Value = [1] });
        await AdvertiseAsync();
        var filter = new ScanFilter { Address = Peripheral.Address };
        await Assert.ThrowsAsync<IOException>(bluetooth.KeepConnectedAsync(filter, (_, _) => throw new IOException()).Guarded);
        await bluetooth.KeepConnectedAsync(filter, (_, _) => Task.CompletedTask).Guarded();
        Assert.DoesNotContain(await Central.GetDevicesAsync(), known => known.IsConnected);
    }

    [Fact]
    public async Task AnAdapterThatIsOffOrBlockedIsNamed()
    {
        await AdvertiseAsync();
        BluetoothDevice device = await FindAsync();
        await (await device.ConnectAsync().Guarded()).DisposeAsync();
        await Central.SetPoweredAsync(false);

        Func<Task>[] attempts = [() => device.ConnectAsync(), () => device.PairAsync(new()), () => Central.FindDeviceAsync(new())];
        foreach (Func<Task> attempt in attempts)
        {
            Assert.Contains("the adapter is off", (await FailsAsync(BluetoothError.NotReady, attempt())).Message);
        }

        await BlockCentralAsync();
        foreach (Func<Task> attempt in attempts.Prepend(() => Central.SetPoweredAsync(true)).Take(HasPowerState ? 4 : 1))
        {
            Assert.Equal(BluetoothCause.Blocked, (await FailsAsync(BluetoothError.NotReady, attempt())).Cause);
        }
    }
}
