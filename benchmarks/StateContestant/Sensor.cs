using System.ComponentModel;

namespace Benchmarks;

[DBusInterface("org.example.Sensor")]
internal interface ISensor
{
    string Text1 { get; }

    uint Level1 { get; }

    bool Flag1 { get; }

    string[] Tags1 { get; }

    string Text2 { get; }

    uint Level2 { get; }

    bool Flag2 { get; }

    string[] Tags2 { get; }

    string Text3 { get; }

    uint Level3 { get; }

    bool Flag3 { get; }

    string[] Tags3 { get; }
}

internal sealed class Sensor : ISensor, INotifyPropertyChanged
{
    private static readonly PropertyChangedEventArgs LevelChanged = new(nameof(Level1));

    public event PropertyChangedEventHandler? PropertyChanged;

    public string Text1 => "some text";

    public uint Level1 { get; private set; } = 1;

    public bool Flag1 => true;

    public string[] Tags1 { get; } = ["first", "second"];

    public string Text2 => Text1;

    public uint Level2 => Level1;

    public bool Flag2 => Flag1;

    public string[] Tags2 => Tags1;

    public string Text3 => Text1;

    public uint Level3 => Level1;

    public bool Flag3 => Flag1;

    public string[] Tags3 => Tags1;

    public void Step()
    {
        Level1++;
        PropertyChanged?.Invoke(this, LevelChanged);
    }
}
