using System.Security;

namespace DBusGen.Testing;

/// <summary>
/// A dbus-daemon of a test's own, on which the test's user may do anything. It ends on disposal, and also if the process dies first.
/// On a machine with no daemon, use <see cref="DBusConnection.CreatePair"/>.
/// </summary>
public sealed class PrivateBus : IDisposable, IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly List<DBusConnection> _connections = [];
    private readonly PrivateBusOptions _options;
    private readonly string _folder = Directory.CreateTempSubdirectory("dbusgen-bus-").FullName;
    private DaemonProcess? _daemon;
    private bool _disposed;

    private PrivateBus(PrivateBusOptions options) => _options = options;

    /// <summary>Whether <c>dbus-daemon</c> is on the <c>PATH</c>.</summary>
    public static bool IsAvailable =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Join(folder, "dbus-daemon")));

    /// <summary>The bus's address, as <c>DBUS_SESSION_BUS_ADDRESS</c> takes it. Its guid changes with a restart.</summary>
    public string Address { get; private set; } = "";

    /// <summary>Starts a bus, and completes once it takes connections.</summary>
    /// <exception cref="InvalidOperationException">The daemon is missing or refused its configuration.</exception>
    public static async Task<PrivateBus> StartAsync(PrivateBusOptions? options = null, CancellationToken cancellationToken = default)
    {
        var bus = new PrivateBus(options ?? new());
        try
        {
            await File.WriteAllTextAsync(Path.Join(bus._folder, "bus.conf"), bus.Configuration(), cancellationToken).ConfigureAwait(false);
            await bus.RestartAsync(cancellationToken).ConfigureAwait(false);
            return bus;
        }
        catch
        {
            await bus.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Opens a connection that is disposed with the bus.</summary>
    public async Task<DBusConnection> ConnectAsync(DBusConnectionOptions? options = null, CancellationToken cancellationToken = default)
    {
        DBusConnection connection = await DBusConnection.ConnectAsync(Address, options, cancellationToken).ConfigureAwait(false);
        lock (_gate)
        {
            _connections.RemoveAll(static open => open.State == DBusConnectionState.Closed);
            _connections.Add(connection);
        }

        return connection;
    }

    /// <summary>Kills the daemon as a crash would, and waits until it has gone.</summary>
    public void Kill() => Interlocked.Exchange(ref _daemon, null)?.Dispose();

    /// <summary>Kills the daemon if it runs, and starts a new one on the same socket.</summary>
    public async Task RestartAsync(CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Kill();
        _daemon = await DaemonProcess.StartAsync(_folder, _options, cancellationToken).ConfigureAwait(false);
        Address = _daemon.Address;
    }

    /// <summary>Closes the connections made through it, ends the daemon and removes its files.</summary>
    public void Dispose()
    {
        DBusConnection[] connections;
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            (_disposed, connections) = (true, [.. _connections]);
        }

        Array.ForEach(connections, static connection => connection.Dispose());
        Kill();
        Directory.Delete(_folder, recursive: true);
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => new(Task.Run(Dispose));

    // The limits are those of a session bus, except that a message may carry all the descriptors that the kernel allows.
    private string Configuration() => $"""
        <busconfig>
          <type>session</type>
          <listen>{SecurityElement.Escape(_options.ListenAddress ?? new DBusAddress("unix", [new("path", Path.Join(_folder, "bus"))]).ToString())}</listen>
          {(_options.ServiceDirectory is { } services ? $"<servicedir>{SecurityElement.Escape(Path.GetFullPath(services))}</servicedir>" : "")}
          <policy context="default">
            <allow send_destination="*" eavesdrop="true"/>
            <allow eavesdrop="true"/>
            <allow own="*"/>
          </policy>
          <limit name="max_message_size">1000000000</limit>
          <limit name="max_message_unix_fds">253</limit>
          <limit name="max_incoming_bytes">1000000000</limit>
          <limit name="max_outgoing_bytes">1000000000</limit>
          <limit name="max_incoming_unix_fds">250000</limit>
          <limit name="max_outgoing_unix_fds">250000</limit>
          <limit name="max_connections_per_user">100000</limit>
          <limit name="max_completed_connections">100000</limit>
          <limit name="max_names_per_connection">50000</limit>
          <limit name="max_match_rules_per_connection">50000</limit>
          <limit name="max_replies_per_connection">50000</limit>
          {_options.ExtraConfiguration}
        </busconfig>
        """;
}
