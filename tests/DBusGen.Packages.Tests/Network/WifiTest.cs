namespace DBusGen.SystemTests.Network;

/// <summary>The half for the fake.</summary>
public abstract partial class WifiTest : MemoryTest
{
    private FakeWifiNetwork _barren = null!;

    protected FakeNetworkManager Fake { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        Fake = OwnAsync(await FakeNetworkManager.StartAsync(Memory.Address, FakeOptions));
        Fake.AddWifiDevice();
        Fake.AddNetwork("HomeNet", Password);
        Fake.AddNetwork("HomeNet", Password).Strength = 20;
        Fake.AddNetwork("Modern", Password, WifiSecurity.Wpa3);
        Fake.AddNetwork("Cafe");
        Fake.AddNetwork("Attic", Password).IsHidden = true;
        Fake.AddNetwork(Latin);
        _barren = Fake.AddNetwork("Barren");
        _barren.GivesAddresses = false;
        await base.InitializeAsync();
        Wifi = await Network.GetWifiAsync();
    }

    protected static Task ReviveAccessPointAsync() => Task.CompletedTask;

    protected Task StopDaemonAsync() => Fake.StopAsync();

    protected Task StartDaemonAsync() => Fake.RestartAsync();

    protected void SlowDownBarren() => _barren.Answers = false;

    protected void LetTimePass(TimeSpan time) => Clock.Advance(time);
}
