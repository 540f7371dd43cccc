namespace DBusGen.Desktop;

/// <summary>An entry that a search found, as it was then. Its secret is only fetched when you ask.</summary>
public sealed class SecretItem
{
    private const string NoSuchObject = "org.freedesktop.Secret.Error.NoSuchObject";

    private readonly SecretItemProxy _item;
    private readonly SecretServiceProxy _service;
    private readonly SecretPrompts _prompts;

    internal SecretItem(
        SecretItemProxy item,
        SecretItemProxy.PropertySnapshot properties,
        SecretServiceProxy service,
        SecretPrompts prompts
    )
    {
        _item = item;
        _service = service;
        _prompts = prompts;
        Label = properties.Label ?? "";
        Attributes = properties.Attributes ?? new Dictionary<string, string>();
        Created = ToTime(properties.Created);
        Modified = ToTime(properties.Modified);
    }

    /// <summary>What the user sees in a keyring manager.</summary>
    public string Label { get; }

    /// <summary>All its attributes.</summary>
    public IReadOnlyDictionary<string, string> Attributes { get; }

    /// <summary>When it was made.</summary>
    public DateTimeOffset Created { get; }

    /// <summary>When it was last changed.</summary>
    public DateTimeOffset Modified { get; }

    /// <summary>Its object, for <see cref="SecretItemProxy"/>.</summary>
    public ObjectPath Path => _item.Path;

    internal bool IsInKeePass => OwnAttributes.IsInKeePass(Path, Attributes);

    /// <summary>Fetches the secret.</summary>
    /// <exception cref="SecretLockedException">The keyring stayed locked.</exception>
    public async Task<Secret> GetSecretAsync(CancellationToken cancellationToken = default)
    {
        await UnlockAndConfirmAsync(cancellationToken).ConfigureAwait(false);
        EncryptedSession session = await EncryptedSession.OpenAsync(_service, cancellationToken).ConfigureAwait(false);
        await using (session.ConfigureAwait(false))
        {
            return session.Decrypt(await _item.GetSecretAsync(session.Path, cancellationToken).ConfigureAwait(false));
        }
    }

    /// <summary>Deletes the entry.</summary>
    /// <exception cref="SecretLockedException">The keyring stayed locked.</exception>
    public async Task DeleteAsync(CancellationToken cancellationToken = default)
    {
        await UnlockAndConfirmAsync(cancellationToken).ConfigureAwait(false);
        ObjectPath prompt = await _item.DeleteAsync(cancellationToken).ConfigureAwait(false);
        await _prompts.CompleteAsync(prompt, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Gives the label.</summary>
    public override string ToString() => Label;

    internal static bool MeansDeleted(DBusException error) => error.MeansNoMember() || error.ErrorName == NoSuchObject;

    /// <summary>For an entry that a search by these attributes has found: whether it has no others, but for the keyring's.</summary>
    internal bool HasOnly(IReadOnlyDictionary<string, string> attributes) =>
        OwnAttributes.Of(Path, Attributes).Keys.All(attributes.ContainsKey);

    /// <summary>The entry has to be unlocked.</summary>
    /// <param name="label">Null keeps the label.</param>
    /// <param name="secret">The new secret.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    internal async Task ChangeAsync(string? label, SecretEnvelope secret, CancellationToken cancellationToken)
    {
        await _item.SetSecretAsync(secret, cancellationToken).ConfigureAwait(false);
        if (label is not null && label != Label)
        {
            await _item.Properties.Label.SetAsync(label, cancellationToken).ConfigureAwait(false);
        }
    }

    private static DateTimeOffset ToTime(ulong? seconds) =>
        DateTimeOffset.FromUnixTimeSeconds((long)Math.Min(seconds ?? 0, (ulong)DateTimeOffset.MaxValue.ToUnixTimeSeconds()));

    /// <summary>A keyring that has restarted may give a deleted entry's path to a new one.</summary>
    private async Task UnlockAndConfirmAsync(CancellationToken cancellationToken)
    {
        await _prompts.UnlockAsync([Path], cancellationToken).ConfigureAwait(false);
        SecretItemProxy.PropertySnapshot now = await _item.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);
        if (now.Attributes is null || !OwnAttributes.Of(Path, now.Attributes).ToHashSet().SetEquals(OwnAttributes.Of(Path, Attributes)))
        {
            throw new DBusException(NoSuchObject, $"The entry '{Label}' has been deleted or given other attributes since the search.");
        }
    }
}
