namespace DBusGen.Desktop;

/// <summary>
/// Your player, for <see cref="PublishedPlayer"/>. It needs four members, and the rest have defaults that do nothing. A command that
/// <see cref="State"/> does not allow never reaches you.
/// </summary>
public interface IMediaPlayer
{
    /// <summary>Raise this, on any thread, when <see cref="State"/> changes by itself. After a command, the state is read anyway.</summary>
    event Action? StateChanged;

    /// <summary>Raise this when <see cref="Position"/> jumps by itself, other than to the start of a new track.</summary>
    event Action? Seeked
    {
        add { }
        remove { }
    }

    /// <summary>The present state.</summary>
    MediaState State { get; }

    /// <summary>How far into the track it is.</summary>
    TimeSpan Position => TimeSpan.Zero;

    /// <summary>Plays or resumes.</summary>
    Task PlayAsync();

    /// <summary>Pauses.</summary>
    Task PauseAsync();

    /// <summary>Stops. By default, it pauses if it can.</summary>
    Task StopAsync() => State.CanPause ? PauseAsync() : Task.CompletedTask;

    /// <summary>Goes to the next track.</summary>
    Task NextAsync() => Task.CompletedTask;

    /// <summary>Goes to the previous track.</summary>
    Task PreviousAsync() => Task.CompletedTask;

    /// <summary>Moves to a position, which is within the track.</summary>
    Task SetPositionAsync(TimeSpan position) => Task.CompletedTask;

    /// <summary>Sets the volume, which is never negative but may be over 1.</summary>
    Task SetVolumeAsync(double volume) => Task.CompletedTask;

    /// <summary>Sets the speed, which is within the range in <see cref="PublishedPlayerOptions"/>.</summary>
    Task SetRateAsync(double rate) => Task.CompletedTask;

    /// <summary>Sets what is repeated.</summary>
    Task SetLoopAsync(LoopMode mode) => Task.CompletedTask;

    /// <summary>Turns shuffling on or off.</summary>
    Task SetShuffleAsync(bool shuffle) => Task.CompletedTask;

    /// <summary>Plays a URI, which has one of the schemes in <see cref="PublishedPlayerOptions"/>.</summary>
    Task OpenUriAsync(string uri) => Task.CompletedTask;
}
