using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace DBusGen.Tests.Support;

[DBusInterface(Meter.Name)]
internal interface IMeter
{
    int Level { get; }

    string Text { get; }

    Variant Extra { get; }

    [DBusProperty(EmitsEveryValue = true)]
    byte[] Value { get; set; }

    [DBusProperty]
    Task SetLevelAsync(int level);

    [DBusProperty]
    Task<int> GetSlowAsync();

    /// <summary>Runs whatever the test has put in <see cref="Meter.OnRun"/>.</summary>
    Task RunAsync();
}

/// <summary>An object whose accessors a test can steer.</summary>
internal sealed class Meter : IMeter, INotifyPropertyChanged
{
    public const string Name = "org.example.Meter";
    public const string Path = "/meter";

    public event PropertyChangedEventHandler? PropertyChanged;

    public Func<Task> OnRun { get; set; } = () => Task.CompletedTask;

    public Func<Task<int>> OnGetSlow { get; set; } = () => Task.FromResult(1);

    public Func<int, Task> BeforeSetLevel { get; set; } = _ => Task.CompletedTask;

    public Action? AfterReadText { get; set; }

    /// <summary>Raises nothing.</summary>
    public int Level { get; set; }

    public string Text
    {
        get
        {
            string text = field;
            AfterReadText?.Invoke();
            return text;
        }
        set => Set(ref field, value);
    } = "text";

    public Variant Extra
    {
        get;
        set => Set(ref field, value);
    } = 0;

    public byte[] Value
    {
        get;
        set => Set(ref field, value);
    } = [];

    /// <summary>Makes the next changes silent, as they are between a setter's assignment and its event.</summary>
    public bool IsMuted { get; set; }

    public async Task SetLevelAsync(int level)
    {
        await BeforeSetLevel(level).ConfigureAwait(false);
        Level = level;
    }

    public Task<int> GetSlowAsync() => OnGetSlow();

    public Task RunAsync() => OnRun();

    public void RaiseChanged(string? name) => PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(name));

    public void RaiseChangedTogether(params string[] names) => PropertyChanged?.Invoke(this, new DBusPropertiesChangedEventArgs(names));

    private void Set<T>(ref T field, T value, [CallerMemberName] string name = "")
    {
        field = value;
        if (!IsMuted)
        {
            RaiseChanged(name);
        }
    }
}
