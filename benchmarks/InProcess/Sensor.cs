using System.ComponentModel;

namespace InProcess;

[DBusInterface(Sensor.Name)]
internal interface ISensor
{
    event Action<int> Measured;

    int Value { get; }

    Task<int> AddAsync(int first, int second);
}

internal sealed class Sensor : ISensor, INotifyPropertyChanged
{
    public const string Name = "org.example.Sensor";

    public event Action<int>? Measured;

    public event PropertyChangedEventHandler? PropertyChanged;

    public int Value { get; private set; }

    /// <summary>Each measures every sum.</summary>
    public Sensor[] Dependents { get; init; } = [];

    public Task<int> AddAsync(int first, int second)
    {
        Array.ForEach(Dependents, dependent => dependent.Measure(first + second));
        return Task.FromResult(first + second);
    }

    public void Measure(int value)
    {
        Value = value;
        PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Value)));
        Measured?.Invoke(value);
    }
}
