using DBusGen;
using DBusGen.Bluetooth.Protocol;
using DBusGen.Polkit.Protocol;
using DBusGen.Systemd.Protocol;

[assembly: DBusBindings(typeof(IAdapter), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IAdvertisingManager), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IAgentManager), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IBattery), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IDevice), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IGattCharacteristic), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IGattDescriptor), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IGattManager), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedAdapter), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedCharacteristic), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedDescriptor), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedDevice), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedLink), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedService), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IListedValue), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IUnitControl), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IServiceRun), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ITimerUnit), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IPowerChecks), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IRevocations), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(INotifySource), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IAuthority), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ILogin), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IManager), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IService), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISession), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IUnit), Generate = DBusGenerate.Stub)]

namespace DBusGen.SystemTests;

/// <summary>Compares each interface of the packages with the running daemon's introspection.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class DeclarationTests : RadioTest
{
    [Fact]
    public async Task SystemdLogindAndPolkitHaveWhatIsDeclared()
    {
        ManagerProxy manager = new SystemdManager(Bus).Proxy;
        ObjectPath unit = SystemdManager.GetUnitPath("bluetooth");
        LoginProxy login = new LoginManager(Bus).Proxy;
        ChildProgram shell = Own(ChildProgram.Start(BusAddress, "runuser", ["-l", "insider", "-c", "echo $XDG_SESSION_ID; exec cat"]));
        ObjectPath session = await login.GetSessionAsync(await shell.ReadLineAsync());

        await CompareAsync(manager, proxy => new ManagerStub(proxy));
        await CompareAsync(new UnitProxy(Bus, manager.Destination, unit), proxy => new UnitStub(proxy));
        await CompareAsync(new ServiceProxy(Bus, manager.Destination, unit), proxy => new ServiceStub(proxy));
        await CompareAsync(login, proxy => new LoginStub(proxy));
        await CompareAsync(new SessionProxy(Bus, login.Destination, session), proxy => new SessionStub(proxy));
        await CompareAsync(
            new AuthorityProxy(Bus, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority"),
            proxy => new AuthorityStub(proxy)
        );
        await CompareAsync(new UnitControlProxy(Bus, manager.Destination, manager.Path), proxy => new UnitControlStub(proxy));
        await CompareAsync(new ServiceRunProxy(Bus, manager.Destination, unit), proxy => new ServiceRunStub(proxy));
        await CompareAsync(
            new TimerUnitProxy(Bus, manager.Destination, SystemdManager.GetUnitPath("fstrim.timer")),
            proxy => new TimerUnitStub(proxy)
        );
        await CompareAsync(new PowerChecksProxy(Bus, login.Destination, login.Path), proxy => new PowerChecksStub(proxy));
        await CompareAsync(
            new RevocationsProxy(Bus, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority"),
            proxy => new RevocationsStub(proxy)
        );
        await shell.FinishAsync();
    }

    [Fact]
    public async Task BlueZHasWhatIsDeclared()
    {
        const string Name = "org.bluez";
        OwnAsync(await Peripheral.ServeAsync([new LocalService(0x180F, new LocalCharacteristic(0x2A19) { Value = [87] })]));
        GattConnection connection = await ConnectToAsync(new LocalCharacteristic(FirstId) { CanNotify = true });
        GattCharacteristicProxy characteristic = (await connection.GetCharacteristicAsync(FirstId)).Proxy;
        using DBusObjectView objects = await DBusObjectView.CreateAsync(Bus, Name, "/");
        var batteries = new Inbox<BatteryProxy>();
        using DBusSubscription watch = objects.Watch<BatteryProxy>(batteries.Add);

        await CompareAsync(Central.Proxy, proxy => new AdapterStub(proxy));
        await CompareAsync(new AdvertisingManagerProxy(Bus, Name, Central.Proxy.Path), proxy => new AdvertisingManagerStub(proxy));
        await CompareAsync(new GattManagerProxy(Bus, Name, Central.Proxy.Path), proxy => new GattManagerStub(proxy));
        await CompareAsync(new AgentManagerProxy(Bus, Name, "/org/bluez"), proxy => new AgentManagerStub(proxy));
        await CompareAsync(connection.Device.Proxy, proxy => new DeviceStub(proxy));
        await CompareAsync(characteristic, proxy => new GattCharacteristicStub(proxy));
        await CompareAsync(objects.GetProxies<GattDescriptorProxy>()[0], proxy => new GattDescriptorStub(proxy));
        await CompareAsync(await batteries.NextAsync(), proxy => new BatteryStub(proxy));

        if (HasPowerState)
        {
            await CompareAsync(objects.GetProxies<ListedAdapterProxy>()[0], proxy => new ListedAdapterStub(proxy));
        }

        await CompareAsync(new NotifySourceProxy(Bus, Name, characteristic.Path), proxy => new NotifySourceStub(proxy));
        await CompareAsync(objects.GetProxies<ListedCharacteristicProxy>()[0], proxy => new ListedCharacteristicStub(proxy));
        await CompareAsync(objects.GetProxies<ListedDescriptorProxy>()[0], proxy => new ListedDescriptorStub(proxy));
        await CompareAsync(objects.GetProxies<ListedDeviceProxy>()[0], proxy => new ListedDeviceStub(proxy));
        await CompareAsync(objects.GetProxies<ListedLinkProxy>()[0], proxy => new ListedLinkStub(proxy));
        await CompareAsync(objects.GetProxies<ListedServiceProxy>()[0], proxy => new ListedServiceStub(proxy));
        await CompareAsync(objects.GetProxies<ListedValueProxy>()[0], proxy => new ListedValueStub(proxy));
    }

    private async Task CompareAsync<TProxy>(TProxy proxy, Func<TProxy, DBusStubBase> describe)
        where TProxy : DBusProxyBase
    {
        var theirs = await Declarations.IntrospectAsync(Bus, proxy.Destination, proxy.Path);
        Assert.Empty(Declarations.FindMisfits(await Declarations.DescribeAsync(describe(proxy)), theirs));
    }
}
