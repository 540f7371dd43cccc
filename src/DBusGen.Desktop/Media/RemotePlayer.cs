using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>Another program's media player. It is cheap, safe on any thread, and never starts the program.</summary>
/// <example>
/// <code>
/// foreach (RemotePlayer player in await RemotePlayer.FindAllAsync(bus))
/// {
///     Console.WriteLine($"{player.Name} plays {(await player.GetStateAsync()).Track?.Title}");
///     await player.PauseAsync();
/// }
/// </code>
/// </example>
public sealed class RemotePlayer
{
    private static readonly DBusSubscriptionOptions LoadedUntilItLeaves = CommonOptions.LoadedAtStart with { EndWhenServiceLeaves = true };

    private readonly MprisPlayerProxy _player;

    /// <summary>Stands for one player, which need not be running yet.</summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="name">A name such as <c>vlc</c>, or the whole bus name.</param>
    public RemotePlayer(DBusConnection connection, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name.StartsWith(Mpris.NamePrefix, StringComparison.Ordinal) ? name[Mpris.NamePrefix.Length..] : name;
        _player = new MprisPlayerProxy(connection, BusName, Mpris.Path) { CallDefaults = CommonOptions.NoAutoStart };
    }

    /// <summary>The short name, such as <c>vlc</c>.</summary>
    public string Name { get; }

    /// <summary>The name on the bus, for <see cref="MprisPlayerProxy"/> and <see cref="MprisApplicationProxy"/>.</summary>
    public string BusName => Mpris.NamePrefix + Name;

    private DBusConnection Connection => _player.Connection;

    private LoosePlayerProxy.PropertySet LooseProperties =>
        new LoosePlayerProxy(Connection, BusName, Mpris.Path) { CallDefaults = CommonOptions.NoAutoStart }.Properties;

    /// <summary>Lists the players that are running, by name.</summary>
    public static async Task<IReadOnlyList<RemotePlayer>> FindAllAsync(
        DBusConnection connection,
        CancellationToken cancellationToken = default
    )
    {
        string[] names = await PlayerNames.ListAsync(new DBusDaemonProxy(connection), cancellationToken).ConfigureAwait(false);
        return Array.ConvertAll(names, name => new RemotePlayer(connection, name));
    }

    /// <summary>
    /// Gives each player that is running, and then each one that starts. <see cref="WatchStateAsync"/> tells when one leaves.
    /// </summary>
    public static async IAsyncEnumerable<RemotePlayer> WatchAllAsync(
        DBusConnection connection,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        IAsyncEnumerable<string> names = PlayerNames.WatchAsync(connection, CancellationToken.None);
        await foreach (string name in names.EndWithConnection(connection, cancellationToken).ConfigureAwait(false))
        {
            yield return new RemotePlayer(connection, name);
        }
    }

    /// <summary>Reads the state. Values of the wrong type are converted, and those that make no sense count as missing.</summary>
    public async Task<MediaState> GetStateAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            // A watch, since that also reads a player which has no GetAll.
            using var snapshots = await LooseProperties
                .WatchAllAsync(LoadedUntilItLeaves, cancellationToken)
                .Explained(BusName)
                .ConfigureAwait(false);
            return LoosePlayer.ToState(await snapshots.ReadAsync(cancellationToken).ConfigureAwait(false));
        }
        catch (DBusException error) when (IsPlayersAnswer(error))
        {
            return new MediaState();
        }
    }

    /// <summary>
    /// Gives the present state, and then each new one. The stream ends when the player leaves, or at once if it is not running.
    /// </summary>
    public IAsyncEnumerable<MediaState> WatchStateAsync(CancellationToken cancellationToken = default) =>
        FollowStateAsync(CancellationToken.None).EndWithConnection(Connection, cancellationToken);

    /// <summary>Reads the name that the player shows to the user, or gives <see cref="Name"/> if it has none.</summary>
    public async Task<string> GetIdentityAsync(CancellationToken cancellationToken = default)
    {
        Variant value = await GetLooseAsync(Mpris.Namespace, nameof(IMprisApplication.Identity), cancellationToken).ConfigureAwait(false);
        return LooseValues.ToText(value) ?? Name;
    }

    /// <summary>Reads how far into the track it is, or gives null if the player does not say.</summary>
    public async Task<TimeSpan?> GetPositionAsync(CancellationToken cancellationToken = default)
    {
        Variant value = await GetLooseAsync(Mpris.PlayerInterface, nameof(IMprisPlayer.Position), cancellationToken).ConfigureAwait(false);
        return LooseValues.ToNumber(value) is >= 0 and var microseconds ? Mpris.FromMicroseconds(microseconds) : null;
    }

    /// <summary>Moves to a position in the current track.</summary>
    /// <exception cref="DBusException">The player has neither a usable track id nor a position to seek from.</exception>
    public async Task SetPositionAsync(TimeSpan position, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(position, TimeSpan.Zero);
        MediaState state = await GetStateAsync(cancellationToken).ConfigureAwait(false);
        if (ObjectPath.TryParse(state.Track?.Id, out ObjectPath track))
        {
            await _player.SetPositionAsync(track, Mpris.ToMicroseconds(position), cancellationToken).ConfigureAwait(false);
            return;
        }

        // The id is missing or is no path, so it cannot be sent back.
        TimeSpan now = await GetPositionAsync(cancellationToken).ConfigureAwait(false)
            ?? throw new DBusException(DBusErrors.NotSupported, $"{Name} tells neither its track's id nor its position.");
        await SeekAsync(position - now, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Moves forward, or back if the offset is negative.</summary>
    public Task SeekAsync(TimeSpan offset, CancellationToken cancellationToken = default) =>
        _player.SeekAsync(Mpris.ToMicroseconds(offset), cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.PlayAsync"/>
    public Task PlayAsync(CancellationToken cancellationToken = default) => _player.PlayAsync(cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.PauseAsync"/>
    public Task PauseAsync(CancellationToken cancellationToken = default) => _player.PauseAsync(cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.PlayPauseAsync"/>
    public Task PlayPauseAsync(CancellationToken cancellationToken = default) =>
        _player.PlayPauseAsync(cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.StopAsync"/>
    public Task StopAsync(CancellationToken cancellationToken = default) => _player.StopAsync(cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.NextAsync"/>
    public Task NextAsync(CancellationToken cancellationToken = default) => _player.NextAsync(cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.PreviousAsync"/>
    public Task PreviousAsync(CancellationToken cancellationToken = default) => _player.PreviousAsync(cancellationToken).Explained(BusName);

    /// <inheritdoc cref="IMprisPlayer.OpenUriAsync"/>
    public Task OpenUriAsync(string uri, CancellationToken cancellationToken = default) =>
        _player.OpenUriAsync(uri, cancellationToken).Explained(BusName);

    /// <summary>Asks the player to bring its window to the front. One that has none does nothing.</summary>
    public Task RaiseAsync(CancellationToken cancellationToken = default) =>
        new MprisApplicationProxy(Connection, BusName, Mpris.Path) { CallDefaults = CommonOptions.NoAutoStart }
            .RaiseAsync(cancellationToken)
            .Explained(BusName);

    /// <summary>Calls back with the new position whenever the player jumps. The player need not be running yet.</summary>
    /// <param name="callback">Gets how far into the track it is now.</param>
    /// <param name="options">How to deliver, such as on a user interface's thread.</param>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<DBusSubscription> SubscribeToSeekedAsync(
        Action<TimeSpan> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);

        // The proxy's own signal would skip a position of the wrong type.
        DBusMatchRule seeks = _player.MatchSignal(Mpris.PlayerInterface, nameof(IMprisPlayer.Seeked));
        return Connection.SubscribeAsync(seeks, OnSeeked, options, cancellationToken);

        void OnSeeked(DBusMessage signal)
        {
            if (signal.ReadBody() is [var position, ..] && LooseValues.ToNumber(position) is { } microseconds)
            {
                callback(Mpris.FromMicroseconds(Math.Max(0, microseconds)));
            }
        }
    }

    /// <summary>Sets the volume, where 1 is full.</summary>
    public Task SetVolumeAsync(double volume, CancellationToken cancellationToken = default) =>
        _player.SetVolumeAsync(volume, cancellationToken).Explained(BusName);

    /// <summary>Sets what is repeated.</summary>
    public Task SetLoopAsync(LoopMode mode, CancellationToken cancellationToken = default) =>
        _player.SetLoopStatusAsync(mode.ToString(), cancellationToken).Explained(BusName);

    /// <summary>Turns shuffling on or off.</summary>
    public Task SetShuffleAsync(bool shuffle, CancellationToken cancellationToken = default) =>
        _player.SetShuffleAsync(shuffle, cancellationToken).Explained(BusName);

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The player itself refused, as opposed to not being reached.</summary>
    private static bool IsPlayersAnswer(DBusException error) =>
        !error.MeansNoService()
        && error.ErrorName is not (DBusErrors.NoReply or DBusErrors.Disconnected or DBusErrors.AccessDenied or DBusErrors.LimitsExceeded);

    private async IAsyncEnumerable<MediaState> FollowStateAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        (var watch, bool hasRefused) = await TryWatchAsync(cancellationToken).ConfigureAwait(false);
        using var snapshots = watch;
        MediaState? last = snapshots is not null && hasRefused ? new MediaState() : null;
        if (last is not null)
        {
            yield return last;
        }

        while (snapshots is not null && await ReadUnlessLeftAsync(snapshots, cancellationToken).ConfigureAwait(false) is { } state)
        {
            if (state != last)
            {
                last = state;
                yield return state;
            }
        }
    }

    /// <summary>
    /// Gives no watch if the player is not running. One that is stuck is an error, and one that has its object but refuses to tell its state
    /// counts as stopped until it does.
    /// </summary>
    private async Task<(DBusSubscription<LoosePlayerProxy.PropertySnapshot>? Watch, bool HasRefused)> TryWatchAsync(
        CancellationToken cancellationToken
    )
    {
        try
        {
            return (await LooseProperties.WatchAllAsync(LoadedUntilItLeaves, cancellationToken).ConfigureAwait(false), false);
        }
        catch (DBusException error) when (error.MeansNoService())
        {
            return (null, false);
        }
        catch (DBusException error) when (IsPlayersAnswer(error))
        {
            return (await TryWatchWithRetriesAsync(cancellationToken).ConfigureAwait(false), !error.MeansNoMember());
        }
    }

    /// <summary>For a player that cannot tell its state yet, as when it has taken its name before it has exported its object.</summary>
    private async Task<DBusSubscription<LoosePlayerProxy.PropertySnapshot>?> TryWatchWithRetriesAsync(CancellationToken cancellationToken)
    {
        var snapshots = await LooseProperties.WatchAllAsync(CommonOptions.UntilServiceLeaves, cancellationToken).ConfigureAwait(false);
        bool isRunning = false;
        try
        {
            isRunning = await new DBusDaemonProxy(Connection).NameHasOwnerAsync(BusName, cancellationToken).ConfigureAwait(false);
            return isRunning ? snapshots : null;
        }
        finally
        {
            if (!isRunning)
            {
                snapshots.Dispose();
            }
        }
    }

    private async Task<MediaState?> ReadUnlessLeftAsync(
        DBusSubscription<LoosePlayerProxy.PropertySnapshot> snapshots,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await snapshots.ReadOrEndAsync(cancellationToken).ConfigureAwait(false) is { } snapshot
                ? LoosePlayer.ToState(snapshot)
                : null;
        }
        catch (DBusException) when (snapshots.EndReason == DBusEndReason.ServiceLeft)
        {
            // Every service is out of reach once the connection is lost, which is an error.
            return Connection is { State: DBusConnectionState.Closed, LastFailure: { } loss } ? throw loss : null;
        }
    }

    /// <summary>
    /// Reads a value of any type, with or without its variant. Gives the default variant if the player has no such value.
    /// </summary>
    private async Task<Variant> GetLooseAsync(string interfaceName, string name, CancellationToken cancellationToken)
    {
        var question = DBusMessage.CreateCall(BusName, Mpris.Path, "org.freedesktop.DBus.Properties", "Get", interfaceName, name);
        try
        {
            DBusCallContext call = CommonOptions.NoAutoStart with { CancellationToken = cancellationToken };
            using DBusMessage reply = await Connection.CallAsync(question, call).Explained(BusName).ConfigureAwait(false);
            return reply.ReadBody() is [var value] ? value : default;
        }
        catch (DBusException error) when (IsPlayersAnswer(error))
        {
            return default;
        }
    }
}
