namespace DBusGen.Desktop.Tests.Media;

internal sealed class Jukebox : IMediaPlayer
{
    public static readonly MediaTrack Song = new()
    {
        Id = "song #1",
        Title = "Blue",
        Artists = ["Ann", "Tom"],
        Album = "Colours",
        TrackNumber = 3,
        Length = TimeSpan.FromMinutes(2),
        Url = "file:///blue.ogg",
        ArtUrl = "file:///blue.png",
    };

    public event Action? StateChanged;

    public event Action? Seeked;

    public Inbox<string> Commands { get; } = new();

    public MediaState State { get; private set; } =
        new()
        {
            Track = Song,
            CanSeek = true,
            CanGoNext = true,
            Loop = LoopMode.None,
            Shuffle = false,
        };

    public TimeSpan Position { get; private set; }

    public void Change(MediaState state)
    {
        State = state;
        StateChanged?.Invoke();
    }

    public void Jump(TimeSpan position)
    {
        Position = position;
        Seeked?.Invoke();
    }

    public Task PlayAsync() => RunAsync("play", State with { Status = PlaybackStatus.Playing });

    public Task PauseAsync() => RunAsync("pause", State with { Status = PlaybackStatus.Paused });

    public Task NextAsync() => RunAsync("next", State with { Track = new() { Title = "Red" } });

    public Task PreviousAsync() => RunAsync("previous", State);

    public Task SetVolumeAsync(double volume) => RunAsync($"volume {volume}", State with { Volume = volume });

    public Task SetRateAsync(double rate) => RunAsync($"rate {rate}", State with { Rate = rate });

    public Task SetLoopAsync(LoopMode mode) => RunAsync($"loop {mode}", State with { Loop = mode });

    public Task SetShuffleAsync(bool shuffle) => RunAsync($"shuffle {shuffle}", State with { Shuffle = shuffle });

    public Task OpenUriAsync(string uri) => RunAsync($"open {uri}", State);

    public Task SetPositionAsync(TimeSpan position)
    {
        Position = position;
        return RunAsync($"position {position.TotalSeconds}", State);
    }

    private async Task RunAsync(string command, MediaState next)
    {
        await Task.Yield();
        State = next;
        Commands.Add(command);
    }
}
