using System.ComponentModel;

namespace DBusGen.Interop.Tests.Tools;

[DBusInterface(Thermostat.Name)]
internal interface IThermostat
{
    event Action<string> Alarm;

    double Target { get; set; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Model { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Invalidates)]
    string[] Rooms { get; set; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    uint Uptime { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    uint Pin { set; }

    Task<(double Before, double After)> AdjustAsync(double step);

    Task<string> DescribeAsync(Dictionary<string, int> levels, ObjectPath where, Variant extra);

    [DBusNoReply]
    Task RaiseAsync(string reason);

    Task CrashAsync();
}

internal sealed class Thermostat : IThermostat, INotifyPropertyChanged
{
    public const string Name = "org.example.Thermostat";
    public const string Root = "/org/example";
    public const string Path = $"{Root}/Thermostat";

    public event Action<string>? Alarm;

    public event PropertyChangedEventHandler? PropertyChanged;

    public double Target
    {
        get;
        set
        {
            field = value <= 30 ? value : throw new BrokenException("Too hot.");
            PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Target)));
        }
    } = 20;

    public string Model => "T1";

    public string[] Rooms { get; set; } = ["hall"];

    public uint Uptime => 7;

    public uint Pin { get; set; }

    public static async Task<Thermostat> ServeAsync(DBusConnection connection)
    {
        var thermostat = new Thermostat();
        connection.Export(Path, new ThermostatStub(thermostat));
        await connection.RequestNameAsync(Name);
        return thermostat;
    }

    public Task<(double Before, double After)> AdjustAsync(double step) => Task.FromResult((Target, Target += step));

    public Task<string> DescribeAsync(Dictionary<string, int> levels, ObjectPath where, Variant extra) =>
        Task.FromResult($"{string.Join(' ', levels.Select(level => $"{level.Key}={level.Value}"))} {where} {extra.Signature}:{extra}");

    public Task RaiseAsync(string reason)
    {
        Alarm?.Invoke(reason);
        return Task.CompletedTask;
    }

    public Task CrashAsync() => throw new InvalidOperationException("A secret.");
}
