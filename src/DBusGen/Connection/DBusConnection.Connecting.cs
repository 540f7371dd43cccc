using System.IO.Pipelines;

namespace DBusGen;

public sealed partial class DBusConnection
{
    /// <summary>Connects to the session bus of the user's login.</summary>
    /// <exception cref="DBusException">There is none, or it could not be reached.</exception>
    public static Task<DBusConnection> ConnectSessionAsync(
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        DBusAddress.Session is { } address
            ? ConnectAsync(address, options, cancellationToken)
            : NoSuchBus(
                "There is no session bus: DBUS_SESSION_BUS_ADDRESS is not set, and $XDG_RUNTIME_DIR/bus does not exist. Over SSH or in a container, dbus-run-session starts one."
            );

    /// <summary>Connects to the system bus.</summary>
    /// <exception cref="DBusException">It could not be reached.</exception>
    public static Task<DBusConnection> ConnectSystemAsync(
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ConnectAsync(DBusAddress.System, (options ?? DBusConnectionOptions.Default).ForSystemBus(), cancellationToken);

    /// <summary>Connects to the bus that activated this process.</summary>
    /// <exception cref="DBusException">None did, or it could not be reached.</exception>
    public static Task<DBusConnection> ConnectStarterAsync(
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        DBusAddress.Starter is { } address
            ? ConnectAsync(
                address,
                Activation.BusType == Activation.SystemBus ? (options ?? DBusConnectionOptions.Default).ForSystemBus() : options,
                cancellationToken
            )
            : NoSuchBus(
                "No bus is known to have activated this process: neither DBUS_STARTER_ADDRESS nor DBUS_STARTER_BUS_TYPE is set, "
                    + "and systemd did not start it directly. Call ConnectSystemAsync or ConnectSessionAsync instead, or AddDBusSystem or AddDBusSession in a host."
            );

    /// <summary>Connects to the first address that works, of one or more separated by <c>;</c>.</summary>
    /// <exception cref="DBusException">None works. The message names each address, and why it failed.</exception>
    public static Task<DBusConnection> ConnectAsync(
        string address,
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        var isAwaited = new TaskCompletionSource();
        Task<DBusConnection> connecting = DialAsync(address, options ?? DBusConnectionOptions.Default, isAwaited.Task, cancellationToken);
        isAwaited.SetResult();
        return connecting;
    }

    /// <summary>Authenticates as a client over a stream, which the connection then owns.</summary>
    public static Task<DBusConnection> ConnectAsync(
        Stream stream,
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ConnectAsync(StreamTransport.Over(stream), options ?? DBusConnectionOptions.Default, cancellationToken);

    /// <summary>Authenticates as a client over a pipe, whose ends the connection completes when it closes.</summary>
    public static Task<DBusConnection> ConnectAsync(
        IDuplexPipe pipe,
        DBusConnectionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ConnectAsync(PipeTransport.Over(pipe), options ?? DBusConnectionOptions.Default, cancellationToken);

    /// <summary>
    /// Creates two peer-to-peer connections joined within this process, on the real wire format. On Linux they pass descriptors.
    /// </summary>
    public static (DBusConnection First, DBusConnection Second) CreatePair(
        DBusConnectionOptions? firstOptions = null,
        DBusConnectionOptions? secondOptions = null
    )
    {
        (Transport first, Transport second) = TransportPair.Create();
        string guid = AuthText.NewGuid();
        try
        {
            return (
                Open(first, firstOptions ?? DBusConnectionOptions.Default),
                Open(second, secondOptions ?? DBusConnectionOptions.Default)
            );
        }
        catch
        {
            first.Dispose();
            second.Dispose();
            throw;
        }

        DBusConnection Open(Transport transport, DBusConnectionOptions options) =>
            OpenPeer(new Handshake(transport, options.MaxReceiveSize).Trust(guid), options);
    }

    internal static IReadOnlyList<DBusAddress> ParseAddresses(string address)
    {
        try
        {
            return DBusAddress.ParseList(address);
        }
        catch (FormatException error)
        {
            throw new DBusException(DBusErrors.BadAddress, error.Message, error);
        }
    }

    internal static DBusConnection OpenPeer(Handshake handshake, DBusConnectionOptions options)
    {
        var connection = new DBusConnection(handshake, options with { PeerToPeer = true });
        connection.Begin(null);
        return connection;
    }

    private static Task<DBusConnection> NoSuchBus(string message) =>
        Task.FromException<DBusConnection>(new DBusException(DBusErrors.NoServer, message));

    private static async Task<DBusConnection> DialAsync(
        string address,
        DBusConnectionOptions options,
        Task isAwaited,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(address);
        IReadOnlyList<DBusAddress> addresses = ParseAddresses(address);

        // Otherwise the watchdog's thread would end with the handshake, only to start again for the link.
        Watchdog.AddLink();
        try
        {
            Handshake handshake = await Connector
                .DialAsync(addresses, checkGuid: true, options, isAwaited, cancellationToken)
                .ConfigureAwait(false);
            return await OpenAsync(handshake, options, addresses, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            Watchdog.RemoveLink();
        }
    }

    private static async Task<DBusConnection> ConnectAsync(
        Transport transport,
        DBusConnectionOptions options,
        CancellationToken cancellationToken
    )
    {
        Handshake handshake = await Connector
            .AuthenticateAsync(_ => transport, null, options, Task.CompletedTask, cancellationToken)
            .ConfigureAwait(false);
        return await OpenAsync(handshake, options, null, cancellationToken).ConfigureAwait(false);
    }

    private static async Task<DBusConnection> OpenAsync(
        Handshake handshake,
        DBusConnectionOptions options,
        IReadOnlyList<DBusAddress>? addresses,
        CancellationToken cancellationToken
    )
    {
        var connection = new DBusConnection(handshake, options);
        Task hello = connection._link.HelloAsync(cancellationToken);
        try
        {
            connection.Begin(addresses);
            if (Connector.IsOnOwnThread)
            {
                // Staying on this thread spares a short-lived program the start of the thread pool.
                hello.GetAwaiter().GetResult();
                return connection;
            }

            await hello.ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await connection.DisposeAsync().ConfigureAwait(false);
            await hello.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (error is DBusException { ErrorName: DBusErrors.Disconnected, InnerException: IOException })
            {
                throw handshake.ExplainHangUp(error);
            }

            throw;
        }

        // What follows connecting is typically a program's start-up, which should not occupy the reader.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        return connection;
    }

    private void Begin(IReadOnlyList<DBusAddress>? addresses)
    {
        try
        {
            if (Options.Reconnect is { } reconnect)
            {
                _reconnector = reconnect.CreateReconnector(
                    this,
                    addresses ?? throw new InvalidOperationException("Only a connection made from an address can reconnect.")
                );
            }

            Options.Setup?.Invoke(this);
        }
        catch
        {
            Dispose();
            throw;
        }
        finally
        {
            // Start the reader even after a failure, because only the reader frees the receive buffer and its descriptors.
            _link.Pump.Start();
        }
    }
}
