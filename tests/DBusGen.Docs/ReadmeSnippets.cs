using System.ComponentModel;

namespace DBusGen.Docs;

// begin-snippet: player-interface
[DBusInterface("org.example.Player")]
public interface IPlayer
{
    Task<long> SeekAsync(long offset, CancellationToken cancellationToken = default); // method Seek
    double Volume { get; set; } // property
    event Action<long> Seeked; // signal
}

// end-snippet

// begin-snippet: player-class
public sealed class Player : IPlayer, INotifyPropertyChanged
{
    private long _position;
    private double _volume;

    public event Action<long>? Seeked;

    public event PropertyChangedEventHandler? PropertyChanged;

    public double Volume
    {
        get => _volume;
        set
        {
            _volume = value;
            PropertyChanged?.Invoke(this, new(nameof(Volume))); // emits PropertiesChanged
        }
    }

    public Task<long> SeekAsync(long offset, CancellationToken cancellationToken = default)
    {
        _position += offset;
        Seeked?.Invoke(_position); // emits the signal
        return Task.FromResult(_position);
    }
}

// end-snippet

internal static class ReadmeSnippets
{
    public static async Task ListSessionsAsync()
    {
        // begin-snippet: concepts-first-call
        await using var bus = await DBusConnection.ConnectSystemAsync();
        var logind = new Org.Freedesktop.Login1.ManagerProxy(bus, "org.freedesktop.login1", "/org/freedesktop/login1");
        foreach (var (id, _, user, seat, _) in await logind.ListSessionsAsync())
        {
            Console.WriteLine($"Session {id}: {user} on {seat}");
        }
        // end-snippet
    }

    public static async Task UseAsync()
    {
        // begin-snippet: player-use
        await using var bus = await DBusConnection.ConnectSessionAsync();

        // Service: any class that implements IPlayer.
        using var export = bus.Export("/org/example/Player", new PlayerStub(new Player()));
        await bus.RequestNameAsync("org.example.Player");

        // Client: PlayerProxy implements IPlayer.
        var player = new PlayerProxy(bus, "org.example.Player", "/org/example/Player");
        using var seeks = await player.Signals.Seeked.SubscribeAsync(position => Console.WriteLine(position));
        await player.SeekAsync(5);
        await player.Properties.Volume.SetAsync(0.5);

        await bus.Closed; // A service answers for as long as its process lives.
        // end-snippet
    }
}
