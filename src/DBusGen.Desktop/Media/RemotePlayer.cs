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

    private PlayerProperties NewProperties => new(_player.Connection, BusName);

    /// <summary>Lists the players that are running, by name.</summary>
    public static async Task<IReadOnlyList<RemotePlayer>> FindAllAsync(
        DBusConnection connection,
        CancellationToken cancellationToken = default
    )
    {
        string[] names = await new DBusDaemonProxy(connection).ListNamesAsync(cancellationToken).ConfigureAwait(false);
        return
        [
            .. names
                .Where(name => name.StartsWith(Mpris.NamePrefix, StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .Select(name => new RemotePlayer(connection, name)),
        ];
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
        const string Bus = "org.freedesktop.DBus";
        var owners = new DBusMatchRule
        {
            Sender = Bus,
            Interface = Bus,
            Member = "NameOwnerChanged",
            Arg0Namespace = Mpris.Namespace,
        };
        using var changes = await connection.SubscribeAsync(owners, options: null, cancellationToken).ConfigureAwait(false);

        // A player that starts about now is both listed and announced, and only the listing gives it.
        HashSet<string> given = [];
        foreach (RemotePlayer player in await FindAllAsync(connection, cancellationToken).ConfigureAwait(false))
        {
            given.Add(player.BusName);
            yield return player;
        }

        await foreach (DBusMessage change in changes.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            (string name, string oldOwner, string newOwner) = ReadOwnerChange(change);
            if (oldOwner.Length > 0)
            {
                given.Remove(name);
            }

            if (newOwner.Length > 0 && name != Mpris.Namespace && given.Add(name))
            {
                yield return new RemotePlayer(connection, name);
            }
        }
    }

    /// <summary>Reads the state. Values of the wrong type are converted, and those that make no sense count as missing.</summary>
    public async Task<MediaState> GetStateAsync(CancellationToken cancellationToken = default)
    {
        PlayerProperties properties = NewProperties;
        await properties.LoadAsync(cancellationToken).ConfigureAwait(false);
        return properties.ToState();
    }

    /// <summary>
    /// Gives the present state, and then each new one. The stream ends when the player leaves, or at once if it is not running.
    /// </summary>
    public async IAsyncEnumerable<MediaState> WatchStateAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        PlayerProperties properties = NewProperties;
        using var changes = await _player
            .Connection.SubscribeAsync(properties.Changes, CommonOptions.UntilServiceLeaves, cancellationToken)
            .ConfigureAwait(false);

        MediaState? last = null;
        while (await TryAdvanceAsync().ConfigureAwait(false))
        {
            MediaState state = properties.ToState();
            if (state != last)
            {
                last = state;
                yield return state;
            }
        }

        async Task<bool> TryAdvanceAsync()
        {
            try
            {
                if (last is null)
                {
                    await properties.LoadAsync(cancellationToken).ConfigureAwait(false);
                }
                else
                {
                    using DBusMessage change = await changes.ReadAsync(cancellationToken).ConfigureAwait(false);
                    await properties.ApplyAsync(change, cancellationToken).ConfigureAwait(false);
                }

                return true;
            }
            catch (DBusException error) when (error.MeansNoService())
            {
                // NoReply also stands for a player that is stuck, which is an error.
                if (error.ErrorName == DBusErrors.NoReply && await IsRunningAsync(cancellationToken).ConfigureAwait(false))
                {
                    throw;
                }

                return false;
            }
        }
    }

    /// <summary>Reads the name that the player shows to the user, or gives <see cref="Name"/> if it has none.</summary>
    public async Task<string> GetIdentityAsync(CancellationToken cancellationToken = default)
    {
        const string Identity = nameof(IMprisApplication.Identity);
        Variant value = await NewProperties.GetAsync(Mpris.Namespace, Identity, cancellationToken).ConfigureAwait(false);
        return new LooseValues(new Dictionary<string, Variant> { [Identity] = value }).GetText(Identity) ?? Name;
    }

    /// <summary>Reads how far into the track it is, or gives null if the player does not say.</summary>
    public async Task<TimeSpan?> GetPositionAsync(CancellationToken cancellationToken = default)
    {
        Variant value = await NewProperties
            .GetAsync(Mpris.PlayerInterface, nameof(IMprisPlayer.Position), cancellationToken)
            .ConfigureAwait(false);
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
        _player.SeekAsync(Mpris.ToMicroseconds(offset), cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.PlayAsync"/>
    public Task PlayAsync(CancellationToken cancellationToken = default) => _player.PlayAsync(cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.PauseAsync"/>
    public Task PauseAsync(CancellationToken cancellationToken = default) => _player.PauseAsync(cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.PlayPauseAsync"/>
    public Task PlayPauseAsync(CancellationToken cancellationToken = default) => _player.PlayPauseAsync(cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.StopAsync"/>
    public Task StopAsync(CancellationToken cancellationToken = default) => _player.StopAsync(cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.NextAsync"/>
    public Task NextAsync(CancellationToken cancellationToken = default) => _player.NextAsync(cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.PreviousAsync"/>
    public Task PreviousAsync(CancellationToken cancellationToken = default) => _player.PreviousAsync(cancellationToken);

    /// <inheritdoc cref="IMprisPlayer.OpenUriAsync"/>
    public Task OpenUriAsync(string uri, CancellationToken cancellationToken = default) => _player.OpenUriAsync(uri, cancellationToken);

    /// <summary>Sets the volume, where 1 is full.</summary>
    public Task SetVolumeAsync(double volume, CancellationToken cancellationToken = default) =>
        _player.SetVolumeAsync(volume, cancellationToken);

    /// <summary>Sets what is repeated.</summary>
    public Task SetLoopAsync(LoopMode mode, CancellationToken cancellationToken = default) =>
        _player.SetLoopStatusAsync(mode.ToString(), cancellationToken);

    /// <summary>Turns shuffling on or off.</summary>
    public Task SetShuffleAsync(bool shuffle, CancellationToken cancellationToken = default) =>
        _player.SetShuffleAsync(shuffle, cancellationToken);

    /// <inheritdoc/>
    public override string ToString() => Name;

    private static (string Name, string OldOwner, string NewOwner) ReadOwnerChange(DBusMessage change)
    {
        using (change)
        {
            DBusReader reader = change.GetBodyReader("sss");
            return (reader.ReadString(), reader.ReadString(), reader.ReadString());
        }
    }

    private Task<bool> IsRunningAsync(CancellationToken cancellationToken) =>
        new DBusDaemonProxy(_player.Connection).NameHasOwnerAsync(BusName, cancellationToken);
}
