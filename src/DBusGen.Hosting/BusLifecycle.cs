using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting;

/// <summary>
/// Wraps the other hosted services, whatever the order of registration: the name, which tells the world that we are ready,
/// comes after all of them have started, and calls in flight get time to finish before any of them stops.
/// </summary>
internal sealed class BusLifecycle(HostedConnection hosted, IServiceProvider services) : IHostedLifecycleService, IDisposable
{
    private readonly Stack<IDisposable> _exports = new();
    private readonly Stack<string> _names = new();
    private readonly ShutdownSchedule _schedule = services.GetRequiredService<ShutdownSchedule>();
    private readonly Lock _gate = new();
    private Task? _releasing;
    private DBusConnection? _connection;
    private LossWatcher? _watcher;
    private bool _hasCallsLeft;

    /// <summary>Null until the host starts.</summary>
    public DBusConnection? Connection => _connection;

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        _connection = await hosted.OpenAsync(cancellationToken).ConfigureAwait(false);
        _watcher = new LossWatcher(hosted, _connection, services.GetRequiredService<IHostApplicationLifetime>());
        foreach (Func<DBusConnection, IServiceProvider, IDisposable> export in hosted.Plan.Exports)
        {
            _exports.Push(export(_connection, services));
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task StartedAsync(CancellationToken cancellationToken)
    {
        foreach ((string name, DBusRequestNameFlags flags) in hosted.Plan.Names)
        {
            switch (await _connection!.RequestNameAsync(name, flags, cancellationToken).ConfigureAwait(false))
            {
                case DBusRequestNameReply.Exists:
                    throw new DBusException(
                        DBusErrors.AddressInUse,
                        $"Another connection owns the name {name}. Is the service already running?"
                    );
                case DBusRequestNameReply.InQueue:
                    hosted.Logger.NameQueued(name);
                    break;
            }

            _names.Push(name);
        }

        _watcher!.Start();
    }

    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        _watcher?.Stop();
        if (_connection is null or { State: DBusConnectionState.Closed })
        {
            return;
        }

        _schedule.Start(_connection.TimeProvider);
        try
        {
            await ReleaseNamesAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
            await DrainAsync(_schedule.HalfTime, cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            // The other services need time to stop too. The calls go on meanwhile.
            _hasCallsLeft = true;
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            hosted.Logger.DrainCutShort(error);
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // The connection stays until the container goes, so that other services can use it while they stop and are disposed.
    public async Task StoppedAsync(CancellationToken cancellationToken)
    {
        try
        {
            await (_hasCallsLeft ? DrainAsync(_schedule.NearEnd, cancellationToken) : Task.CompletedTask).ConfigureAwait(false);
            Dispose();
        }
        catch (Exception error) when (error is OperationCanceledException or DBusException or ObjectDisposedException)
        {
            hosted.Logger.DrainCutShort(error);

            // A handler may be waiting for nothing but its token, which this cancels. It gets the rest of the time to answer.
            Dispose();
            await _connection!.DrainAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    // A host that fails to start is disposed without being stopped.
    public void Dispose()
    {
        _watcher?.Stop();
        while (_exports.TryPop(out IDisposable? export))
        {
            export.Dispose();
        }
    }

    /// <summary>
    /// Gives up the names, once. Every call that the bus routed to a name arrives before the reply to its release, so a drain that follows
    /// refuses none of them.
    /// </summary>
    public Task ReleaseNamesAsync()
    {
        _watcher?.Stop();
        lock (_gate)
        {
            return _releasing ??= Task.Run(ReleaseEachNameAsync);
        }
    }

    private async Task DrainAsync(CancellationToken deadline, CancellationToken cancellationToken)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline, cancellationToken);
        await _connection!.DrainAsync(either.Token).ConfigureAwait(false);
    }

    private async Task ReleaseEachNameAsync()
    {
        while (_names.TryPop(out string? name))
        {
            try
            {
                await _connection!.ReleaseNameAsync(name).ConfigureAwait(false);
                hosted.Logger.NameReleased(name);
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.Disconnected)
            {
                // The name went with the connection.
            }
            catch (DBusException error)
            {
                // The calls in flight are still owed their time.
                hosted.Logger.ReleaseFailed(name, error);
            }
        }
    }
}
