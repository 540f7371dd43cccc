using DBusGen.Fakes;
using DBusGen.Introspection;
using DBusGen.Testing;

namespace DBusGen.SystemTests.Bluetooth;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class FakeIntrospectionTests : RadioTest
{
    [Fact]
    public async Task BlueZHasEveryMemberThatTheFakeHas()
    {
        GattConnection real = await ConnectToAsync(new LocalCharacteristic(FirstId) { CanNotify = true });
        InMemoryBus bus = OwnAsync(new InMemoryBus());
        FakeBlueZ bluez = OwnAsync(await FakeBlueZ.StartAsync(bus.Address));
        bluez.AddAdapter();
        var advertisement = new Advertisement
        {
            Name = "Fake",
            Appearance = 1,
            IncludesTxPower = true,
            ManufacturerData = { [1] = [1] },
            ServiceData = { [0x180F] = [1] },
        };
        bluez.AddDevice("C0:00:00:00:00:01", advertisement, new FakeCharacteristic(ServiceId, FirstId, GattAbilities.Notify));
        BluetoothAdapter adapter = await new BluetoothClient(await bus.ConnectAsync()).GetAdapterAsync();

        // Some properties exist only during a scan.
        DeviceInfo heard = await Read(adapter.ScanAsync()).NextAsync();
        GattConnection fake = OwnAsync(await heard.Device.ConnectAsync());

        IntrospectionInterface[] theirs = await IntrospectAllAsync(real.Device.Proxy.Connection);
        IntrospectionInterface[] ours = await IntrospectAllAsync(fake.Device.Proxy.Connection);
        Assert.Equal(8, ours.DistinctBy(found => found.Name).Count());
        Assert.DoesNotContain(ours.SelectMany(found => Declarations.FindMisfits(found, theirs)), misfit =>
            HasPowerState || !misfit.Contains("PowerState")
        );
    }

    private static async Task<IntrospectionInterface[]> IntrospectAllAsync(DBusConnection bus)
    {
        using DBusObjectView objects = await DBusObjectView.CreateAsync(bus, "org.bluez", "/");
        var found = await Task.WhenAll(objects.GetPaths().Select(path => Declarations.IntrospectAsync(bus, "org.bluez", path)));
        return [.. found.SelectMany(interfaces => interfaces)];
    }
}
