using System.ComponentModel;

namespace DBusGen.Interop.Tests.Limits;

[DBusInterface(Counter.Name)]
internal interface ICounter
{
    event Action<int> Ticked;

    int Value { get; }

    Task<int> EchoAsync(int number, DBusCallContext call = default);

    [DBusNoReply]
    Task NoteAsync(int number);
}

/// <summary>A service that records its calls, and answers none until it is opened.</summary>
internal sealed class Counter : ICounter, INotifyPropertyChanged
{
    public const string Name = "org.example.Counter";

    private readonly TaskCompletionSource _opened = new();

    public event Action<int>? Ticked;

    public event PropertyChangedEventHandler? PropertyChanged;

    public int Value { get; private set; }

    public Inbox<int> Calls { get; } = new();

    public static CounterProxy ProxyOn(DBusConnection connection, string path = "/") => new(connection, Name, path);

    public static async Task<Counter> ServeAsync(DBusConnection connection, params string[] paths)
    {
        var counter = new Counter();
        var stub = new CounterStub(counter);
        foreach (string path in paths is [] ? ["/"] : paths)
        {
            connection.Export(path, stub);
        }

        await connection.RequestNameAsync(Name, DBusRequestNameFlags.AllowReplacement | DBusRequestNameFlags.ReplaceExisting);
        return counter;
    }

    public void Open() => _opened.SetResult();

    public void Tick(int value)
    {
        Value = value;
        PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(nameof(Value)));
        Ticked?.Invoke(value);
    }

    public async Task<int> EchoAsync(int number, DBusCallContext call = default)
    {
        Calls.Add(number);
        await _opened.Task;
        return number;
    }

    public Task NoteAsync(int number)
    {
        Calls.Add(number);
        return Task.CompletedTask;
    }
}
