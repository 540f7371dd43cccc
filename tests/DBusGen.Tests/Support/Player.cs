using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace DBusGen.Tests.Support;

internal sealed class Player : IPlayer, INotifyPropertyChanged
{
    public const string Name = "org.example.Player";
    public const string Path = "/org/example/Player";

    public event Action<long>? Seeked;

    public event Action? Stopped;

    public event PropertyChangedEventHandler? PropertyChanged;

    public Func<string, DBusCallContext, Task<string>> OnRun { get; set; } = (argument, _) => Task.FromResult(argument);

    public Action<int>? OnPoke { get; set; }

    public Action? OnReadTitle { get; set; }

    /// <summary>Clamps its value and raises nothing, so only the runtime can announce it.</summary>
    public double Volume
    {
        get;
        set => field = Math.Min(value, 1);
    }

    public string Title
    {
        get
        {
            string title = field;
            OnReadTitle?.Invoke();
            return title;
        }
        set => Set(ref field, value);
    } = "first";

    public string Lyrics
    {
        get;
        set => Set(ref field, value);
    } = "la";

    public string Model => "mk1";

    public long Position
    {
        get;
        set => Set(ref field, value);
    }

    public string Password { get; set; } = "";

    public Task<long> SeekAsync(long offset, CancellationToken cancellationToken = default)
    {
        Seeked?.Invoke(Position += offset);
        return Task.FromResult(Position);
    }

    public Task<string> RunAsync(string argument, DBusCallContext context = default) => OnRun(argument, context);

    public ValueTask<int> AddAsync(int a, int b) => new(a + b);

    public string Echo(string text) => text;

    public Task PokeAsync(int number)
    {
        OnPoke?.Invoke(number);
        return Task.CompletedTask;
    }

    public void RaiseSeeked(long position) => Seeked?.Invoke(position);

    public void RaiseStopped() => Stopped?.Invoke();

    public void RaiseChanged(string? name) => PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(name));

    private void Set<T>(ref T field, T value, [CallerMemberName] string name = "")
    {
        field = value;
        RaiseChanged(name);
    }
}
