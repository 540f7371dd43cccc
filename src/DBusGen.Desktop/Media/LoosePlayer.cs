namespace DBusGen.Desktop;

/// <summary>Another player's state, as variants, since a typed proxy would drop the values that have the wrong type.</summary>
[DBusInterface(Mpris.PlayerInterface, Generate = DBusGenerate.Proxy)]
internal interface ILoosePlayer
{
    Variant PlaybackStatus { get; }

    Variant Metadata { get; }

    Variant Volume { get; }

    Variant Rate { get; }

    Variant LoopStatus { get; }

    Variant Shuffle { get; }

    Variant CanPlay { get; }

    Variant CanPause { get; }

    Variant CanSeek { get; }

    Variant CanGoNext { get; }

    Variant CanGoPrevious { get; }
}

internal static class LoosePlayer
{
    public static MediaState ToState(LoosePlayerProxy.PropertySnapshot player) =>
        new()
        {
            Status = LooseValues.ToName<PlaybackStatus>(player.PlaybackStatus) ?? PlaybackStatus.Stopped,
            Track = ToTrack(LooseValues.ToDictionary(player.Metadata)),
            Volume = LooseValues.ToNumber(player.Volume) ?? 1,
            Rate = LooseValues.ToNumber(player.Rate) ?? 1,
            Loop = LooseValues.ToName<LoopMode>(player.LoopStatus),
            Shuffle = LooseValues.ToFlag(player.Shuffle),
            CanPlay = LooseValues.ToFlag(player.CanPlay) ?? true,
            CanPause = LooseValues.ToFlag(player.CanPause) ?? true,
            CanSeek = LooseValues.ToFlag(player.CanSeek) ?? false,
            CanGoNext = LooseValues.ToFlag(player.CanGoNext) ?? false,
            CanGoPrevious = LooseValues.ToFlag(player.CanGoPrevious) ?? false,
        };

    private static MediaTrack? ToTrack(Dictionary<string, Variant> metadata)
    {
        string? id = FindText("mpris:trackid");
        var track = new MediaTrack
        {
            Id = id == Mpris.NoTrack ? null : id,
            Title = FindText("xesam:title"),
            Artists = LooseValues.ToTexts(metadata.GetValueOrDefault("xesam:artist")),
            Album = FindText("xesam:album"),
            TrackNumber = FindNumber("xesam:trackNumber") is > 0 and <= int.MaxValue and var number ? (int)number : null,
            Length = FindNumber("mpris:length") is > 0 and < long.MaxValue and var length ? Mpris.FromMicroseconds(length) : null,
            Url = FindText("xesam:url"),
            ArtUrl = FindText("mpris:artUrl"),
        };
        return track == new MediaTrack() ? null : track;

        string? FindText(string key) => LooseValues.ToText(metadata.GetValueOrDefault(key));

        double? FindNumber(string key) => LooseValues.ToNumber(metadata.GetValueOrDefault(key));
    }
}
