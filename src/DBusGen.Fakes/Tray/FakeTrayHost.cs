using DBusGen.Desktop;
using DBusGen.Fakes.TrayWire;

namespace DBusGen.Fakes;

/// <summary>
/// The panel that a <see cref="TrayIcon"/> appears in, with its watcher. A restart empties it, and each icon that registers again is a
/// new <see cref="FakeTrayIcon"/>.
/// </summary>
public sealed class FakeTrayHost : FakeService
{
    private readonly Arrivals<FakeTrayIcon> _arrivals = new(nameof(FakeTrayHost));
    private volatile WatcherService? _watcher;

    private FakeTrayHost(string address, DBusConnectionOptions? options)
        : base(address, options, WatcherService.Name) { }

    /// <summary>The icons that it has now, the oldest first. Those that are <see cref="TrayStatus.Passive"/> are among them.</summary>
    public IReadOnlyList<FakeTrayIcon> Icons => _watcher?.CopyIcons() ?? [];

    /// <summary>Starts an empty tray.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For its connection, such as the clock.</param>
    public static Task<FakeTrayHost> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakeTrayHost(address, options));

    /// <summary>Gives each icon that registers in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakeTrayIcon> NextAsync(CancellationToken cancellationToken = default) => _arrivals.NextAsync(cancellationToken);

    private protected override void OnStarting(DBusConnection connection)
    {
        var watcher = new WatcherService(connection, _arrivals);
        _watcher = watcher;
        connection.Export(WatcherService.Path, new WatcherStub(watcher));
    }

    private protected override void OnStopped() => _watcher?.ForgetAll();

    private protected override void OnDisposed() => _arrivals.End();
}
