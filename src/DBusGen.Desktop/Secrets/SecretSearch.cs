namespace DBusGen.Desktop;

/// <summary>What tells whether a locked keyring shows its entries.</summary>
[DBusInterface("org.freedesktop.Secret.Collection")]
internal interface IListedKeyring
{
    bool Locked { get; }

    ObjectPath[] Items { get; }

    ulong Created { get; }
}

/// <summary>
/// Searches all keyrings. KeePassXC 2.7 lists nothing of a locked database. If all are locked, it asks for a password inside the search, and
/// answers a refusal with an empty list. So such a keyring is unlocked first, by a prompt that can be refused, cancelled or left out.
/// </summary>
/// <param name="service">The Secret Service.</param>
/// <param name="prompts">Unlocks.</param>
/// <param name="alias">The keyring that the program stores in. The user is not asked to unlock others that hide their entries.</param>
internal sealed class SecretSearch(SecretServiceProxy service, SecretPrompts prompts, string alias)
{
    /// <param name="attributes">What the entries must have.</param>
    /// <param name="needsAll">Otherwise any match in a keyring that is open will do.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task<(ObjectPath[] Unlocked, ObjectPath[] Locked)> FindAsync(
        IReadOnlyDictionary<string, string> attributes,
        bool needsAll,
        CancellationToken cancellationToken
    )
    {
        (ObjectPath? hidden, bool isAnyOpen) = await FindHiddenAsync(cancellationToken).ConfigureAwait(false);
        if (hidden is { } keyring)
        {
            if (isAnyOpen && !needsAll && await SearchAsync().ConfigureAwait(false) is { Unlocked.Length: > 0 } inOthers)
            {
                return inOthers;
            }

            await prompts.UnlockAsync([keyring], cancellationToken).ConfigureAwait(false);
        }

        (ObjectPath[] unlocked, ObjectPath[] locked) = await SearchAsync().ConfigureAwait(false);
        if (unlocked.Length + locked.Length == 0 && await FindHiddenAsync(cancellationToken).ConfigureAwait(false) is { Hidden: not null })
        {
            throw new SecretLockedException("The keyring was locked during the search, and shows no entries then.");
        }

        return (unlocked, locked);

        // A keyring that is locked at this very moment still asks inside the search.
        Task<(ObjectPath[] Unlocked, ObjectPath[] Locked)> SearchAsync() =>
            service.SearchItemsAsync(attributes, prompts.IsAllowed ? CommonOptions.NoTimeout(cancellationToken) : cancellationToken);
    }

    private async Task<(ObjectPath? Hidden, bool IsAnyOpen)> FindHiddenAsync(CancellationToken cancellationToken)
    {
        ObjectPath[] paths = await ListKeyringsAsync(cancellationToken).ConfigureAwait(false);
        ListedKeyringProxy.PropertySnapshot?[] keyrings = await Task.WhenAll(paths.Select(path => TryReadAsync(path, cancellationToken)))
            .ConfigureAwait(false);
        bool isAnyOpen = Array.Exists(keyrings, keyring => keyring is { Locked: false });

        // Beside an open one, a locked keyring that tells its age is really empty, as a new one of GNOME's is.
        ObjectPath[] hidden =
        [
            .. paths.Where(
                (_, index) => keyrings[index] is { Locked: true, Items: null or [] } keyring && (!isAnyOpen || keyring.Created is null)
            ),
        ];
        if (hidden.Length == 0)
        {
            return (null, isAnyOpen);
        }

        ObjectPath own = await service.ReadAliasAsync(alias, cancellationToken).ConfigureAwait(false);
        if (hidden.Contains(own))
        {
            return (own, isAnyOpen);
        }

        // With nothing but hidden ones, the search itself would ask.
        return (hidden.Length == paths.Length ? hidden[0] : (ObjectPath?)null, isAnyOpen);
    }

    /// <summary>A service that does not list its keyrings can still search them.</summary>
    private async Task<ObjectPath[]> ListKeyringsAsync(CancellationToken cancellationToken)
    {
        try
        {
            return await service.Properties.Collections.GetAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.MeansNoMember() || error.ErrorName is DBusErrors.UnknownProperty or DBusErrors.InvalidArgs)
        {
            return [];
        }
    }

    /// <summary>Gives null for a keyring that has just been deleted or closed.</summary>
    private async Task<ListedKeyringProxy.PropertySnapshot?> TryReadAsync(ObjectPath path, CancellationToken cancellationToken)
    {
        try
        {
            var keyring = new ListedKeyringProxy(service.Connection, service.Destination, path);
            return await keyring.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (SecretItem.MeansDeleted(error))
        {
            return null;
        }
    }
}
