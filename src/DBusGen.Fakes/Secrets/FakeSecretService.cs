using DBusGen.Desktop;
using DBusGen.Fakes.SecretWire;

namespace DBusGen.Fakes;

/// <summary>
/// The keyring that a <see cref="SecretStore"/> talks to. Like GNOME Keyring after a login, it starts with an unlocked default keyring and
/// the collection <c>session</c>. A restart empties the latter and locks the rest. The test can read and change it even while it is locked
/// or stopped.
/// </summary>
public sealed class FakeSecretService : FakeService
{
    private readonly Keyring _keyring;

    private FakeSecretService(string address, DBusConnectionOptions? options, KeyringKind kind)
        : base(address, options, SecretNames.Bus)
    {
        _keyring = new Keyring(options?.TimeProvider ?? TimeProvider.System, kind);
        EnsureDefault();
        _keyring.AddTemporaryCollection();
    }

    /// <summary>The entries of all its collections. Within each, the one that was changed last comes first.</summary>
    public IReadOnlyList<FakeSecretItem> Items
    {
        get
        {
            lock (_keyring.Gate)
            {
                return
                [
                    .. _keyring.Collections.SelectMany(
                        collection => collection.Entries,
                        (collection, item) => new FakeSecretItem(item.Content, collection.IsTemporary)
                    ),
                ];
            }
        }
    }

    /// <summary>Whether the default keyring is locked, so that using it takes a prompt. Setting it locks or unlocks all keyrings.</summary>
    public bool IsLocked
    {
        get
        {
            lock (_keyring.Gate)
            {
                return _keyring.Default is { Locked: true };
            }
        }
        set
        {
            lock (_keyring.Gate)
            {
                if (value)
                {
                    _keyring.Collections.ForEach(collection => collection.SetLocked(true));
                }
                else
                {
                    _keyring.Unlock(_keyring.Collections);
                }
            }
        }
    }

    /// <summary>Starts a service with no secrets.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For its connection, such as the clock that dates its entries.</param>
    public static Task<FakeSecretService> StartAsync(string address, DBusConnectionOptions? options = null) =>
        StartAsync(address, options, KeyringKind.GnomeKeyring);

    /// <summary>
    /// Puts a secret into the default keyring, in place of one with just these attributes. It makes that keyring if need be.
    /// </summary>
    /// <param name="label">What the user sees in a keyring manager.</param>
    /// <param name="attributes">What it is found by.</param>
    /// <param name="secret">A <see cref="Secret"/> or a string, which is copied.</param>
    public void Store(string label, IReadOnlyDictionary<string, string> attributes, Secret secret)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(attributes);
        ArgumentNullException.ThrowIfNull(secret);
        if (attributes.FirstOrDefault(attribute => attribute.Value is null).Key is { } name)
        {
            throw new ArgumentException($"The attribute '{name}' is null.", nameof(attributes));
        }

        var value = new SecretValue(secret.RevealBytes().ToArray(), secret.ContentType);
        var content = new ItemContent(label, new Dictionary<string, string>(attributes), value);
        lock (_keyring.Gate)
        {
            CollectionObject collection = EnsureDefault();
            collection.Put(content, collection.Entries.Find(item => item.HasExactly(attributes)));
        }
    }

    /// <summary>
    /// Gives the secret that has just these attributes, or else the first of <see cref="Items"/> that has them all, or null.
    /// </summary>
    public Secret? LookUp(IReadOnlyDictionary<string, string> attributes)
    {
        ArgumentNullException.ThrowIfNull(attributes);
        lock (_keyring.Gate)
        {
            ItemObject? found = _keyring.Items.FirstOrDefault(item => item.HasExactly(attributes))
                ?? _keyring.Items.FirstOrDefault(item => item.HasAll(attributes));
            return found is null ? null : Secret.FromBytes(found.Content.Value.Bytes, found.Content.Value.ContentType);
        }
    }

    /// <summary>
    /// Deletes the default keyring with its secrets, if there is one. A program's next store then asks the user to make one.
    /// </summary>
    public void DeleteKeyring()
    {
        lock (_keyring.Gate)
        {
            if (_keyring.Default is { } collection)
            {
                _keyring.RemoveCollection(collection);
            }
        }
    }

    /// <summary>Gives each prompt that is shown in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakeSecretPrompt> NextPromptAsync(CancellationToken cancellationToken = default) =>
        _keyring.ShownPrompts.NextAsync(cancellationToken);

    internal static Task<FakeSecretService> StartAsync(string address, DBusConnectionOptions? options, KeyringKind kind) =>
        LaunchAsync(new FakeSecretService(address, options, kind));

    private protected override void OnStarting(DBusConnection connection)
    {
        lock (_keyring.Gate)
        {
            _keyring.Connection = connection;
        }

        var tree = new KeyringTree(_keyring);
        connection.ExportSubtree(SecretNames.Root, tree.Resolve, tree.ListChildren);
    }

    private protected override void OnStopped()
    {
        lock (_keyring.Gate)
        {
            _keyring.EndRun();
        }
    }

    private protected override void OnDisposed() => _keyring.ShownPrompts.End();

    private CollectionObject EnsureDefault() => _keyring.Default ??= _keyring.AddCollection(SecretNames.LoginAlias, "Login");
}
