using DBusGen.Bluetooth.Protocol;

namespace DBusGen.SystemSuites.Bluetooth;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class GattTests : RadioTest
{
    private readonly Inbox<byte[]> _written = new();

    [Fact]
    public async Task TheCentralSeesTheModelThatThePeripheralServes()
    {
        GattConnection connection = await ConnectToAsync(
            new(FirstId)
            {
                Value = [1],
                CanNotify = true,
                Descriptors = { [0x2901] = "Level"u8.ToArray() },
            },
            new(SecondId)
            {
                OnWrite = Record,
                CanWriteWithoutResponse = true,
                CanIndicate = true,
            }
        );

        GattService service = Assert.Single(await connection.GetServicesAsync(), service => service.Uuid == ServiceId);

        Assert.Equal([FirstId, SecondId], service.Characteristics.Select(found => found.Uuid));
        Assert.Equal(
            [GattAbilities.Read | GattAbilities.Notify, GattAbilities.Write | GattAbilities.WriteWithoutResponse | GattAbilities.Indicate],
            service.Characteristics.Select(found => found.Abilities)
        );
        GattDescriptor description = Assert.Single(service.Characteristics[0].Descriptors, found => found.Uuid == 0x2901);
        Assert.Equal("Level"u8.ToArray(), await description.ReadAsync());
        await FailsAsync(BluetoothError.NotPermitted, description.WriteAsync(new byte[1]));
        Assert.Equal(SecondId, (await connection.GetCharacteristicAsync("00002a3d-0000-1000-8000-00805f9b34fb", ServiceId)).Uuid);
        await FailsAsync(BluetoothError.DoesNotExist, connection.GetCharacteristicAsync(SecondId, service: 0x1800));
    }

    [Fact]
    public async Task AnIdThatOccursTwiceIsNotGuessed()
    {
        GattConnection connection = await ConnectToAsync(new(FirstId) { Value = [1] }, new(FirstId) { Value = [2] });

        Assert.Contains(
            "2 characteristics",
            (await FailsAsync(BluetoothError.InvalidArguments, connection.GetCharacteristicAsync(FirstId))).Message
        );
    }

    [Fact]
    public async Task ValuesOfEveryLengthGoBothWays()
    {
        byte[] value = [];
        var askers = new Inbox<string?>();
        GattConnection connection = await ConnectToAsync(
            new LocalCharacteristic(FirstId)
            {
                OnRead = request =>
                {
                    askers.Add(request.Device?.Address);
                    return Task.FromResult(value);
                },
                OnWrite = Record,
            }
        );
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);

        // As a peripheral, this BlueZ counts the two bytes of the handle towards the 512 of a write.
        foreach (int length in (int[])[0, 1, 20, 21, 300, 510])
        {
            value = [.. Enumerable.Range(length, length).Select(number => (byte)number)];
            Assert.Equal(value, await remote.ReadAsync());
            await remote.WriteAsync(value);
            Assert.Equal(value, await _written.NextAsync());
        }

        Assert.Equal(Enumerable.Repeat<string?>(Central.Address, 6), await askers.TakeAsync(askers.Count));
    }

    [Fact]
    public async Task RequestsThatAreStartedTogetherArriveInOrder()
    {
        GattConnection connection = await ConnectToAsync(
            new LocalCharacteristic(FirstId)
            {
                Value = [7],
                OnWrite = Record,
                CanWriteWithoutResponse = true,
            }
        );
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);

        // The one buffer is refilled at once, as a sender's loop would.
        byte[] buffer = new byte[1];
        List<Task> requests = [];
        for (int i = 0; i < 100; i++)
        {
            buffer[0] = (byte)i;
            requests.Add(i < 50 ? remote.WriteAsync(buffer) : remote.WriteWithoutResponseAsync(buffer));
            requests.Add(i % 10 == 0 ? remote.ReadAsync() : Task.CompletedTask);
        }

        await Task.WhenAll(requests).Guarded();
        Assert.Equal(Enumerable.Range(0, 100), (await _written.TakeAsync(100)).Select(value => (int)value[0]));
    }

    [Fact]
    public async Task ACancelledReadDoesNotUpsetTheNext()
    {
        var asked = new Inbox<TaskCompletionSource<byte[]>>();
        GattConnection connection = await ConnectToAsync(new LocalCharacteristic(FirstId) { OnRead = _ => Hold(asked) });
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);
        using var impatience = new CancellationTokenSource();
        Task first = remote.ReadAsync(impatience.Token);
        var firstAnswer = await asked.NextAsync();

        await impatience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(first.Guarded);
        Task<byte[]> second = remote.ReadAsync();
        firstAnswer.SetResult([1]);
        (await asked.NextAsync()).SetResult([2]);

        Assert.Equal([2], await second.Guarded());
    }

    [Fact]
    public async Task AHandlersErrorsArriveTyped()
    {
        Exception? next = null;
        GattConnection connection = await ConnectToAsync(new(FirstId) { OnWrite = (_, _) => throw next! }, new(SecondId) { Value = [1] });
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);
        GattCharacteristic readOnly = await connection.GetCharacteristicAsync(SecondId);

        foreach (
            BluetoothError error in (BluetoothError[])
                [
                    BluetoothError.NotPermitted,
                    BluetoothError.NotAuthorized,
                    BluetoothError.NotSupported,
                    BluetoothError.InvalidValueLength,
                    BluetoothError.InvalidOffset,
                ]
        )
        {
            next = new BluetoothException(error, "No.");
            await FailsAsync(error, remote.WriteAsync(new byte[1]));
        }

        next = BluetoothException.FromApplicationError(0x9A);
        Assert.Equal((byte)0x9A, (await FailsAsync(BluetoothError.Failed, remote.WriteAsync(new byte[1]))).AttError);
        next = new IOException("The disk is full.");
        await FailsAsync(BluetoothError.Failed, remote.WriteAsync(new byte[1]));
        Assert.Same(next, await Reported.NextAsync());

        await FailsAsync(BluetoothError.NotPermitted, remote.ReadAsync());
        await FailsAsync(BluetoothError.NotSupported, readOnly.WriteWithoutResponseAsync(new byte[1]));
        await FailsAsync(BluetoothError.NotSupported, readOnly.SubscribeAsync());
        await Assert.ThrowsAsync<ArgumentException>(() => remote.WriteAsync(new byte[513]));
        await Assert.ThrowsAsync<ArgumentException>(() => remote.WriteWithoutResponseAsync(new byte[remote.MaxPacketLength!.Value + 1]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AThousandValuesArriveInOrderAndEqualOnesAreNotMerged(bool asIndications)
    {
        var local = new LocalCharacteristic(FirstId) { CanNotify = !asIndications, CanIndicate = asIndications };
        GattConnection connection = await ConnectToAsync(local);
        byte[][] values = [.. Enumerable.Range(0, 1000).Select(number => BitConverter.GetBytes(number / 2))];
        Assert.False(local.Notify([0]));

        // It sends as soon as it can, so the first values may come before the central has had its answer.
        Task sending = Task.Run(async () =>
        {
            await local.WaitForSubscriberAsync();
            Assert.All(values, value => Assert.True(local.Notify(value)));
        });
        await using GattNotifications received = await (await connection.GetCharacteristicAsync(FirstId)).SubscribeAsync();

        Assert.Equal(values.Select(Convert.ToHexString), await received.Take(1000).Select(Convert.ToHexString).ToArrayAsync().Guarded());
        await sending;
    }

    [Fact]
    public async Task AHandlerCanAnswerAWriteWithSeveralNotifications()
    {
        var output = new LocalCharacteristic(FirstId) { CanNotify = true, Value = [0] };
        var input = new LocalCharacteristic(SecondId)
        {
            OnWrite = (bytes, _) =>
            {
                Array.ForEach(bytes, single => output.Notify([single]));
                return Task.CompletedTask;
            },
        };
        GattConnection connection = await ConnectToAsync(output, input);
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);
        await using GattNotifications received = await remote.SubscribeAsync();

        await (await connection.GetCharacteristicAsync(SecondId)).WriteAsync(new byte[] { 5, 5, 6 });

        Assert.Equal([5, 5, 6], await received.Take(3).Select(value => value[0]).ToArrayAsync().Guarded());
        Assert.Equal([6], await remote.ReadAsync());
    }

    [Fact]
    public async Task SubscriptionsAndLinksAreSharedUntilTheLastIsDisposed()
    {
        var local = new LocalCharacteristic(FirstId) { CanNotify = true };
        GattConnection first = await ConnectToAsync(local);
        GattConnection second = OwnAsync(await (await FindAsync()).ConnectAsync());
        GattCharacteristic ofFirst = await first.GetCharacteristicAsync(FirstId);
        GattNotifications leaving = await ofFirst.SubscribeAsync();
        GattNotifications staying = await (await second.GetCharacteristicAsync(FirstId)).SubscribeAsync();

        await first.DisposeAsync();
        await local.WaitForSubscriberAsync().Guarded();
        local.Notify([1]);

        Assert.Equal([1], await staying.ReadAsync().Guarded());
        Assert.Empty(await leaving.ToArrayAsync().Guarded());
        Assert.Null(await first.Closed);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => ofFirst.ReadAsync());

        await staying.DisposeAsync();
        await Eventually.HoldsAsync(() => Task.FromResult(local.HasSubscribers ? "It is still subscribed." : null));
        await second.DisposeAsync();
        Assert.False((await second.Device.GetInfoAsync()).IsConnected);
    }

    [Fact]
    public async Task ALinkThatAnotherProgramMadeIsLeftAlone()
    {
        GattConnection theirs = await ConnectToAsync(new LocalCharacteristic(FirstId) { Value = [1] });
        BluetoothAdapter adapter = await new BluetoothClient(await ConnectAsync()).GetAdapterAsync(Central.Name);
        BluetoothDevice device = await adapter.FindDeviceAsync(new() { Services = [ServiceId] }).Guarded();

        await (await device.ConnectAsync()).DisposeAsync();

        Assert.Equal([1], await (await theirs.GetCharacteristicAsync(FirstId)).ReadAsync());
    }

    [Theory]
    [InlineData(BluetoothError.NotConnected)]
    [InlineData(BluetoothError.ServiceUnavailable)]
    public async Task WhenTheDeviceOrBluetoothdGoesEverythingEndsAfterWhatHadArrived(BluetoothError cause)
    {
        var asked = new Inbox<TaskCompletionSource<byte[]>>();
        var local = new LocalCharacteristic(FirstId) { CanNotify = true };
        GattConnection connection = await ConnectToAsync(local, new(SecondId) { OnRead = _ => Hold(asked) });
        GattCharacteristic notifying = await connection.GetCharacteristicAsync(FirstId);
        GattNotifications unread = await notifying.SubscribeAsync();
        GattNotifications witness = await notifying.SubscribeAsync();
        await local.WaitForSubscriberAsync().Guarded();
        local.Notify([1]);
        await witness.ReadAsync().Guarded();
        GattCharacteristic slow = await connection.GetCharacteristicAsync(SecondId);
        Task[] reads = [slow.ReadAsync(), slow.ReadAsync()];
        await asked.NextAsync();

        await (
            cause == BluetoothError.NotConnected ? (await Peripheral.GetDevicesAsync())[0].Device.DisconnectAsync() : KillBluetoothdAsync()
        );

        Assert.Equal(cause, Assert.IsType<BluetoothException>(await connection.Closed.Guarded()).Error);
        Assert.Equal([1], await unread.ReadAsync());
        await FailsAsync(cause, unread.ReadAsync());
        await FailsAsync(cause, reads[0]);
        await FailsAsync(cause, reads[1]);
        await FailsAsync(cause, notifying.SubscribeAsync());
        await FailsAsync(cause, connection.GetServicesAsync());
    }

    [Fact]
    public async Task ADeviceCanBeConnectedAgainAndAgain()
    {
        var local = new LocalCharacteristic(FirstId) { CanNotify = true };
        await ServeAsync(local);

        for (byte round = 0; round < 3; round++)
        {
            await using BluetoothRegistration advertising = await AdvertiseAsync();
            await using GattConnection connection = await (await FindAsync()).ConnectAsync().Guarded();
            await using GattNotifications received = await (await connection.GetCharacteristicAsync(FirstId)).SubscribeAsync();
            await local.WaitForSubscriberAsync().Guarded();
            local.Notify([round]);
            Assert.Equal([round], await received.ReadAsync().Guarded());
        }
    }

    [Fact]
    public async Task CancellingGivesUpConnectingToADeviceThatHasGone()
    {
        await ServeAsync(new LocalCharacteristic(FirstId) { Value = [1] });
        BluetoothRegistration advertising = await AdvertiseAsync();
        BluetoothDevice device = await FindAsync();
        await advertising.DisposeAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => device.ConnectAsync(patience.Token).Guarded());

        // If BlueZ were still trying, this would be refused as in progress.
        await AdvertiseAsync();
        await using GattConnection connection = await (await FindAsync()).ConnectAsync().Guarded();
        Assert.Equal([1], await (await connection.GetCharacteristicAsync(FirstId)).ReadAsync());
    }

    [Fact]
    public async Task OnlyBluetoothdMayCallWhatThePeripheralExports()
    {
        await ServeAsync(new LocalCharacteristic(FirstId) { OnWrite = Record });
        DBusException error;
        int registration = 0;

        do
        {
            ObjectPath guess = $"/dbusgen/bluetooth/registration{++registration}/service0000/characteristic0000";
            var impostor = new GattCharacteristicProxy(Bus, Peripheral.Proxy.Connection.UniqueName, guess);
            error = await Assert.ThrowsAsync<DBusException>(() => impostor.WriteValueAsync(new byte[1], new Dictionary<string, Variant>()));
        } while (error.ErrorName == DBusErrors.UnknownObject && registration < 1000);

        Assert.Equal("Access to org.bluez.GattCharacteristic1.WriteValue is denied.", error.Message);
        Assert.Equal(0, _written.Count);
    }

    [Fact]
    public async Task ALinkThatHasEndedHasNoSayInLaterOnes()
    {
        var local = new LocalCharacteristic(FirstId) { CanNotify = true };
        await ServeAsync(local);
        BluetoothRegistration advertising = await AdvertiseAsync();
        GattConnection dead = await (await FindAsync()).ConnectAsync().Guarded();
        await (await dead.GetCharacteristicAsync(FirstId)).SubscribeAsync();
        await advertising.DisposeAsync();
        await (await Peripheral.GetDevicesAsync())[0].Device.DisconnectAsync();
        await dead.Closed.Guarded();

        await AdvertiseAsync();
        GattConnection next = await (await FindAsync()).ConnectAsync().Guarded();
        GattNotifications received = await (await next.GetCharacteristicAsync(FirstId)).SubscribeAsync();
        await local.WaitForSubscriberAsync().Guarded();
        await received.DisposeAsync();
        await Eventually.HoldsAsync(() => Task.FromResult(local.HasSubscribers ? "It is still subscribed." : null));
        await next.DisposeAsync();

        Assert.False((await next.Device.GetInfoAsync()).IsConnected);
    }

    [Fact]
    public async Task AWriteHandlerThatAwaitsFinishesBeforeTheNextBegins()
    {
        var gate = new TaskCompletionSource();
        var slow = new LocalCharacteristic(FirstId)
        {
            CanWriteWithoutResponse = true,
            OnWrite = async (value, request) =>
            {
                await (value[0] == 0 ? gate.Task : Task.CompletedTask);
                await Record(value, request);
            },
        };
        GattConnection connection = await ConnectToAsync(slow, new(SecondId) { Value = [1] });
        GattCharacteristic remote = await connection.GetCharacteristicAsync(FirstId);

        await remote.WriteWithoutResponseAsync(new byte[] { 0 });
        await remote.WriteWithoutResponseAsync(new byte[] { 1 });
        await (await connection.GetCharacteristicAsync(SecondId)).ReadAsync();
        gate.SetResult();

        Assert.Equal([0, 1], (await _written.TakeAsync(2)).Select(value => value[0]));
    }

    private static Task<byte[]> Hold(Inbox<TaskCompletionSource<byte[]>> asked)
    {
        var answer = new TaskCompletionSource<byte[]>();
        asked.Add(answer);
        return answer.Task;
    }

    private Task Record(byte[] value, GattRequest request)
    {
        _written.Add(value);
        return Task.CompletedTask;
    }
}
