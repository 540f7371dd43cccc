using System.IO.Pipelines;
using System.Net.Sockets;

namespace DBusGen;

/// <summary>Accepts peer-to-peer connections on a unix or TCP socket.</summary>
/// <example>
/// <code>
/// using var server = DBusServer.Listen("unix:tmpdir=/tmp");
/// await using var client = await DBusConnection.ConnectAsync(server.Address, new() { PeerToPeer = true });
/// await using var accepted = await server.AcceptAsync();
/// </code>
/// </example>
public sealed class DBusServer : IDisposable
{
    private readonly Listener _listener;
    private readonly DBusServerOptions _options;
    private readonly string _guid = AuthText.NewGuid();
    private readonly ErrorReporter _errors;
    private readonly CancellationTokenSource _closing = new();
    private readonly SemaphoreSlim _freeSlots;
    private readonly SemaphoreSlim _readyCount = new(0);
    private readonly Queue<Handshake> _ready = new();
    private readonly RankedLock _gate = new(LockRank.Server);
    private bool _disposed;

    private DBusServer(DBusAddress address, DBusServerOptions options)
    {
        _options = options;
        _errors = new ErrorReporter(this);
        _freeSlots = new SemaphoreSlim(options.MaxPendingConnections);
        _listener = new Listener(address, _guid);
        new Thread(AcceptLoop) { IsBackground = true, Name = "DBusGen server" }.UnsafeStart();
    }

    /// <summary>
    /// Reports each peer that was turned away, and why. Without a handler these pass unremarked, since anyone can cause them.
    /// </summary>
    public event EventHandler<DBusErrorEventArgs>? PeerRejected
    {
        add => _errors.Reported += value;
        remove => _errors.Reported -= value;
    }

    /// <summary>The address for clients, with the actual path or port, and the guid.</summary>
    public string Address => _listener.Address.ToString();

    /// <summary>
    /// Starts listening, on an address such as <c>unix:path=/run/app/socket</c>, <c>unix:tmpdir=/tmp</c> or
    /// <c>tcp:host=localhost,port=0</c>.
    /// </summary>
    /// <remarks>
    /// Of several addresses separated by <c>;</c>, it takes the first that works. A socket file on which nobody listens is replaced.
    /// </remarks>
    /// <exception cref="DBusException">The address is invalid, or cannot be listened on.</exception>
    public static DBusServer Listen(string address, DBusServerOptions? options = null)
    {
        IReadOnlyList<DBusAddress> addresses = DBusConnection.ParseAddresses(address);
        List<string> reasons = [];
        Exception? last = null;
        foreach (DBusAddress candidate in addresses)
        {
            try
            {
                return new DBusServer(candidate, options ?? new());
            }
            catch (Exception error)
                when (error is SocketException or IOException or UnauthorizedAccessException
                    || (error is DBusException && addresses.Count > 1)
                )
            {
                reasons.Add($"Could not listen on {candidate}: {error.Message}");
                last = error;
            }
        }

        throw new DBusException(DBusErrors.Failed, string.Join('\n', reasons), last);
    }

    /// <summary>
    /// Authenticates the client at the other end of a stream, which the connection then owns. A stream offers no <c>EXTERNAL</c>.
    /// </summary>
    public static Task<DBusConnection> AcceptAsync(
        Stream stream,
        DBusServerOptions? options = null,
        CancellationToken cancellationToken = default
    ) => AcceptAsync(StreamTransport.Over(stream), options ?? new(), cancellationToken);

    /// <summary>Authenticates the client at the other end of a pipe. A pipe offers no <c>EXTERNAL</c>.</summary>
    public static Task<DBusConnection> AcceptAsync(
        IDuplexPipe pipe,
        DBusServerOptions? options = null,
        CancellationToken cancellationToken = default
    ) => AcceptAsync(PipeTransport.Over(pipe), options ?? new(), cancellationToken);

    /// <summary>Waits for the next authenticated peer. The caller owns the connection, which outlives the server.</summary>
    /// <exception cref="ObjectDisposedException">The server was disposed.</exception>
    public async Task<DBusConnection> AcceptAsync(CancellationToken cancellationToken = default)
    {
        await _readyCount.WaitAsync(cancellationToken).ConfigureAwait(false);
        Handshake handshake;
        using (_gate.Enter())
        {
            if (_disposed)
            {
                // Wake the next waiting caller, so that it also sees that the server is disposed.
                _readyCount.Release();
            }

            ObjectDisposedException.ThrowIf(_disposed, this);
            handshake = _ready.Dequeue();
        }

        _freeSlots.Release();
        return DBusConnection.OpenPeer(handshake, _options.Connection);
    }

    /// <summary>Stops listening, removes the socket's file, and closes the peers that were not yet accepted.</summary>
    public void Dispose()
    {
        using (_gate.Enter())
        {
            if (_disposed)
            {
                return;
            }

            _disposed = true;
            while (_ready.TryDequeue(out Handshake? handshake))
            {
                handshake.Dispose();
            }
        }

        _closing.Cancel();
        _listener.Dispose();
        _readyCount.Release();
    }

    private static async Task<DBusConnection> AcceptAsync(
        Transport transport,
        DBusServerOptions options,
        CancellationToken cancellationToken
    ) =>
        DBusConnection.OpenPeer(
            await AuthenticateAsync(transport, options, AuthText.NewGuid(), null, cancellationToken).ConfigureAwait(false),
            options.Connection
        );

    private static Task<Handshake> AuthenticateAsync(
        Transport transport,
        DBusServerOptions options,
        string guid,
        byte[]? nonce,
        CancellationToken cancellationToken
    ) =>
        Connector.RunAsync(
            token =>
                new Handshake(transport, options.Connection.MaxReceiveSize).AsServer(
                    options.AuthMechanisms,
                    options.Connection.Keyring,
                    guid,
                    nonce,
                    options.Admit ?? (static peer => peer.UserId is null || peer.UserId == Libc.CurrentUserId),
                    token
                ),
            options.AuthTimeout,
            options.Connection.TimeProvider,
            cancellationToken
        );

    private void AcceptLoop()
    {
        while (!_closing.IsCancellationRequested)
        {
            try
            {
                _freeSlots.Wait(_closing.Token);
                _ = AdmitAsync(_listener.Accept());
            }
            catch (Exception error) when (error is SocketException or IOException or ObjectDisposedException or OperationCanceledException)
            {
                Reject(error);

                // A failed accept, such as for lack of descriptors, would otherwise repeat at full speed.
                Task.WaitAny(Task.Delay(Backoff.First, _options.Connection.TimeProvider, _closing.Token));
            }
        }
    }

    private async Task AdmitAsync(Transport transport)
    {
        Handshake? handshake = null;
        try
        {
            handshake = await AuthenticateAsync(transport, _options, _guid, _listener.Nonce, _closing.Token).ConfigureAwait(false);
            using (_gate.Enter())
            {
                ObjectDisposedException.ThrowIf(_disposed, this);
                _ready.Enqueue(handshake);
            }

            _readyCount.Release();
        }
        catch (Exception error)
        {
            handshake?.Dispose();
            transport.Dispose();
            Reject(error);
        }
    }

    private void Reject(Exception error)
    {
        if (!_closing.IsCancellationRequested)
        {
            _freeSlots.Release();
            if (_errors.HasHandlers)
            {
                _errors.Report("A peer was turned away.", error);
            }
        }
    }
}
