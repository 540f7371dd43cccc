namespace DBusGen;

/// <summary>
/// Several subscriptions, read as one stream in the order in which their items arrived. It ends when any of them does, with that one's cause,
/// and then ends the others.
/// </summary>
/// <typeparam name="T">What the items of all are converted to.</typeparam>
/// <example>
/// <code>
/// await using var news = new DBusMergedSubscription&lt;string&gt;(bus);
/// news.Add(await player.Signals.Seeked.SubscribeAsync(), position => $"It is at {position}.");
/// news.Add(await player.Properties.Volume.WatchAsync(), volume => $"The volume is {volume}.");
/// await foreach (string line in news)
/// {
///     Console.WriteLine(line);
/// }
/// </code>
/// </example>
public sealed class DBusMergedSubscription<T> : DBusSubscription<T>
{
    private readonly RankedLock _gate;

    /// <summary>Creates one that is empty.</summary>
    /// <param name="connection">The connection of the subscriptions that will be added.</param>
    /// <param name="options">Its <c>Capacity</c> and <c>Overflow</c> apply to all of them together, in place of their own.</param>
    public DBusMergedSubscription(DBusConnection connection, DBusSubscriptionOptions? options = null)
        : base(CreateMailbox(connection, options), static item => ((ForwardedItem<T>)item).Decode())
    {
        _gate = connection.Subscriptions.Gate;
        connection.Subscriptions.EndWithConnection(Mailbox);
    }

    /// <summary>Takes over a subscription, with what it has queued. Add all before you read, and read none of them by itself.</summary>
    /// <param name="source">The subscription.</param>
    /// <param name="convert">Runs when the item is read. If it throws, that is reported and the item is skipped.</param>
    /// <exception cref="ArgumentException">The subscription is of another connection.</exception>
    /// <exception cref="InvalidOperationException">It is being read, or has been taken over before.</exception>
    public void Add<TItem>(DBusSubscription<TItem> source, Func<TItem, T> convert)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(convert);
        if (source.Mailbox.Context != Mailbox.Context)
        {
            throw new ArgumentException(
                "The subscription is of another connection, so its items have no order with these.",
                nameof(source)
            );
        }

        if (source.Mailbox == Mailbox)
        {
            throw new ArgumentException("A subscription cannot be merged into itself.", nameof(source));
        }

        using (_gate.Enter())
        {
            source.ForwardTo(Mailbox, convert);
        }
    }

    /// <summary>Puts an item of your own behind all that has arrived, such as the result of a call.</summary>
    public void Post(T item)
    {
        using (_gate.Enter())
        {
            Mailbox.Post(new ForwardedItem<T>(this, _ => item));
        }
    }

    private static StreamMailbox CreateMailbox(DBusConnection connection, DBusSubscriptionOptions? options)
    {
        ArgumentNullException.ThrowIfNull(connection);
        connection.ThrowIfDisposed();
        return new StreamMailbox(connection.Context, "several streams", options);
    }
}
