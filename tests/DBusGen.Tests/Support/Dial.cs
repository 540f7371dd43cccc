using System.ComponentModel;

namespace DBusGen.Tests.Support;

/// <summary>A property of each type of a fixed size, and one of any length.</summary>
[DBusInterface(Dial.Name)]
internal interface IDial
{
    bool IsOn { get; set; }

    byte Step { get; set; }

    short Offset { get; set; }

    ushort Port { get; set; }

    int Level { get; set; }

    uint Turns { get; set; }

    long Drift { get; set; }

    ulong Total { get; set; }

    double Ratio { get; set; }

    string Label { get; set; }
}

internal sealed class Dial : IDial, INotifyPropertyChanged
{
    public const string Name = "org.example.Dial";

    private static readonly PropertyChangedEventArgs LevelChanged = new(nameof(Level));

    public event PropertyChangedEventHandler? PropertyChanged;

    public bool IsOn { get; set; }

    public byte Step { get; set; }

    public short Offset { get; set; }

    public ushort Port { get; set; }

    public int Level { get; set; }

    public uint Turns { get; set; }

    public long Drift { get; set; }

    public ulong Total { get; set; }

    public double Ratio { get; set; }

    public string Label { get; set; } = "";

    public static object[] ValuesOf(IDial dial) =>
        [dial.IsOn, dial.Step, dial.Offset, dial.Port, dial.Level, dial.Turns, dial.Drift, dial.Total, dial.Ratio, dial.Label];

    public void RaiseLevel()
    {
        Level++;
        PropertyChanged?.Invoke(this, LevelChanged);
    }

    /// <summary>Gives every property a value that uses its first and last bytes, and announces them together.</summary>
    public void TurnAll(byte by)
    {
        IsOn = !IsOn;
        Step = (byte)(byte.MaxValue - by);
        Offset = (short)(short.MinValue + by);
        Port = (ushort)(ushort.MaxValue - by);
        Level = int.MinValue + by;
        Turns = uint.MaxValue - by;
        Drift = long.MinValue + by;
        Total = ulong.MaxValue - by;
        Ratio = -by / 3.0;
        Label = new string('x', by);
        PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(null));
    }
}
