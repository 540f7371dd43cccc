using System.ComponentModel;

namespace DBusGen.Simulation;

[DBusInterface("org.example.Gauge")]
internal interface IGauge
{
    event Action<int> Ticked;

    int Value { get; }

    /// <summary>The same number, which a watch has to fetch.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.Invalidates)]
    int Fetched { get; }

    Task<int> EchoAsync(int number);
}

internal sealed class Gauge(int value) : IGauge, INotifyPropertyChanged
{
    public event Action<int>? Ticked;

    public event PropertyChangedEventHandler? PropertyChanged;

    public int Value { get; private set; } = value;

    public int Fetched => Value;

    public Task<int> EchoAsync(int number) => Task.FromResult(number);

    public void Set(int number)
    {
        Value = number;
        PropertyChanged?.Invoke(this, new DBusPropertiesChangedEventArgs(nameof(Value), nameof(Fetched)));
        Ticked?.Invoke(number);
    }
}
