namespace DBusGen.Desktop.Protocol;

/// <summary>The application that a media player is. It lives at <c>/org/mpris/MediaPlayer2</c>.</summary>
[DBusInterface("org.mpris.MediaPlayer2")]
public interface IMprisApplication
{
    /// <summary>The name that the user sees.</summary>
    string Identity { get; }

    /// <summary>The name of its desktop file, without <c>.desktop</c>.</summary>
    string? DesktopEntry { get; }

    /// <summary>Whether <see cref="QuitAsync"/> works.</summary>
    bool CanQuit { get; }

    /// <summary>Whether <see cref="RaiseAsync"/> works.</summary>
    bool CanRaise { get; }

    /// <summary>Whether the object also has the interface for a track list.</summary>
    bool HasTrackList { get; }

    /// <summary>The schemes that it can open.</summary>
    string[] SupportedUriSchemes { get; }

    /// <summary>The kinds of file that it can open.</summary>
    string[] SupportedMimeTypes { get; }

    /// <summary>Brings its window to the front.</summary>
    Task RaiseAsync(DBusCallContext context = default);

    /// <summary>Ends it.</summary>
    Task QuitAsync(DBusCallContext context = default);
}

/// <summary>The controls of a media player. Times are in microseconds. <see cref="RemotePlayer"/> also copes with wrong types.</summary>
[DBusInterface("org.mpris.MediaPlayer2.Player")]
public interface IMprisPlayer
{
    /// <summary><c>Playing</c>, <c>Paused</c> or <c>Stopped</c>.</summary>
    string PlaybackStatus { get; }

    /// <summary><c>None</c>, <c>Track</c> or <c>Playlist</c>.</summary>
    string? LoopStatus { get; }

    /// <summary>Whether tracks come in random order.</summary>
    bool? Shuffle { get; }

    /// <summary>The speed, where 1 is normal.</summary>
    double Rate { get; }

    /// <summary>The lowest <see cref="Rate"/>.</summary>
    double MinimumRate { get; }

    /// <summary>The highest <see cref="Rate"/>.</summary>
    double MaximumRate { get; }

    /// <summary>The volume, where 1 is full.</summary>
    double Volume { get; }

    /// <summary>The current track.</summary>
    IReadOnlyDictionary<string, Variant> Metadata { get; }

    /// <summary>How far into the track it is. Changes are not announced.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    long Position { get; }

    /// <summary>Whether there is a next track.</summary>
    bool CanGoNext { get; }

    /// <summary>Whether there is a previous track.</summary>
    bool CanGoPrevious { get; }

    /// <summary>Whether it has something to play.</summary>
    bool CanPlay { get; }

    /// <summary>Whether the track can be paused.</summary>
    bool CanPause { get; }

    /// <summary>Whether the position can be changed.</summary>
    bool CanSeek { get; }

    /// <summary>Whether it takes commands at all.</summary>
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    bool CanControl { get; }

    /// <summary>Sets <see cref="LoopStatus"/>.</summary>
    [DBusProperty]
    Task SetLoopStatusAsync(string? value, DBusCallContext context = default);

    /// <summary>Sets <see cref="Shuffle"/>.</summary>
    [DBusProperty]
    Task SetShuffleAsync(bool? value, DBusCallContext context = default);

    /// <summary>Sets <see cref="Rate"/>.</summary>
    [DBusProperty]
    Task SetRateAsync(double value, DBusCallContext context = default);

    /// <summary>Sets <see cref="Volume"/>.</summary>
    [DBusProperty]
    Task SetVolumeAsync(double value, DBusCallContext context = default);

    /// <summary>Plays or resumes.</summary>
    Task PlayAsync(DBusCallContext context = default);

    /// <summary>Pauses.</summary>
    Task PauseAsync(DBusCallContext context = default);

    /// <summary>Pauses if it is playing, and otherwise plays.</summary>
    Task PlayPauseAsync(DBusCallContext context = default);

    /// <summary>Stops.</summary>
    Task StopAsync(DBusCallContext context = default);

    /// <summary>Goes to the next track.</summary>
    Task NextAsync(DBusCallContext context = default);

    /// <summary>Goes to the previous track.</summary>
    Task PreviousAsync(DBusCallContext context = default);

    /// <summary>Moves forward, or back if the offset is negative.</summary>
    Task SeekAsync(long offset, DBusCallContext context = default);

    /// <summary>Moves to a position, unless the track has changed.</summary>
    Task SetPositionAsync(ObjectPath trackId, long position, DBusCallContext context = default);

    /// <summary>Plays a file or stream.</summary>
    Task OpenUriAsync(string uri, DBusCallContext context = default);

    /// <summary>The position has jumped to this.</summary>
    event Action<long> Seeked;
}

internal partial class MprisApplicationStub;

internal partial class MprisPlayerStub;
