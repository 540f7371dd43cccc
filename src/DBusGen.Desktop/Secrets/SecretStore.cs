namespace DBusGen.Desktop;

/// <summary>
/// The user's keyring, through the Secret Service of GNOME Keyring, KWallet or KeePassXC. It is cheap to create, and safe on any thread.
/// Each method unlocks what it needs, and throws <see cref="SecretLockedException"/> if the user refuses.
/// </summary>
/// <example>
/// <code>
/// var keyring = new SecretStore(bus);
/// var account = new Dictionary&lt;string, string&gt; { ["service"] = "example.org", ["user"] = "ada" };
/// await keyring.StoreAsync("Ada at example.org", account, password);
/// string? stored = (await keyring.LookUpAsync(account))?.RevealText();
/// </code>
/// </example>
/// <param name="connection">The session bus.</param>
public sealed class SecretStore(DBusConnection connection)
{
    private const string ServiceName = "org.freedesktop.secrets";
    private const string DefaultAlias = "default";
    private const string SessionAlias = "session";

    private readonly SecretServiceProxy _service = new(connection, ServiceName, "/org/freedesktop/secrets");

    /// <summary>
    /// The alias of the keyring to store in. With <c>session</c>, secrets last until the user logs out, and storing throws
    /// <see cref="DBusErrors.NotSupported"/> where there is no such keyring, as on KWallet and KeePassXC. GNOME Keyring has only that,
    /// <c>default</c> and <c>login</c>. Searches cover all keyrings.
    /// </summary>
    public string Collection { get; init; } = DefaultAlias;

    /// <summary>The window that prompts belong to.</summary>
    public ParentWindow Parent { get; init; }

    /// <summary>
    /// Turn this off where nobody could answer. What would need a prompt then throws <see cref="SecretLockedException"/>.
    /// </summary>
    public bool AllowPrompts { get; init; } = true;

    private SecretPrompts Prompts => new(_service, Parent, AllowPrompts);

    private SecretSearch Search => new(_service, Prompts, Collection);

    /// <summary>
    /// Stores a secret, in place of one with the same attributes. If the keyring does not exist, the user is asked to make it.
    /// </summary>
    /// <param name="label">What the user sees in a keyring manager.</param>
    /// <param name="attributes">What it is found by. They are not stored as secrets.</param>
    /// <param name="secret">A <see cref="Secret"/> or a string.</param>
    /// <param name="cancellationToken">Ends the wait, and dismisses the prompt where the keyring allows that.</param>
    public async Task StoreAsync(
        string label,
        IReadOnlyDictionary<string, string> attributes,
        Secret secret,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(label);
        RequireSome(attributes);
        ArgumentNullException.ThrowIfNull(secret);
        Dictionary<string, Variant> properties = new()
        {
            ["org.freedesktop.Secret.Item.Label"] = label,
            ["org.freedesktop.Secret.Item.Attributes"] = Variant.Create(attributes),
        };

        ObjectPath path = await FindOrCreateCollectionAsync(cancellationToken).ConfigureAwait(false);
        await Prompts.UnlockAsync([path], cancellationToken).ConfigureAwait(false);
        var collection = new SecretCollectionProxy(connection, _service.Destination, path);
        ObjectPath[] paths = await collection.SearchItemsAsync(attributes, cancellationToken).ConfigureAwait(false);
        List<SecretItem> similar = await DescribeAsync(paths, cancellationToken).ConfigureAwait(false);
        List<SecretItem> same = similar.FindAll(item => item.HasOnly(attributes));

        // KeePassXC can ask the user about each entry, also in an unlocked keyring.
        await Prompts.UnlockAsync([.. same.Select(item => item.Path)], cancellationToken).ConfigureAwait(false);
        EncryptedSession session = await EncryptedSession.OpenAsync(_service, cancellationToken).ConfigureAwait(false);
        await using (session.ConfigureAwait(false))
        {
            // Every copy gets the secret, so that none that outlasts its deletion can give an old one.
            List<SecretItem> changed = await ForEachPresentAsync(same, item =>
                    item.ChangeAsync(ChooseLabel(item), session.Encrypt(secret), cancellationToken)
                )
                .ConfigureAwait(false);
            if (changed.Count > 0)
            {
                await TryDeleteAsync(changed[1..], cancellationToken).ConfigureAwait(false);
                return;
            }

            // GNOME Keyring would also replace an entry that has further attributes, which is another secret.
            (_, ObjectPath prompt) = await collection
                .CreateItemAsync(properties, session.Encrypt(secret), replace: similar.Count == same.Count, cancellationToken)
                .ConfigureAwait(false);
            await Prompts.CompleteCreationAsync(prompt, cancellationToken).ConfigureAwait(false);
        }

        string? ChooseLabel(SecretItem item) => item.IsInKeePass && attributes.ContainsKey(OwnAttributes.KeePassTitle) ? null : label;
    }

    /// <summary>
    /// Gives the secret that has just these attributes, or else the newest that has them all, or null. It only unlocks if no unlocked
    /// keyring has one.
    /// </summary>
    public async Task<Secret?> LookUpAsync(IReadOnlyDictionary<string, string> attributes, CancellationToken cancellationToken = default)
    {
        RequireSome(attributes);
        (ObjectPath[] unlocked, ObjectPath[] locked) = await Search
            .FindAsync(attributes, needsAll: false, cancellationToken)
            .Explained(ServiceName)
            .ConfigureAwait(false);
        if (unlocked.Length == 0)
        {
            await Prompts.UnlockAsync(locked, cancellationToken).ConfigureAwait(false);
            unlocked = locked;
        }

        List<SecretItem> items = await DescribeAsync(unlocked, cancellationToken).ConfigureAwait(false);
        foreach (SecretItem item in items.OrderByDescending(item => item.HasOnly(attributes)))
        {
            try
            {
                return await item.GetSecretAsync(cancellationToken).ConfigureAwait(false);
            }
            catch (DBusException error) when (SecretItem.MeansDeleted(error))
            {
                // Another program has deleted it since the search.
            }
        }

        return null;
    }

    /// <summary>Finds the entries that have all these attributes, the newest first. With no attributes, it finds all.</summary>
    public async Task<IReadOnlyList<SecretItem>> SearchAsync(
        IReadOnlyDictionary<string, string> attributes,
        CancellationToken cancellationToken = default
    )
    {
        (ObjectPath[] unlocked, ObjectPath[] locked) = await Search
            .FindAsync(attributes, needsAll: true, cancellationToken)
            .Explained(ServiceName)
            .ConfigureAwait(false);

        // A locked item hides its label and attributes too.
        await Prompts.UnlockAsync(locked, cancellationToken).ConfigureAwait(false);
        return await DescribeAsync([.. unlocked, .. locked], cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Deletes the entries that have all these attributes, and returns how many there were.</summary>
    /// <exception cref="ArgumentException">There are no attributes, which would delete all the user's secrets.</exception>
    public async Task<int> DeleteAsync(IReadOnlyDictionary<string, string> attributes, CancellationToken cancellationToken = default)
    {
        RequireSome(attributes);
        IReadOnlyList<SecretItem> items = await SearchAsync(attributes, cancellationToken).ConfigureAwait(false);
        return (await ForEachPresentAsync(items, item => item.DeleteAsync(cancellationToken)).ConfigureAwait(false)).Count;
    }

    /// <summary>Unlocks the keyring now, so that the user is not asked later.</summary>
    public async Task UnlockAsync(CancellationToken cancellationToken = default)
    {
        ObjectPath path = await _service.ReadAliasAsync(Collection, cancellationToken).Explained(ServiceName).ConfigureAwait(false);
        await Prompts.UnlockAsync(path == ObjectPath.Root ? [] : [path], cancellationToken).ConfigureAwait(false);
    }

    private static void RequireSome(IReadOnlyDictionary<string, string> attributes)
    {
        ArgumentNullException.ThrowIfNull(attributes);
        if (attributes.Count == 0)
        {
            throw new ArgumentException(
                "Give at least one attribute. Without any, every program's secrets would match.",
                nameof(attributes)
            );
        }
    }

    /// <summary>Gives the entries that were still there. Another program may have deleted some since the search.</summary>
    private static async Task<List<SecretItem>> ForEachPresentAsync(IEnumerable<SecretItem> items, Func<SecretItem, Task> act)
    {
        List<SecretItem> present = [];
        foreach (SecretItem item in items)
        {
            try
            {
                await act(item).ConfigureAwait(false);
                present.Add(item);
            }
            catch (DBusException error) when (SecretItem.MeansDeleted(error))
            {
                // It is left out.
            }
        }

        return present;
    }

    private static async Task TryDeleteAsync(List<SecretItem> copies, CancellationToken cancellationToken)
    {
        try
        {
            await ForEachPresentAsync(copies, copy => copy.DeleteAsync(cancellationToken)).ConfigureAwait(false);
        }
        catch (SecretLockedException)
        {
            // The user wants to keep them, or cannot be asked. The secret is stored all the same.
        }
    }

    /// <summary>
    /// KWallet 6.13 and KeePassXC 2.7 have no keyring in memory. Asked for one with the alias, they make a file, which then has that alias.
    /// </summary>
    private async Task RequireMemoryAsync(ObjectPath keyring, CancellationToken cancellationToken)
    {
        if (keyring == ObjectPath.Root || await KeyringProgram.IsKWalletOrKeePassAsync(_service, cancellationToken).ConfigureAwait(false))
        {
            throw new DBusException(
                DBusErrors.NotSupported,
                $"The secret was not stored: this Secret Service has no '{SessionAlias}' keyring in memory, and would write it to the disk."
            );
        }
    }

    private async Task<ObjectPath> FindOrCreateCollectionAsync(CancellationToken cancellationToken)
    {
        ObjectPath existing = await _service.ReadAliasAsync(Collection, cancellationToken).Explained(ServiceName).ConfigureAwait(false);
        if (Collection == SessionAlias)
        {
            await RequireMemoryAsync(existing, cancellationToken).ConfigureAwait(false);
        }

        if (existing != ObjectPath.Root)
        {
            return existing;
        }

        string label = Collection == DefaultAlias ? "Default keyring" : Collection;
        Dictionary<string, Variant> properties = new() { ["org.freedesktop.Secret.Collection.Label"] = label };
        (ObjectPath created, ObjectPath prompt) = await _service
            .CreateCollectionAsync(properties, Collection, cancellationToken)
            .ConfigureAwait(false);
        Variant? result = await Prompts.CompleteAsync(prompt, cancellationToken).ConfigureAwait(false);
        return result?.GetObjectPath() ?? created;
    }

    private async Task<List<SecretItem>> DescribeAsync(ObjectPath[] paths, CancellationToken cancellationToken)
    {
        List<SecretItem> items = [];
        foreach (ObjectPath path in paths)
        {
            var item = new SecretItemProxy(connection, _service.Destination, path);
            try
            {
                items.Add(
                    new SecretItem(item, await item.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false), _service, Prompts)
                );
            }
            catch (DBusException error) when (SecretItem.MeansDeleted(error))
            {
                // Another program has deleted it since the search.
            }
        }

        // Times are in whole seconds, so the order of the list decides between quick changes. KeePassXC has the oldest first.
        if (items.Exists(item => item.IsInKeePass))
        {
            items.Reverse();
        }

        return [.. items.OrderByDescending(item => item.Modified)];
    }
}
