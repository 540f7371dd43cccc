using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>Finds players by their names on the bus.</summary>
internal static class PlayerNames
{
    private const string Bus = "org.freedesktop.DBus";

    private static readonly DBusMatchRule OwnerChanges = new()
    {
        Sender = Bus,
        Interface = Bus,
        Member = "NameOwnerChanged",
        Arg0Namespace = Mpris.Namespace,
    };

    public static async Task<string[]> ListAsync(DBusDaemonProxy bus, DBusCallContext call)
    {
        string[] names = await bus.ListNamesAsync(call).ConfigureAwait(false);
        return [.. names.Where(IsPlayer).Order(StringComparer.Ordinal)];
    }

    /// <summary>Gives each name that has an owner, and then each one that gets a new owner.</summary>
    public static async IAsyncEnumerable<string> WatchAsync(
        DBusConnection connection,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        // The bus announces each change. It is asked for all at the start, and whenever an announcement may have been missed.
        var bus = new DBusDaemonProxy(connection);
        using var news = new DBusMergedSubscription<Ownership[]>(connection);
        var changes = await connection.SubscribeAsync(OwnerChanges, options: null, cancellationToken).ConfigureAwait(false);
        news.Add(changes, change => [ReadChange(change)]);
        var listings = await bus.WatchStateAsync(call => ListOwnersAsync(bus, call), CommonOptions.LoadedAtStart, cancellationToken)
            .ConfigureAwait(false);
        news.Add(listings, listing => listing);

        Dictionary<string, string> given = [];
        await foreach (Ownership[] ownerships in news.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            foreach ((string name, string owner, bool isAnnounced) in ownerships)
            {
                // Unique names begin again on a bus that has restarted.
                string identity = $"{connection.ServerGuid}{owner}";
                if (owner.Length == 0)
                {
                    given.Remove(name);
                }
                else if (IsPlayer(name) && (isAnnounced || given.GetValueOrDefault(name) != identity))
                {
                    // An announcement comes before any listing that shows it, so only a listing can repeat what has been given.
                    given[name] = identity;
                    yield return name;
                }
            }
        }
    }

    private static bool IsPlayer(string name) => name.StartsWith(Mpris.NamePrefix, StringComparison.Ordinal);

    private static async Task<Ownership[]> ListOwnersAsync(DBusDaemonProxy bus, DBusCallContext call)
    {
        return await Task.WhenAll((await ListAsync(bus, call).ConfigureAwait(false)).Select(FindOwnerAsync)).ConfigureAwait(false);

        async Task<Ownership> FindOwnerAsync(string name)
        {
            try
            {
                return new Ownership(name, await bus.GetNameOwnerAsync(name, call).ConfigureAwait(false), IsAnnounced: false);
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
            {
                return new Ownership(name, "", IsAnnounced: false);
            }
        }
    }

    private static Ownership ReadChange(DBusMessage change)
    {
        using (change)
        {
            DBusReader reader = change.GetBodyReader("sss");
            string name = reader.ReadString();
            reader.Skip("s");
            return new Ownership(name, reader.ReadString(), IsAnnounced: true);
        }
    }

    /// <param name="Name">A well-known name.</param>
    /// <param name="Owner">Its owner's unique name, or empty for none.</param>
    /// <param name="IsAnnounced">False if it comes from a listing.</param>
    private sealed record Ownership(string Name, string Owner, bool IsAnnounced);
}
