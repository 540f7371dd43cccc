using System.ComponentModel;
using System.Runtime.CompilerServices;
using DBusGen;

namespace MprisPlayer;

// It keeps a player's state and makes no sound. Calls run one at a time until they await, so it needs no lock.
internal sealed class Player(Track[] tracks) : IPlayer, INotifyPropertyChanged
{
    // Raising these emits PropertiesChanged and Seeked.
    public event PropertyChangedEventHandler? PropertyChanged;

    public event Action<long>? Seeked;

    public PlaybackStatus PlaybackStatus
    {
        get;
        private set => Change(ref field, value);
    }

    public Track Metadata
    {
        get;
        private set => Change(ref field, value);
    } = tracks[0];

    public double Volume
    {
        get;
        set => Change(ref field, Math.Max(value, 0));
    } = 1;

    public long Position { get; private set; }

    public double Rate
    {
        get;
        set => Change(ref field, Math.Clamp(value, MinimumRate, MaximumRate));
    } = 1;

    public double MinimumRate => 0.5;

    public double MaximumRate => 2;

    public bool CanPlay => true;

    public bool CanPause => true;

    public bool CanSeek => true;

    public bool CanGoNext => true;

    public bool CanGoPrevious => true;

    public bool CanControl => true;

    public Task PlayAsync(DBusCallContext call = default) => Enter(PlaybackStatus.Playing);

    public Task PauseAsync(DBusCallContext call = default) => Enter(PlaybackStatus.Paused);

    public Task PlayPauseAsync(DBusCallContext call = default) =>
        PlaybackStatus == PlaybackStatus.Playing ? PauseAsync(call) : PlayAsync(call);

    public Task StopAsync(DBusCallContext call = default)
    {
        Position = 0;
        return Enter(PlaybackStatus.Stopped);
    }

    public Task NextAsync(DBusCallContext call = default) => Skip(1);

    public Task PreviousAsync(DBusCallContext call = default) => Skip(tracks.Length - 1);

    public Task SeekAsync(long offset, DBusCallContext call = default) =>
        offset > Metadata.Length - Position ? NextAsync(call) : SetPositionAsync(Metadata.Id, Math.Max(Position + offset, 0), call);

    public Task SetPositionAsync(ObjectPath trackId, long position, DBusCallContext call = default)
    {
        if (trackId == Metadata.Id && position >= 0 && position <= Metadata.Length)
        {
            Position = position;
            Seeked?.Invoke(position);
        }

        return Task.CompletedTask;
    }

    public Task OpenUriAsync(string uri, DBusCallContext call = default) =>
        throw new DBusException(DBusErrors.NotSupported, "This player has a fixed playlist.");

    private Task Enter(PlaybackStatus status)
    {
        PlaybackStatus = status;
        return Task.CompletedTask;
    }

    private Task Skip(int count)
    {
        Position = 0;
        Metadata = tracks[(Array.IndexOf(tracks, Metadata) + count) % tracks.Length];
        return Task.CompletedTask;
    }

    private void Change<T>(ref T current, T value, [CallerMemberName] string? property = null)
    {
        if (!EqualityComparer<T>.Default.Equals(current, value))
        {
            current = value;
            PropertyChanged?.Invoke(this, new(property));
        }
    }
}
