namespace DBusGen.Tests.Support;

[DBusInterface("org.example.Player")]
internal interface IPlayer
{
    event Action<long> Seeked;

    event Action Stopped;

    double Volume { get; set; }

    string Title { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Invalidates)]
    string Lyrics { get; set; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Model { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    long Position { get; set; }

    string Password { set; }

    Task<long> SeekAsync(long offset, CancellationToken cancellationToken = default);

    /// <summary>Runs whatever the test has put in <see cref="Player.OnRun"/>.</summary>
    Task<string> RunAsync(string argument, DBusCallContext context = default);

    ValueTask<int> AddAsync(int a, int b);

    string Echo(string text);

    [DBusNoReply]
    Task PokeAsync(int number);
}
