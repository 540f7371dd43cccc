namespace DBusGen.Packages.Tests.Bluetooth;

/// <summary>A test of a program that has found a sensor, and whose connection goes by the test's clock.</summary>
public abstract class SensorTest : FakeBlueZTest
{
    protected const uint LevelId = 0x2A6E;
    protected const string Listing = "GetManagedObjects";

    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(5);

    protected FakeCharacteristic Level { get; } = new(0x181A, LevelId, GattAbilities.Read | GattAbilities.Notify) { Value = [1] };

    protected FakeDevice Sensor { get; private set; } = null!;

    protected DBusConnection App { get; private set; } = null!;

    protected BluetoothClient Client { get; private set; } = null!;

    protected BluetoothAdapter Adapter { get; private set; } = null!;

    protected BluetoothDevice Device { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        Sensor = BlueZ.AddDevice("C0:98:E5:00:12:AB", new() { Name = "Thermo" }, Level);
        App = await ConnectAsync(new() { TimeProvider = Clock, CallTimeout = CallTimeout });
        Client = new BluetoothClient(App);
        Adapter = await Client.GetAdapterAsync();
        Device = await Adapter.FindDeviceAsync(new()).Guarded();
    }

    protected async Task<GattConnection> OpenLinkAsync() => OwnAsync(await Device.ConnectAsync().Guarded());

    protected MessageTap Hold(string method) => Wire.Hold(message => message.Member == method);

    /// <summary>Waits until the tap has caught a call, and turns the clock past its timeout.</summary>
    protected async Task OutwaitAsync(MessageTap calls)
    {
        await calls.NextAsync().Guarded();
        Clock.Advance(CallTimeout);
    }
}
