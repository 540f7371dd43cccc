namespace DBusGen;

/// <summary>
/// A stream of a service's state: the present one, and each later one. The state is loaded again when the service has a new owner, when
/// signals may have been lost, and when you say so. A load that fails is retried for as long as the service is on the bus.
/// </summary>
/// <typeparam name="T">The state.</typeparam>
/// <example>
/// <code>
/// await using var snapshots = await player.Properties.WatchAllAsync();
/// await foreach (PlayerProxy.PropertySnapshot snapshot in snapshots)
/// {
///     Console.WriteLine(snapshot.Volume);
/// }
/// </code>
/// </example>
public sealed class DBusStateWatch<T> : DBusSubscription<T>
{
    private readonly RankedLock _gate;
    private readonly IStateSource _source;

    private DBusStateWatch(RankedLock gate, StreamMailbox mailbox, Func<object, T> decode, IStateSource source)
        : base(mailbox, decode)
    {
        _gate = gate;
        _source = source;
    }

    /// <summary>Has the state loaded again, in the background. Several requests may be served by one load that begins after them.</summary>
    public void Reload()
    {
        using (_gate.Enter())
        {
            _source.Reload();
        }
    }

    /// <summary>Takes over a subscription whose items mean that the state may have changed. Each of the two ends with the other.</summary>
    /// <param name="changes">The subscription. If it is younger than this watch, the state is loaded again now, so that nothing is missed.</param>
    /// <param name="when">Picks the items that count. Null picks all. If it throws, the watch ends with that exception.</param>
    /// <exception cref="ArgumentException">The subscription is of another connection.</exception>
    /// <exception cref="InvalidOperationException">It is being read, or has been taken over before.</exception>
    public void ReloadOn<TItem>(DBusSubscription<TItem> changes, Func<TItem, bool>? when = null)
    {
        ArgumentNullException.ThrowIfNull(changes);
        if (changes.Mailbox.Context != Mailbox.Context)
        {
            throw new ArgumentException(
                "The subscription is of another connection, so its items have no order with the loads.",
                nameof(changes)
            );
        }

        changes.ThrowIfBeingRead();
        if (changes.Mailbox.CreatedAt > Mailbox.CreatedAt)
        {
            Reload();
        }

        Mailbox.AfterEnd(changes.Dispose);
        _ = ReloadForEachAsync(changes, when);
    }

    /// <summary>Starts a watch. If that fails, nothing is left behind.</summary>
    /// <param name="remote">The object.</param>
    /// <param name="follow">Makes the source, under the mirror's lock. That posts to the mailbox, and each ends with the other.</param>
    /// <param name="decode">Runs on the reader of the stream.</param>
    /// <param name="options">How to queue and start.</param>
    /// <param name="cancellationToken">Cancels starting.</param>
    internal static async Task<DBusStateWatch<T>> StartAsync(
        RemoteObject remote,
        Func<Mailbox, IStateSource> follow,
        Func<object, T> decode,
        DBusSubscriptionOptions? options,
        CancellationToken cancellationToken
    )
    {
        DBusConnection connection = remote.Connection;
        connection.ThrowIfDisposed();
        cancellationToken.ThrowIfCancellationRequested();
        var mailbox = new StreamMailbox(connection.Context, $"the state of {remote.Path}", options);
        RankedLock gate = connection.Subscriptions.Gate;
        IStateSource source;
        using (gate.Enter())
        {
            connection.Subscriptions.EndWithOwnerIfAsked(mailbox, remote.Destination);
            source = follow(mailbox);
        }

        try
        {
            await source.Subscribed.WaitAsync(cancellationToken).ConfigureAwait(false);
            if (mailbox.Options.StartWithCurrentValue)
            {
                await source.LoadFirstAsync(cancellationToken).ConfigureAwait(false);
            }
        }
        catch
        {
            mailbox.Cancel();
            throw;
        }

        using (gate.Enter())
        {
            source.Start();
        }

        return new DBusStateWatch<T>(gate, mailbox, decode, source);
    }

    private async Task ReloadForEachAsync<TItem>(DBusSubscription<TItem> changes, Func<TItem, bool>? when)
    {
        try
        {
            await foreach (TItem change in changes.WithCancellation(default).ConfigureAwait(false))
            {
                if (when is null || when(change))
                {
                    Reload();
                }
            }

            Mailbox.Complete(null);
        }
        catch (Exception cause)
        {
            Mailbox.Complete(cause);
        }
    }
}
