namespace DBusGen.SystemSuites.Bluetooth;

/// <summary>The half for the fake.</summary>
public abstract partial class RadioTest : Packages.Tests.Bluetooth.FakeBlueZTest
{
    protected static bool HasPowerState => true;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        BlueZ.AddAdapter();
        await OpenAdaptersAsync();
    }

    protected Task KillBluetoothdAsync() => BlueZ.StopAsync();

    protected Task StopBluetoothdAsync() => BlueZ.StopAsync();

    protected Task StartBluetoothdAsync() => BlueZ.RestartAsync();

    /// <summary>Adds a radio, and gives what unplugs it.</summary>
    protected Task<Action> PlugInAsync() => Task.FromResult<Action>(BlueZ.AddAdapter().Remove);

    protected Task BlockCentralAsync() => Task.Run(() => Radio.IsBlocked = true);
}
