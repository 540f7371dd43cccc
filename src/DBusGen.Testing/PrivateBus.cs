namespace DBusGen.Testing;

/// <summary>
/// A dbus-daemon of a test's own, on which the test's user may do anything. It ends on disposal, and also if the process dies first.
/// On a machine with no daemon, use <see cref="InMemoryBus"/>.
/// </summary>
/// <example>
/// <code>
/// await using var privateBus = await PrivateBus.StartAsync();
/// DBusConnection connection = await privateBus.ConnectAsync();
/// </code>
/// </example>
public sealed class PrivateBus : IDisposable, IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly List<DBusConnection> _connections = [];
    private readonly BusFolder _folder = new();
    private readonly PrivateBusOptions _options;
    private DaemonProcess? _daemon;
    private bool _disposed;

    private PrivateBus(PrivateBusOptions options) => _options = options;

    /// <summary>Whether a bus can be started here: <c>dbus-daemon</c> is on the <c>PATH</c>, and this is not Windows.</summary>
    public static bool IsAvailable => CanStart(new PrivateBusOptions());

    /// <summary>The bus's address, as <c>DBUS_SESSION_BUS_ADDRESS</c> takes it. Its guid changes with a restart.</summary>
    public string Address { get; private set; } = "";

    /// <summary>Starts a bus, and completes once it takes connections.</summary>
    /// <exception cref="InvalidOperationException">The daemon is missing or refused its configuration.</exception>
    public static async Task<PrivateBus> StartAsync(PrivateBusOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        if (!CanStart(options))
        {
            throw new InvalidOperationException(
                $"A private bus needs a Unix system with '{options.DaemonPath}', which was not found. Install it (the package is usually dbus-daemon or dbus), "
                    + "set PrivateBusOptions.DaemonPath, or use InMemoryBus or DBusConnection.CreatePair, which need no daemon."
            );
        }

        var bus = new PrivateBus(options);
        try
        {
            await bus.LaunchAsync(options.ListenAddress ?? bus._folder.SocketAddress, cancellationToken).ConfigureAwait(false);
            return bus;
        }
        catch
        {
            bus.Dispose();
            throw;
        }
    }

    /// <summary>Starts a bus and blocks until it takes connections, for a constructor or field initializer.</summary>
    /// <exception cref="InvalidOperationException">The daemon is missing or refused its configuration.</exception>
    public static PrivateBus Start(PrivateBusOptions? options = null) => StartAsync(options).GetAwaiter().GetResult();

    /// <summary>Opens a connection that is disposed with the bus.</summary>
    public async Task<DBusConnection> ConnectAsync(DBusConnectionOptions? options = null, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        DBusConnection connection = await DBusConnection.ConnectAsync(Address, options, cancellationToken).ConfigureAwait(false);
        Adopt(connection, () =>
        {
            _connections.RemoveAll(static open => open.State == DBusConnectionState.Closed);
            _connections.Add(connection);
        });
        return connection;
    }

    /// <summary>Reads what the daemon, and the services that it activated, have printed so far.</summary>
    public string ReadLog()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        return _folder.ReadLog();
    }

    /// <summary>Kills the daemon as a crash would, and waits until it has gone.</summary>
    public void Kill() => Interlocked.Exchange(ref _daemon, null)?.Dispose();

    /// <summary>Kills the daemon if it runs, and starts a new one on the same socket or port.</summary>
    public Task RestartAsync(CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Kill();

        // The daemon lists the listeners of ExtraConfiguration first, so the last address is the bus's own. Reusing it keeps the port or
        // socket name.
        DBusAddress own = DBusAddress.ParseList(Address)[^1];
        return LaunchAsync(
            new DBusAddress(own.Transport, own.Parameters.Where(static pair => pair.Key is not ("guid" or "noncefile"))).ToString(),
            cancellationToken
        );
    }

    /// <summary>Closes the connections made through it, ends the daemon and removes its files.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            _disposed = true;
        }

        _connections.ForEach(static connection => connection.Dispose());
        Kill();
        _folder.Dispose();
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => new(Task.Run(Dispose));

    private static bool CanStart(PrivateBusOptions options) => !OperatingSystem.IsWindows() && DaemonProcess.Exists(options.DaemonPath);

    private async Task LaunchAsync(string listenAddress, CancellationToken cancellationToken)
    {
        DaemonProcess daemon = await DaemonProcess.StartAsync(_folder, listenAddress, _options, cancellationToken).ConfigureAwait(false);
        Adopt(daemon, () =>
        {
            Interlocked.Exchange(ref _daemon, daemon)?.Dispose();
            Address = daemon.Address;
        });
    }

    /// <summary>Keeps something that took time to make, unless the bus was disposed meanwhile.</summary>
    private void Adopt(IDisposable made, Action keep)
    {
        lock (_gate)
        {
            if (!_disposed)
            {
                keep();
                return;
            }
        }

        made.Dispose();
        throw new ObjectDisposedException(GetType().FullName);
    }
}
