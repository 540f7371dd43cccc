namespace DBusGen.Packages.Tests;

/// <summary>What every fake has in common.</summary>
public sealed class FakeServiceTests
{
    [Fact]
    public async Task AFakeComesBackOnADaemonThatWasRestarted()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync();
        await using FakeSystemd fake = await FakeSystemd.StartAsync(bus.Address);
        fake.AddUnit("site", UnitActiveState.Active);

        await bus.RestartAsync();
        await fake.RestartAsync();

        Assert.Equal(UnitActiveState.Active, (await new SystemdManager(await bus.ConnectAsync()).GetStatusAsync("site")).ActiveState);
    }

    [Fact]
    public async Task WaitsOnBlueZEndWhenItIsDisposed()
    {
        await using var bus = new InMemoryBus();
        FakeBlueZ bluez = await FakeBlueZ.StartAsync(bus.Address);
        FakeAdapter adapter = bluez.AddAdapter();
        var level = new FakeCharacteristic(service: 0x180F, uuid: 0x2A19, GattAbilities.Write | GattAbilities.Notify);
        bluez.AddDevice("C0:00:00:00:00:01", new(), level);
        Task[] waits =
        [
            level.NextWriteAsync(),
            level.WaitForSubscriberAsync(),
            adapter.WaitForAdvertisementAsync(),
            adapter.ConnectCentralAsync(),
        ];

        await bluez.DisposeAsync();

        await Assert.AllAsync(waits, wait => Assert.ThrowsAsync<ObjectDisposedException>(() => wait.Guarded()));
    }
}
