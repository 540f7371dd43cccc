namespace DBusGen.Desktop;

/// <summary>Another player's properties, as variants, since a typed proxy would drop those that have the wrong type.</summary>
internal sealed class PlayerProperties(DBusConnection connection, string busName)
{
    private const string Properties = "org.freedesktop.DBus.Properties";

    private static readonly string[] StateNames =
    [
        nameof(IMprisPlayer.PlaybackStatus),
        nameof(IMprisPlayer.Metadata),
        nameof(IMprisPlayer.Volume),
        nameof(IMprisPlayer.Rate),
        nameof(IMprisPlayer.LoopStatus),
        nameof(IMprisPlayer.Shuffle),
        nameof(IMprisPlayer.CanPlay),
        nameof(IMprisPlayer.CanPause),
        nameof(IMprisPlayer.CanSeek),
        nameof(IMprisPlayer.CanGoNext),
        nameof(IMprisPlayer.CanGoPrevious),
    ];

    private Dictionary<string, Variant> _values = [];
    private (string? Sender, uint Serial) _loadedAt;

    public DBusMatchRule Changes =>
        new()
        {
            Type = DBusMessageType.Signal,
            Sender = busName,
            Path = Mpris.Path,
            Interface = Properties,
            Member = "PropertiesChanged",
            Args = new Dictionary<int, string> { [0] = Mpris.PlayerInterface },
        };

    public async Task LoadAsync(CancellationToken cancellationToken)
    {
        try
        {
            using DBusMessage reply = await CallAsync("GetAll", [Mpris.PlayerInterface], cancellationToken).ConfigureAwait(false);
            _values = reply.ReadBody() is [var all] && all.TryGet<Dictionary<string, Variant>>(out var values) ? values : [];
            _loadedAt = (reply.Sender, reply.Serial);
        }
        catch (DBusException error) when (IsAnswer(error))
        {
            // Some players lack GetAll, and in others one failing getter fails it.
            _values = [];
        }

        if (_values.Count == 0)
        {
            await ReloadAsync(StateNames, cancellationToken).ConfigureAwait(false);
        }
    }

    public async Task ApplyAsync(DBusMessage signal, CancellationToken cancellationToken)
    {
        // A sender's serials rise, so this one came before the values that we have.
        if (signal.Sender == _loadedAt.Sender && signal.Serial < _loadedAt.Serial)
        {
            return;
        }

        IReadOnlyList<Variant> body = signal.ReadBody();
        if (body.Count > 1 && body[1].TryGet<Dictionary<string, Variant>>(out var changed))
        {
            foreach (string name in StateNames.Where(changed.ContainsKey))
            {
                _values[name] = changed[name];
            }
        }

        if (body.Count > 2 && body[2].TryGet<string[]>(out var invalidated))
        {
            await ReloadAsync(StateNames.Intersect(invalidated), cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Gives the default variant if the player has no such value.</summary>
    public async Task<Variant> GetAsync(string interfaceName, string name, CancellationToken cancellationToken)
    {
        try
        {
            using DBusMessage reply = await CallAsync("Get", [interfaceName, name], cancellationToken).ConfigureAwait(false);
            return reply.ReadBody() is [var value] ? value : default;
        }
        catch (DBusException error) when (IsAnswer(error))
        {
            return default;
        }
    }

    public MediaState ToState()
    {
        var values = new LooseValues(_values);
        return new MediaState
        {
            Status = values.GetName<PlaybackStatus>(nameof(IMprisPlayer.PlaybackStatus)) ?? PlaybackStatus.Stopped,
            Track = ToTrack(values.GetDictionary(nameof(IMprisPlayer.Metadata))),
            Volume = values.GetNumber(nameof(IMprisPlayer.Volume)) ?? 1,
            Rate = values.GetNumber(nameof(IMprisPlayer.Rate)) ?? 1,
            Loop = values.GetName<LoopMode>(nameof(IMprisPlayer.LoopStatus)),
            Shuffle = values.GetFlag(nameof(IMprisPlayer.Shuffle)),
            CanPlay = values.GetFlag(nameof(IMprisPlayer.CanPlay)) ?? true,
            CanPause = values.GetFlag(nameof(IMprisPlayer.CanPause)) ?? true,
            CanSeek = values.GetFlag(nameof(IMprisPlayer.CanSeek)) ?? false,
            CanGoNext = values.GetFlag(nameof(IMprisPlayer.CanGoNext)) ?? false,
            CanGoPrevious = values.GetFlag(nameof(IMprisPlayer.CanGoPrevious)) ?? false,
        };
    }

    private static MediaTrack? ToTrack(LooseValues metadata)
    {
        string? id = metadata.GetText("mpris:trackid");
        var track = new MediaTrack
        {
            Id = id == Mpris.NoTrack ? null : id,
            Title = metadata.GetText("xesam:title"),
            Artists = metadata.GetTexts("xesam:artist"),
            Album = metadata.GetText("xesam:album"),
            TrackNumber = metadata.GetNumber("xesam:trackNumber") is > 0 and <= int.MaxValue and var number ? (int)number : null,
            Length = metadata.GetNumber("mpris:length") is > 0 and < long.MaxValue and var length ? Mpris.FromMicroseconds(length) : null,
            Url = metadata.GetText("xesam:url"),
            ArtUrl = metadata.GetText("mpris:artUrl"),
        };
        return track == new MediaTrack() ? null : track;
    }

    /// <summary>The player itself refused, as opposed to not being reached.</summary>
    private static bool IsAnswer(DBusException error) =>
        !error.MeansNoService() && error.ErrorName is not (DBusErrors.Disconnected or DBusErrors.AccessDenied or DBusErrors.LimitsExceeded);

    private async Task ReloadAsync(IEnumerable<string> names, CancellationToken cancellationToken)
    {
        foreach (string name in names)
        {
            _values[name] = await GetAsync(Mpris.PlayerInterface, name, cancellationToken).ConfigureAwait(false);
        }
    }

    private Task<DBusMessage> CallAsync(string method, Variant[] arguments, CancellationToken cancellationToken) =>
        connection.CallAsync(
            DBusMessage.CreateCall(busName, Mpris.Path, Properties, method, arguments),
            CommonOptions.NoAutoStart with
            {
                CancellationToken = cancellationToken,
            }
        );
}
