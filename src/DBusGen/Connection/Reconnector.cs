namespace DBusGen;

/// <summary>
/// Brings a lost connection back. Exports live in the connection and need no restoring, so they answer from the first message.
/// </summary>
internal sealed class Reconnector(DBusConnection connection, IReadOnlyList<DBusAddress> addresses, DBusReconnectOptions options)
{
    public async Task RunAsync(Link lost, CancellationToken disposing)
    {
        Clock clock = connection.Context.Clock;
        long nextAttemptAt = clock.After(WaitAfter(failures: 1));

        // What the connection knew of a link must be forgotten before the next one is adopted.
        await lost.Closed.ConfigureAwait(false);
        string lostGuid = lost.ServerGuid;
        for (int attempt = 1; !disposing.IsCancellationRequested; attempt++)
        {
            await clock.WaitUntilAsync(nextAttemptAt, disposing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Decisions.Log.Reconnect(attempt);
            Link? link = null;
            try
            {
                // A restarted server has a new guid, so the address's one cannot be held against it.
                Handshake handshake = await Connector
                    .DialAsync(addresses, checkGuid: false, connection.Options, Task.CompletedTask, disposing)
                    .ConfigureAwait(false);
                link = connection.CreateLink(handshake);
                Task hello = link.HelloAsync(disposing);
                link.Pump.Start();
                await hello.ConfigureAwait(false);
                if (link.ServerGuid != lostGuid)
                {
                    connection.Subscriptions.EndThoseOfUniqueNames();
                    lostGuid = link.ServerGuid;
                }

                if (await TryRestoreAsync(link).ConfigureAwait(false))
                {
                    return;
                }
            }
            catch (Exception error)
            {
                connection.LastFailure = error as DBusException ?? connection.LastFailure;
                link?.Lose(error);
            }

            nextAttemptAt = clock.After(WaitAfter(failures: attempt + 1));
            await (link?.Closed ?? Task.CompletedTask).ConfigureAwait(false);
        }
    }

    /// <summary>Up to a quarter is taken off, so that the clients of a bus that restarts do not all come at once.</summary>
    private TimeSpan WaitAfter(int failures) =>
        Backoff.After(failures, options.InitialDelay, options.MaxDelay) * (1 - (Random.Shared.NextDouble() / 4));

    private async Task<bool> TryRestoreAsync(Link link)
    {
        if (!connection.TryAdopt(link))
        {
            link.Lose(new ObjectDisposedException(nameof(DBusConnection)));
            return false;
        }

        // Start both before awaiting either, to shorten the time in which we own a name but lack our subscriptions.
        Task names = connection.Names.RestoreAsync(link);
        Task subscriptions = connection.Subscriptions.RestoreAsync();
        await names.ConfigureAwait(false);
        await subscriptions.ConfigureAwait(false);
        return connection.TryMarkRestored(link);
    }
}
