using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting;

/// <summary>Stops a host that has lost its connection or name for good, rather than let it run on where nobody can reach it.</summary>
internal sealed class LossWatcher(HostedConnection hosted, DBusConnection connection, IHostApplicationLifetime lifetime)
{
    private volatile bool _stopped;

    private bool IsWatching => !_stopped && !lifetime.ApplicationStopping.IsCancellationRequested;

    public void Start()
    {
        connection.NameLost += (_, name) => OnNameLost(name);
        connection.StateChanged += (_, _) => _ = CheckNamesAsync();
        _ = WatchConnectionAsync();

        // Catches a name that was lost before the handlers above were attached.
        _ = CheckNamesAsync();
    }

    public void Stop() => _stopped = true;

    private void OnNameLost(string name)
    {
        if (!_stopped && hosted.Plan.Names.ContainsKey(name))
        {
            hosted.Logger.NameLost(name);
            _ = CheckNamesAsync();
        }
    }

    private async Task WatchConnectionAsync()
    {
        if (await connection.Closed.ConfigureAwait(false) is { } cause && IsWatching)
        {
            hosted.Logger.ConnectionLost(cause);
            GiveUp(isFailure: true);
        }
    }

    // Events about names and about the connection are not ordered with each other, so only the bus can say how things stand.
    private async Task CheckNamesAsync()
    {
        try
        {
            foreach (
                (string name, DBusRequestNameFlags flags) in hosted.Plan.Names.Where(pair =>
                    pair.Value.HasFlag(DBusRequestNameFlags.DoNotQueue)
                )
            )
            {
                if (
                    connection.State == DBusConnectionState.Connected
                    && !await connection.OwnsAsync(name, CancellationToken.None).ConfigureAwait(false)
                    && IsWatching
                )
                {
                    hosted.Logger.NameGone(name);
                    GiveUp(isFailure: !flags.HasFlag(DBusRequestNameFlags.AllowReplacement));
                }
            }
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            // The connection went meanwhile, which has its own event.
        }
    }

    private void GiveUp(bool isFailure)
    {
        if (!hosted.Plan.StopsWhenLost)
        {
            return;
        }

        // A host that stops itself exits with 0, which Restart=on-failure would take for success.
        if (isFailure && Environment.ExitCode == 0)
        {
            Environment.ExitCode = 1;
        }

        lifetime.StopApplication();
    }
}
