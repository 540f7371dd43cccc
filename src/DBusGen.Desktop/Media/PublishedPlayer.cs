namespace DBusGen.Desktop;

/// <summary>What a published player says about itself once.</summary>
public sealed record PublishedPlayerOptions
{
    /// <summary>The name that the user sees. By default, it is the one that it is published under.</summary>
    public string? Identity { get; init; }

    /// <summary>The name of your desktop file, without <c>.desktop</c>.</summary>
    public string? AppId { get; init; }

    /// <summary>Brings your window to the front. Without it, controls do not offer that.</summary>
    public Action? Raise { get; init; }

    /// <summary>Ends your program. Without it, controls do not offer that.</summary>
    public Action? Quit { get; init; }

    /// <summary>The schemes that <see cref="IMediaPlayer.OpenUriAsync"/> takes, such as <c>file</c>.</summary>
    public IReadOnlyList<string> UriSchemes { get; init; } = [];

    /// <summary>The kinds of file that it takes.</summary>
    public IReadOnlyList<string> MimeTypes { get; init; } = [];

    /// <summary>The lowest speed.</summary>
    public double MinimumRate { get; init; } = 1;

    /// <summary>The highest speed.</summary>
    public double MaximumRate { get; init; } = 1;

    /// <summary>Where commands run, such as a user interface's thread.</summary>
    public SynchronizationContext? SynchronizationContext { get; init; }
}

/// <summary>
/// Your player, as media keys, panels and lock screens see it. MPRIS has one path for players, so a connection can publish one.
/// </summary>
public sealed class PublishedPlayer : IAsyncDisposable
{
    private readonly DBusConnection _connection;
    private readonly PlayerAdapter _adapter;
    private readonly DBusRegistration _export;
    private int _isDisposed;

    private PublishedPlayer(DBusConnection connection, PlayerAdapter adapter, DBusRegistration export, string busName)
    {
        _connection = connection;
        _adapter = adapter;
        _export = export;
        BusName = busName;
    }

    /// <summary>The name that it got. If another instance had the plain one, this has a suffix.</summary>
    public string BusName { get; }

    /// <summary>Publishes a player until the result is disposed.</summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="name">A short name such as <c>myplayer</c>. In Flatpak, use your application's id.</param>
    /// <param name="player">Your player.</param>
    /// <param name="options">What it says about itself.</param>
    /// <param name="cancellationToken">Cancels publishing.</param>
    /// <exception cref="InvalidOperationException">The connection already publishes a player.</exception>
    public static async Task<PublishedPlayer> StartAsync(
        DBusConnection connection,
        string name,
        IMediaPlayer player,
        PublishedPlayerOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(player);
        if (!DBusNames.IsBusName(Mpris.NamePrefix + name))
        {
            throw new ArgumentException($"'{name}' is not a name of letters, digits, '_' and '-' that starts with no digit.", nameof(name));
        }

        options ??= new PublishedPlayerOptions();
        var adapter = new PlayerAdapter(player, options);
        DBusRegistration? export = null;
        try
        {
            DBusStubBase[] stubs = [new MprisApplicationStub(new ApplicationAdapter(name, options)), new MprisPlayerStub(adapter)];
            export = connection.Export(Mpris.Path, stubs, new() { SynchronizationContext = options.SynchronizationContext });
            string busName = await TakeNameAsync(connection, Mpris.NamePrefix + name, cancellationToken).ConfigureAwait(false);
            return new PublishedPlayer(connection, adapter, export, busName);
        }
        catch
        {
            export?.Dispose();
            adapter.Dispose();
            throw;
        }
    }

    /// <summary>Takes the player off the bus.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            await ServiceErrors.CleanUpAsync(() => _connection.ReleaseNameAsync(BusName)).ConfigureAwait(false);
            _export.Dispose();
            _adapter.Dispose();
        }
    }

    private static async Task<string> TakeNameAsync(DBusConnection connection, string name, CancellationToken cancellationToken)
    {
        var reply = await Sandbox.RequestNameAsync(connection, name, cancellationToken).ConfigureAwait(false);
        if (reply != DBusRequestNameReply.Exists)
        {
            return name;
        }

        // The usual suffix is the process id, but sandboxes give several processes the same one.
        string instance = $"{name}.instance{connection.UniqueName![1..].Replace('.', '_')}";
        await connection.RequestNameAsync(instance, cancellationToken).ConfigureAwait(false);
        return instance;
    }
}
