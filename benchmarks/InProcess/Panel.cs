using System.ComponentModel;

namespace InProcess;

/// <summary>The base of the objects with 40 and 400 properties, whose source Panels.targets writes.</summary>
internal abstract class Panel(string[] names) : INotifyPropertyChanged
{
    public event PropertyChangedEventHandler? PropertyChanged;

    protected int Version { get; private set; }

    public void ChangeAll()
    {
        Version++;
        foreach (string name in names)
        {
            PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(name));
        }
    }
}
