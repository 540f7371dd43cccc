using DBusGen.Bluetooth.Protocol;

namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>What BlueZ itself sends, in which order, and what it keeps. The package relies on these, so the fake must do the same.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class TrafficTests : RadioTest
{
    private ObjectPath Adapter => Central.Proxy.Path;

    private ObjectPath Device => Adapter.Append($"dev_{Peripheral.Address.Replace(':', '_')}");

    [Fact]
    public async Task SignalsAndRepliesOfALinkComeInThisOrder()
    {
        var local = new LocalCharacteristic(FirstId) { Value = [1], CanNotify = true };
        await ServeAsync(local);
        await AdvertiseAsync();
        Transcript bluez = await ListenAsync();

        bluez.Begin("scan");
        await bluez.CallAsync(Adapter, "Adapter1.StartDiscovery");
        await bluez.WaitForAsync("device added");
        await bluez.CallAsync(Adapter, "Adapter1.StopDiscovery");
        await bluez.WaitForAsync("Discovering = False");
        bluez.Begin("connect");
        await bluez.CallAsync(Device, "Device1.Connect");
        await bluez.WaitForAsync("ServicesResolved = True");
        await bluez.CallAsync(Device, "Device1.Connect");
        bluez.Begin("read and subscribe");
        ObjectPath characteristic = bluez.Characteristics[FirstId];
        await bluez.CallAsync(characteristic, "GattCharacteristic1.ReadValue", Transcript.NoOptions);
        await bluez.CallAsync(characteristic, "GattCharacteristic1.StopNotify");
        await bluez.CallAsync(characteristic, "GattCharacteristic1.StartNotify");
        await local.WaitForSubscriberAsync().Guarded();
        local.Notify([2]);
        await bluez.WaitForAsync("Value = 02");
        await bluez.CallAsync(characteristic, "GattCharacteristic1.StartNotify");
        bluez.Begin("disconnect");
        await bluez.CallAsync(Device, "Device1.Disconnect");
        await bluez.WaitForAsync("Connected = False");
        await bluez.CallAsync(characteristic, "GattCharacteristic1.ReadValue", Transcript.NoOptions);
        await bluez.CallAsync(Device, "Device1.Disconnect");
        bluez.Begin("forget");
        await bluez.CallAsync(Adapter, "Adapter1.RemoveDevice", Device);
        await bluez.CallAsync(Adapter, "Adapter1.RemoveDevice", Device);

        // BlueZ leaves this signal out if its socket connects before the kernel announces the link. The package does not wait for it.
        bluez.IgnoreLine("Connected = True");
        bluez.AllowOlder("Disconnect: done\nConnected = False", "Connected = False\nDisconnect: done");
        bluez.Expect(
            """
            # scan
            StartDiscovery: done
            Discovering = True
            device added
            StopDiscovery: done
            RSSI invalidated
            Discovering = False
            # connect
            Connect: done
            attributes added
            ServicesResolved = True
            Connect: done
            # read and subscribe
            Value = 01
            ReadValue: done
            StopNotify: Failed, No notify session started
            Notifying = True
            StartNotify: done
            Value = 02
            StartNotify: done
            # disconnect
            ServicesResolved = False
            Connected = False
            Disconnect: done
            ReadValue: Failed, Not connected
            Disconnect: done
            # forget
            attributes removed
            device removed
            RemoveDevice: done
            RemoveDevice: DoesNotExist, Does Not Exist
            """
        );
    }

    [Fact]
    public async Task RefusalsHaveTheseNames()
    {
        OwnAsync(await new BluetoothClient(Peripheral.Proxy.Connection).RegisterAgentAsync(new()));
        await AdvertiseAsync();
        await FindAsync();
        await Eventually.HoldsAsync(async () => await Central.Proxy.Properties.Discovering.GetAsync() ? "It still scans." : null);
        Transcript bluez = await ListenAsync();

        bluez.Begin("misuse");
        await bluez.CallAsync(Adapter, "Adapter1.StopDiscovery");
        await bluez.CallAsync(Device, "Device1.CancelPairing");
        await bluez.CallAsync(Device, "Properties.Get", "org.bluez.Device1", "RSSI");
        await bluez.CallAsync(Device, "Properties.GetAll", "org.bluez.Adapter1");
        await bluez.CallAsync(Device, "Properties.Set", "org.bluez.Device1", "Paired", Variant.CreateVariant(true));
        await bluez.CallAsync(Adapter.Append("dev_00"), "Device1.Connect");
        await bluez.CallAsync("/org/bluez", "AgentManager1.UnregisterAgent", new ObjectPath("/none"));
        await bluez.CallAsync(Adapter, "GattManager1.UnregisterApplication", new ObjectPath("/none"));
        bluez.Begin("the other side refuses to pair");
        await bluez.CallAsync(Device, "Device1.Pair");
        await bluez.WaitForAsync("Connected = False");

        // How far the services get before the refusal is a race.
        bluez.Ignore("attributes", "ServicesResolved");
        bluez.Expect(
            """
            # misuse
            StopDiscovery: Failed, No discovery started
            CancelPairing: DoesNotExist, Does Not Exist
            Get: InvalidArgs, No such property 'RSSI'
            GetAll: InvalidArgs, No such interface 'org.bluez.Adapter1'
            Set: PropertyReadOnly, Property 'Paired' is not writable
            Connect: UnknownObject, Method "Connect" with signature "" on interface "org.bluez.Device1" doesn't exist
            UnregisterAgent: DoesNotExist, Does Not Exist
            UnregisterApplication: DoesNotExist, Does Not Exist
            # the other side refuses to pair
            Connected = True
            Pair: AuthenticationFailed, Authentication Failed
            Connected = False
            """
        );
    }

    [Fact]
    public async Task AnAttemptToConnectWaitsAndEndsInThisWay()
    {
        BluetoothRegistration advertising = await AdvertiseAsync();
        await FindAsync();
        await advertising.DisposeAsync();
        await Eventually.HoldsAsync(async () => await Central.Proxy.Properties.Discovering.GetAsync() ? "It still scans." : null);

        // BlueZ 5.82 would otherwise forget it with the failed attempt.
        await new DeviceProxy(Bus, "org.bluez", Device).Properties.Trusted.SetAsync(true);
        Transcript bluez = await ListenAsync();
        bluez.AllowOlder("Failed, Operation already in progress", "InProgress, In Progress");

        bluez.Begin("out of reach");
        bluez.Send(Device, "Device1.Connect");
        bluez.Send(Device, "Device1.Connect");
        await bluez.CallAsync(Device, "Device1.Disconnect");
        bluez.Begin("off");

        // BlueZ answers Disconnect before the radio has ended the attempt, and until then the kernel will not turn it off.
        do
        {
            await bluez.CallAsync(Adapter, "Properties.Set", "org.bluez.Adapter1", "Powered", Variant.CreateVariant(false));
        } while (bluez.IgnoreLine("Set: Failed, Busy"));

        await bluez.WaitForAsync("Powered = False");
        await bluez.CallAsync(Adapter, "Adapter1.StartDiscovery");
        await bluez.CallAsync(Device, "Device1.Connect");
        await bluez.CallAsync(Device, "Device1.Pair");
        await bluez.CallAsync(Adapter, "Adapter1.RemoveDevice", Device);

        bluez.Expect(
            """
            # out of reach
            Connect: InProgress, In Progress
            Connect: Failed, br-connection-canceled
            Disconnect: done
            # off
            Set: done
            Powered = False
            Discovering = False
            StartDiscovery: NotReady, Resource Not Ready
            Connect: Failed, Input/output error
            Pair: AuthenticationFailed, Authentication Failed
            RemoveDevice: NotReady, Resource Not Ready
            """
        );
    }

    [Fact]
    public async Task AProgramsScanSubscriptionAndRegistrationsEndWhenItLeaves()
    {
        var local = new LocalCharacteristic(FirstId) { CanNotify = true };
        GattConnection connection = await ConnectToAsync(local);
        ObjectPath characteristic = (await connection.GetCharacteristicAsync(FirstId)).Proxy.Path;
        Transcript leaving = await ListenAsync();
        leaving.Begin("start");
        await leaving.CallAsync(characteristic, "GattCharacteristic1.StartNotify");
        await leaving.CallAsync(Adapter, "Adapter1.StartDiscovery");
        await local.WaitForSubscriberAsync().Guarded();
        await Eventually.HoldsAsync(async () => await Central.Proxy.Properties.Discovering.GetAsync() ? null : "It does not scan.");

        await leaving.DisposeAsync();

        await Eventually.HoldsAsync(() => Task.FromResult(local.HasSubscribers ? "It is still subscribed." : null));
        await Eventually.HoldsAsync(async () => await Central.Proxy.Properties.Discovering.GetAsync() ? "It still scans." : null);

        await Peripheral.Proxy.Connection.DisposeAsync();

        var advertising = new AdvertisingManagerProxy(Bus, "org.bluez", Peripheral.Proxy.Path);
        await Eventually.HoldsAsync(async () => await advertising.Properties.ActiveInstances.GetAsync() > 0 ? "It advertises." : null);
        await Eventually.HoldsAsync(async () =>
            (await connection.GetServicesAsync()).Any(service => service.Uuid == ServiceId) ? "It is still served." : null
        );
    }

    [Fact]
    public async Task ACrashAnnouncesNothingAndAPairingOutlastsIt()
    {
        var allowing = new PairingAgent { AllowPairing = (_, _) => Task.FromResult(true) };
        OwnAsync(await new BluetoothClient(Peripheral.Proxy.Connection).RegisterAgentAsync(allowing));
        GattConnection connection = await ConnectToAsync(new LocalCharacteristic(FirstId) { Value = [1] });
        string servedName = await Peripheral.Proxy.Properties.DisplayName.GetAsync();
        Transcript bluez = await ListenAsync();

        bluez.Begin("pair");
        await bluez.CallAsync(Device, "Device1.Pair");
        await bluez.WaitForAsync("Paired = True");
        bluez.Begin("crash");
        await KillBluetoothdAsync();
        await bluez.WaitForAsync("BlueZ left");
        await connection.Closed.Guarded();
        var adapters = Read(new BluetoothClient(Bus).WatchAdaptersAsync());
        await StartBluetoothdAsync();
        await adapters.NextAsync(all => all.Count == 2);

        DeviceInfo known = Assert.Single(await Central.GetDevicesAsync());
        Assert.Equal((servedName, true, null), (known.Name, known.IsPaired, known.Rssi));
        Assert.Contains(ServiceId, known.Services);
        bluez.Expect(
            """
            # pair
            Paired = True
            Pair: done
            # crash
            BlueZ left
            """
        );
    }

    [Fact]
    public async Task AnAdvertisementHoldsThirtyOneBytesAndAName()
    {
        var tooLong = await FailsAsync(BluetoothError.InvalidLength, AdvertiseAsync(new() { ManufacturerData = { [1] = new byte[25] } }));
        Assert.Contains("takes 32 bytes", tooLong.Message);
        await AdvertiseAsync(new() { Name = new string('n', 40), ManufacturerData = { [1] = new byte[24] } });
        Assert.Contains("cut to its first 29 bytes", (await Reported.NextAsync()).Message);

        DeviceInfo heard = await Read(Central.ScanAsync(new() { NamePrefix = "n" })).NextAsync();

        Assert.Equal(29, heard.Name!.Length);
    }

    private async Task<Transcript> ListenAsync()
    {
        Transcript transcript = OwnAsync(new Transcript(await ConnectAsync(), Adapter));
        await transcript.ListenAsync();
        return transcript;
    }
}
