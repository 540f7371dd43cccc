using DBusGen.Desktop;
using DBusGen.Fakes.NotificationWire;

namespace DBusGen.Fakes;

/// <summary>
/// The notification server that a <see cref="Notifier"/> talks to. A notification stays until the test or its sender closes it, or its
/// own timeout has passed on the connection's clock. A restart clears the screen, and counts ids from the start again.
/// </summary>
public sealed class FakeNotificationServer : FakeService
{
    private readonly Arrivals<FakeNotification> _arrivals = new(nameof(FakeNotificationServer));
    private volatile IReadOnlyList<string> _capabilities = ["actions", "body", "body-markup"];
    private volatile NotificationService? _service;

    private FakeNotificationServer(string address, DBusConnectionOptions? options, string name = NotificationService.Name)
        : base(address, options, name) { }

    /// <summary>
    /// The optional features that it has, by the specification's names. At first they are <c>actions</c>, <c>body</c> and
    /// <c>body-markup</c>.
    /// </summary>
    public IReadOnlyList<string> Capabilities
    {
        get => _capabilities;
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            _capabilities = [.. value.Select(name => name ?? throw new ArgumentException("A capability is null.", nameof(value)))];
        }
    }

    /// <summary>What is on the screen now, the oldest first. A replacement takes the place of what it replaces.</summary>
    public IReadOnlyList<FakeNotification> Shown => _service?.CopyShown() ?? [];

    /// <summary>Starts a server with an empty screen.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For its connection, such as the clock.</param>
    public static Task<FakeNotificationServer> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakeNotificationServer(address, options));

    /// <summary>Gives each notification and each replacement in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakeNotification> NextAsync(CancellationToken cancellationToken = default) => _arrivals.NextAsync(cancellationToken);

    /// <summary>As Plasma 6.3, it refuses the last notification's texts for a second, and shows nothing in place of one that has ended.</summary>
    internal bool ActsAsPlasma { get; set; }

    internal bool LacksGetCapabilities { get; set; }

    /// <summary>What <c>GetServerInformation</c> says.</summary>
    internal (string Name, string Version) Program { get; set; } = (nameof(FakeNotificationServer), "1");

    /// <summary>Starts the server that GNOME Shell has under its own name.</summary>
    internal static Task<FakeNotificationServer> StartGnomeShellAsync(string address) =>
        LaunchAsync(new FakeNotificationServer(address, null, "org.gnome.Shell"));

    private protected override void OnStarting(DBusConnection connection)
    {
        var service = new NotificationService(connection, this, _arrivals);
        _service = service;
        connection.Export(NotificationService.Path, new NotificationsStub(service));
    }

    private protected override void OnStopped() => _service?.ForgetAll();

    private protected override void OnDisposed() => _arrivals.End();
}
