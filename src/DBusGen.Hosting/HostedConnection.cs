using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace DBusGen.Hosting;

/// <summary>Opens a container's connection once, for whoever needs it first, and logs what happens to it.</summary>
internal sealed class HostedConnection(BusPlan plan, IServiceProvider services) : IDisposable, IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _closing = new();
    private Task<DBusConnection>? _opening;
    private DBusConnection? _connection;
    private bool _disposed;

    public BusPlan Plan => plan;

    public ILogger Logger { get; } = services.GetService<ILoggerFactory>()?.CreateLogger(plan.LogCategory) ?? NullLogger.Instance;

    /// <summary>
    /// A host constructs every hosted service before it starts any, so a constructor that takes a proxy has to wait here.
    /// </summary>
    public DBusConnection Open() => OpenAsync(CancellationToken.None).GetAwaiter().GetResult();

    /// <summary>
    /// A failed attempt is not remembered: the next caller tries again. The token ends only this caller's wait, since others may share the
    /// attempt.
    /// </summary>
    public Task<DBusConnection> OpenAsync(CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, typeof(DBusConnection));
            if (_opening is null or { IsFaulted: true } or { IsCanceled: true })
            {
                // On the pool, so that a blocked caller's synchronization context is not needed to finish.
                _opening = Task.Run(() => ConnectAsync(_closing.Token), CancellationToken.None);
            }

            return _opening.WaitAsync(cancellationToken);
        }
    }

    public void Dispose() => Close()?.Dispose();

    public ValueTask DisposeAsync() => Close()?.DisposeAsync() ?? default;

    private DBusConnection? Close()
    {
        lock (_gate)
        {
            _disposed = true;
            _ = _closing.CancelAsync();
            return _connection;
        }
    }

    private async Task<DBusConnection> ConnectAsync(CancellationToken cancellationToken)
    {
        DBusConnection connection = await plan.Connect(services, cancellationToken).ConfigureAwait(false);
        lock (_gate)
        {
            _connection = _disposed ? null : connection;
        }

        if (_connection is null)
        {
            await connection.DisposeAsync().ConfigureAwait(false);
            throw new ObjectDisposedException(nameof(DBusConnection));
        }

        connection.UnhandledError += (_, report) => Logger.UnhandledError(report.Description, report.Exception);
        connection.NameAcquired += (_, name) => Logger.NameAcquired(name);
        connection.StateChanged += (_, state) => LogState(connection, state);
        Logger.Connected(connection.UniqueName ?? "a peer");
        return connection;
    }

    private void LogState(DBusConnection connection, DBusConnectionState state)
    {
        if (state == DBusConnectionState.Reconnecting)
        {
            Logger.Reconnecting(connection.LastFailure);
        }
        else if (state == DBusConnectionState.Connected)
        {
            Logger.Reconnected(connection.UniqueName ?? "a peer");
        }
    }
}
