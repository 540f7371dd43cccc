using DBusGen.Desktop;

namespace DBusGen.Simulation;

internal sealed class PlayerScene : Scene, IMediaPlayer
{
    private const string PlayerName = "simulation";

    private DBusConnection? _connection;

    /// <summary>The number of the player's present run, which the watch of players has to have noticed.</summary>
    private volatile int _run;

    public PlayerScene(World world, DBusConnection client)
        : base(world, $"org.mpris.MediaPlayer2.{PlayerName}")
    {
        world.Await(StartServiceAsync(), $"Starting {Name}");
        var player = new RemotePlayer(client, PlayerName);
        Watches.Add(new("watch of players", token => RemotePlayer.WatchAllAsync(client, token).Select(_ => _run), () => _run));
        Watches.Add(
            new("watch of a player", token => player.WatchStateAsync(token).Select(ReadVersion), () => Version) { EndsWithService = true }
        );
    }

    public event Action? StateChanged;

    public MediaState State =>
        new()
        {
            Status = PlaybackStatus.Playing,
            Track = new() { Title = "Song", TrackNumber = Version + 1 },
        };

    protected override DBusConnection? Connection => _connection;

    public Task PlayAsync() => Task.CompletedTask;

    public Task PauseAsync() => Task.CompletedTask;

    protected override Task StartServiceAsync()
    {
        _run++;
        _connection = World.Connect();
        return PublishedPlayer.StartAsync(_connection, PlayerName, this);
    }

    protected override Task StopServiceAsync()
    {
        _connection?.Dispose();
        _connection = null;
        StateChanged = null;
        return Task.CompletedTask;
    }

    protected override void ShowVersion() => StateChanged?.Invoke();

    private static int ReadVersion(MediaState state) => (state.Track?.TrackNumber ?? 0) - 1;
}
