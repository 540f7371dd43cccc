namespace DBusGen.Interop.Tests.Tools;

/// <summary>A generated service on a private dbus-daemon, for each test to drive with another program.</summary>
public abstract class ThermostatRig : IAsyncLifetime
{
    private protected const string Name = Thermostat.Name;
    private protected const string Path = Thermostat.Path;

    private protected PrivateBus Bus { get; private set; } = null!;

    private protected DBusConnection Service { get; private set; } = null!;

    private protected Thermostat Device { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Bus = await PrivateBus.StartAsync();
        Service = await Bus.ConnectAsync();
        Device = await Thermostat.ServeAsync(Service);
    }

    public async Task DisposeAsync() => await Bus.DisposeAsync();

    private protected async Task<string> RunAsync(string program, params string[] arguments) =>
        (await ChildProgram.RunAsync(Bus.Address, program, arguments)).TrimEnd();
}
