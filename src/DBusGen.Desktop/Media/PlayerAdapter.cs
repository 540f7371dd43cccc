using System.ComponentModel;

namespace DBusGen.Desktop;

/// <summary>Applies the rules of MPRIS to commands, and announces what differs from one state to the next.</summary>
internal sealed class PlayerAdapter : IMprisPlayer, INotifyPropertyChanged, IDisposable
{
    private static readonly (string Property, Func<MediaState, object?> Read)[] Announced =
    [
        (nameof(Metadata), state => state.Track),
        (nameof(PlaybackStatus), state => state.Status),
        (nameof(Volume), state => state.Volume),
        (nameof(Rate), state => state.Rate),
        (nameof(LoopStatus), state => state.Loop),
        (nameof(Shuffle), state => state.Shuffle),
        (nameof(CanPlay), state => state.CanPlay),
        (nameof(CanPause), state => state.CanPause),
        (nameof(CanSeek), state => state.CanSeek),
        (nameof(CanGoNext), state => state.CanGoNext),
        (nameof(CanGoPrevious), state => state.CanGoPrevious),
    ];

    private readonly IMediaPlayer _player;
    private readonly PublishedPlayerOptions _options;
    private MediaState _state;
    private int _seekCount;

    public PlayerAdapter(IMediaPlayer player, PublishedPlayerOptions options)
    {
        _player = player;
        _options = options;
        _state = player.State;
        player.StateChanged += Refresh;
        player.Seeked += AnnounceSeek;
        Refresh();
    }

    public event PropertyChangedEventHandler? PropertyChanged;

    public event Action<long>? Seeked;

    public string PlaybackStatus => State.Status.ToString();

    public string? LoopStatus => State.Loop?.ToString();

    public bool? Shuffle => State.Shuffle;

    public double Rate => State.Rate;

    public double MinimumRate => _options.MinimumRate;

    public double MaximumRate => _options.MaximumRate;

    public double Volume => State.Volume;

    public IReadOnlyDictionary<string, Variant> Metadata => Mpris.ToMetadata(State.Track);

    public long Position => Mpris.ToMicroseconds(_player.Position);

    public bool CanGoNext => State.CanGoNext;

    public bool CanGoPrevious => State.CanGoPrevious;

    public bool CanPlay => State.CanPlay;

    public bool CanPause => State.CanPause;

    public bool CanSeek => State.CanSeek;

    public bool CanControl => true;

    private MediaState State => Volatile.Read(ref _state);

    public Task PlayAsync(DBusCallContext context = default) => RunIfAsync(CanPlay, _player.PlayAsync);

    public Task PauseAsync(DBusCallContext context = default) => RunIfAsync(CanPause, _player.PauseAsync);

    public Task PlayPauseAsync(DBusCallContext context = default) =>
        State.Status == Desktop.PlaybackStatus.Playing ? PauseAsync(context) : PlayAsync(context);

    public Task StopAsync(DBusCallContext context = default) => RunAsync(_player.StopAsync);

    public Task NextAsync(DBusCallContext context = default) => RunIfAsync(CanGoNext, _player.NextAsync);

    public Task PreviousAsync(DBusCallContext context = default) => RunIfAsync(CanGoPrevious, _player.PreviousAsync);

    public Task SeekAsync(long offset, DBusCallContext context = default)
    {
        if (!CanSeek)
        {
            return Task.CompletedTask;
        }

        TimeSpan target = _player.Position + Mpris.FromMicroseconds(offset);
        if (target > State.Track?.Length)
        {
            return NextAsync(context);
        }

        return MoveAsync(target < TimeSpan.Zero ? TimeSpan.Zero : target);
    }

    public Task SetPositionAsync(ObjectPath trackId, long position, DBusCallContext context = default)
    {
        TimeSpan target = Mpris.FromMicroseconds(position);
        if (
            State is not { CanSeek: true, Track: { } track }
            || Mpris.GetTrackPath(track) != trackId
            || position < 0
            || target > track.Length
        )
        {
            return Task.CompletedTask;
        }

        return MoveAsync(target);
    }

    public Task OpenUriAsync(string uri, DBusCallContext context = default)
    {
        if (!_options.UriSchemes.Any(scheme => uri.StartsWith($"{scheme}:", StringComparison.OrdinalIgnoreCase)))
        {
            throw new DBusException(DBusErrors.NotSupported, "This player does not open URIs with that scheme.");
        }

        return RunAsync(() => _player.OpenUriAsync(uri));
    }

    public Task SetLoopStatusAsync(string? value, DBusCallContext context = default)
    {
        LoopMode mode = value switch
        {
            nameof(LoopMode.None) => LoopMode.None,
            nameof(LoopMode.Track) => LoopMode.Track,
            nameof(LoopMode.Playlist) => LoopMode.Playlist,
            _ => throw new DBusException(DBusErrors.InvalidArgs, "The loop status must be None, Track or Playlist."),
        };
        return RunIfAsync(State.Loop is not null, () => _player.SetLoopAsync(mode));
    }

    public Task SetShuffleAsync(bool? value, DBusCallContext context = default) =>
        RunIfAsync(State.Shuffle is not null, () => _player.SetShuffleAsync(value == true));

    public Task SetRateAsync(double value, DBusCallContext context = default) =>
        value == 0 ? PauseAsync(context) : RunIfAsync(value >= MinimumRate && value <= MaximumRate, () => _player.SetRateAsync(value));

    public Task SetVolumeAsync(double value, DBusCallContext context = default) =>
        RunIfAsync(double.IsFinite(value), () => _player.SetVolumeAsync(Math.Max(value, 0)));

    public void Dispose()
    {
        _player.StateChanged -= Refresh;
        _player.Seeked -= AnnounceSeek;
    }

    private Task RunIfAsync(bool isAllowed, Func<Task> command) => isAllowed ? RunAsync(command) : Task.CompletedTask;

    private async Task RunAsync(Func<Task> command)
    {
        try
        {
            // The player is read again where it was called, which may be a user interface's thread.
            await command().ConfigureAwait(true);
        }
        finally
        {
            Refresh();
        }
    }

    private async Task MoveAsync(TimeSpan position)
    {
        int seeksBefore = Volatile.Read(ref _seekCount);
        await RunAsync(() => _player.SetPositionAsync(position)).ConfigureAwait(true);
        if (Volatile.Read(ref _seekCount) == seeksBefore)
        {
            AnnounceSeek();
        }
    }

    private void AnnounceSeek()
    {
        Interlocked.Increment(ref _seekCount);
        Seeked?.Invoke(Position);
    }

    // The player's getter may take the player's own lock, so none of ours is held around it. Of two racing threads, the loser reads again.
    private void Refresh()
    {
        MediaState before;
        MediaState now;
        do
        {
            before = State;
            now = _player.State;
        } while (!ReferenceEquals(Interlocked.CompareExchange(ref _state, now, before), before));

        string[] changed = [.. Announced.Where(part => !Equals(part.Read(before), part.Read(now))).Select(part => part.Property)];
        if (changed.Length > 0)
        {
            PropertyChanged?.Invoke(this, new DBusPropertiesChangedEventArgs(changed));
        }
    }
}
