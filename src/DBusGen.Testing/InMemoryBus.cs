using DBusGen.Testing.Memory;

namespace DBusGen.Testing;

/// <summary>
/// A bus for tests that needs no process, socket or file. It behaves as dbus-daemon does with a policy that allows everything, and a test
/// can record, hold, delay or drop its messages.
/// </summary>
/// <example>
/// <code>
/// await using var bus = new InMemoryBus();
/// DBusConnection connection = await bus.ConnectAsync();
/// </code>
/// </example>
public sealed class InMemoryBus : IDisposable, IAsyncDisposable
{
    private readonly BusSetup _setup;
    private readonly InMemoryBusOptions _options;
    private readonly string _id = AuthText.NewGuid();
    private readonly List<DBusConnection> _connections = [];

    /// <summary>What the <c>caller</c> key of an address stands for. A connection that reconnects keeps its credentials that way.</summary>
    private readonly Dictionary<string, DBusCredentials> _callers = [];

    private Router? _router;
    private bool _isDisposed;

    /// <summary>Starts a bus.</summary>
    public InMemoryBus(InMemoryBusOptions? options = null)
    {
        _options = options ?? new();
        _setup = new BusSetup(_options);
        _router = new Router(_setup);
        MemoryAddresses.Add(_id, Accept);
    }

    /// <summary>The bus's address, for <c>AddDBus</c> or <c>DBusConnection.ConnectAsync</c>. It works only within this process.</summary>
    public string Address => $"memory:id={_id}";

    /// <summary>For our simulation, which lowers a limit.</summary>
    internal BusSetup Setup => _setup;

    /// <summary>Whether every connection has dealt with all that was delivered to it, and waits for more.</summary>
    internal bool IsIdle
    {
        get
        {
            lock (_setup.Gate)
            {
                return _router?.IsIdle != false;
            }
        }
    }

    /// <summary>Opens a connection that is disposed with the bus. Others see it as this process and its user.</summary>
    public Task<DBusConnection> ConnectAsync(DBusConnectionOptions? options = null, CancellationToken cancellationToken = default) =>
        OpenAsync(Address, options, cancellationToken);

    /// <summary>Opens a connection that is disposed with the bus, and that others see with these credentials.</summary>
    public Task<DBusConnection> ConnectWithCredentialsAsync(
        DBusCredentials credentials,
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(credentials);
        string caller = AuthText.NewGuid();
        lock (_setup.Gate)
        {
            _callers.Add(caller, credentials);
        }

        return OpenAsync($"{Address},caller={caller}", options, cancellationToken);
    }

    /// <summary>Lets the bus start a service on demand, as a <c>.service</c> file does.</summary>
    /// <param name="name">The well-known name that the service takes.</param>
    /// <param name="start">
    /// Runs on the thread pool whenever the name is wanted and has no owner. It connects, exports and takes the name. If it throws, the
    /// waiting calls fail. Its token fires if the bus gives up, after 25 seconds, or is killed.
    /// </param>
    /// <exception cref="ArgumentException">The name is not a well-known one, or has been added already.</exception>
    public void AddActivatableService(string name, Func<CancellationToken, Task> start)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(start);
        if (!NameRegistry.CanBeOwned(name))
        {
            throw new ArgumentException($"'{name}' is not a well-known bus name, such as 'org.example.Service'.", nameof(name));
        }

        lock (_setup.Gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            if (!_setup.Activatable.TryAdd(name, start))
            {
                throw new ArgumentException($"The bus already knows how to start {name}.", nameof(name));
            }

            _router?.Announce(null, "ActivatableServicesChanged");
        }
    }

    /// <summary>Records messages from now on, and lets them pass.</summary>
    /// <param name="filter">
    /// Chooses the messages; null takes all. Their <c>Sender</c> is a unique name, and their <c>Destination</c> is as it was sent. It runs
    /// inside the bus, so it must not block or use a connection.
    /// </param>
    /// <param name="recipient">Takes only what is on its way to this connection, such as its copy of a broadcast.</param>
    public MessageTap Record(Func<DBusMessage, bool>? filter = null, DBusConnection? recipient = null) =>
        AddTap(recipient, new Tap(_setup, TapAction.Pass, filter, recipient));

    /// <summary>Keeps messages from their recipients until the tap is released or disposed. Other messages overtake them.</summary>
    /// <inheritdoc cref="Record" path="/param"/>
    public MessageTap Hold(Func<DBusMessage, bool>? filter = null, DBusConnection? recipient = null) =>
        AddTap(recipient, new Tap(_setup, TapAction.Hold, filter, recipient));

    /// <summary>Loses messages on their way to their recipients, until the tap is disposed. Nobody is told.</summary>
    /// <inheritdoc cref="Record" path="/param"/>
    public MessageTap Drop(Func<DBusMessage, bool>? filter = null, DBusConnection? recipient = null) =>
        AddTap(recipient, new Tap(_setup, TapAction.Drop, filter, recipient));

    /// <summary>Delivers messages late, until the tap is disposed. They keep their order, and other messages overtake them.</summary>
    /// <param name="time">How late, by the bus's clock.</param>
    /// <param name="filter">Chooses the messages, as for <see cref="Record"/>.</param>
    /// <param name="recipient">Takes only what is on its way to this connection.</param>
    public MessageTap Delay(TimeSpan time, Func<DBusMessage, bool>? filter = null, DBusConnection? recipient = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(time, TimeSpan.Zero);
        return AddTap(recipient, new Tap(_setup, TapAction.Hold, filter, recipient) { HoldTime = time });
    }

    /// <summary>Ends the bus as a crash would. Connections still get what was delivered before, and held messages are lost.</summary>
    public void Kill()
    {
        lock (_setup.Gate)
        {
            _router?.Stop();
            _router = null;
        }
    }

    /// <summary>Kills the bus if it runs, and starts a new one at the same address. Taps and activatable services stay.</summary>
    public Task RestartAsync(CancellationToken cancellationToken = default)
    {
        if (cancellationToken.IsCancellationRequested)
        {
            return Task.FromCanceled(cancellationToken);
        }

        lock (_setup.Gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            Kill();
            _router = new Router(_setup);
            return Task.CompletedTask;
        }
    }

    /// <summary>Disposes the taps and the connections made through it, and ends the bus.</summary>
    public void Dispose()
    {
        Array.ForEach(BeginDispose(), static connection => connection.Dispose());
        Kill();
    }

    /// <inheritdoc cref="Dispose"/>
    public async ValueTask DisposeAsync()
    {
        foreach (DBusConnection connection in BeginDispose())
        {
            await connection.DisposeAsync().ConfigureAwait(false);
        }

        Kill();
    }

    private DBusConnection[] BeginDispose()
    {
        lock (_setup.Gate)
        {
            _isDisposed = true;
            MemoryAddresses.Remove(_id);

            // Otherwise a connection's last calls could start a service, or wait for a message that is being held.
            _setup.Activatable.Clear();
            Array.ForEach(_setup.Taps, static tap => tap.End());
            return [.. _connections];
        }
    }

    private MessageTap AddTap(DBusConnection? recipient, Tap tap)
    {
        lock (_setup.Gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            if (recipient is not null && !_setup.Guids.Contains(recipient.ServerGuid))
            {
                throw new ArgumentException("The connection is not one to this bus.", nameof(recipient));
            }

            _setup.Taps = [.. _setup.Taps, tap];
            return new MessageTap(tap);
        }
    }

    private async Task<DBusConnection> OpenAsync(string address, DBusConnectionOptions? options, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        options ??= DBusConnectionOptions.Default;
        options = options with { TimeProvider = options.ChosenTimeProvider ?? _options.TimeProvider };
        DBusConnection connection = await DBusConnection.ConnectAsync(address, options, cancellationToken).ConfigureAwait(false);
        lock (_setup.Gate)
        {
            if (!_isDisposed)
            {
                _connections.RemoveAll(static open => open.State == DBusConnectionState.Closed);
                _connections.Add(connection);
                return connection;
            }
        }

        await connection.DisposeAsync().ConfigureAwait(false);
        throw new ObjectDisposedException(GetType().FullName);
    }

    private Transport Accept(DBusAddress address)
    {
        lock (_setup.Gate)
        {
            Router router = _router ?? throw new IOException("The bus has been killed.");
            return router.Accept(_callers.GetValueOrDefault(address["caller"] ?? "", BusSetup.OwnCredentials));
        }
    }
}
