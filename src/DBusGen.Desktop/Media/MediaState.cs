namespace DBusGen.Desktop;

/// <summary>What a player is doing.</summary>
public enum PlaybackStatus
{
    /// <summary>Nothing.</summary>
    Stopped,

    /// <summary>Playing.</summary>
    Playing,

    /// <summary>Waiting within a track.</summary>
    Paused,
}

/// <summary>What a player repeats.</summary>
public enum LoopMode
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>The current track.</summary>
    Track,

    /// <summary>The whole list.</summary>
    Playlist,
}

/// <summary>The state of a player, yours or another program's. It lacks the position, which changes all the time.</summary>
public sealed record MediaState
{
    /// <summary>What it is doing.</summary>
    public PlaybackStatus Status { get; init; }

    /// <summary>The current track, if there is one.</summary>
    public MediaTrack? Track { get; init; }

    /// <summary>The volume, where 1 is full.</summary>
    public double Volume { get; init; } = 1;

    /// <summary>The speed, where 1 is normal.</summary>
    public double Rate { get; init; } = 1;

    /// <summary>Null if the player cannot repeat.</summary>
    public LoopMode? Loop { get; init; }

    /// <summary>Null if the player cannot shuffle.</summary>
    public bool? Shuffle { get; init; }

    /// <summary>Whether it has something to play. The default is true.</summary>
    public bool CanPlay { get; init; } = true;

    /// <summary>Whether it can pause. The default is true.</summary>
    public bool CanPause { get; init; } = true;

    /// <summary>Whether the position can be changed.</summary>
    public bool CanSeek { get; init; }

    /// <summary>Whether there is a next track.</summary>
    public bool CanGoNext { get; init; }

    /// <summary>Whether there is a previous track.</summary>
    public bool CanGoPrevious { get; init; }
}

/// <summary>What is known of a track. Two are equal if all their values are.</summary>
public sealed record MediaTrack
{
    /// <summary>Any text that tells it from the player's other tracks. If you publish none, one is made from the other values.</summary>
    public string? Id { get; init; }

    /// <summary>Its title.</summary>
    public string? Title { get; init; }

    /// <summary>Who plays it.</summary>
    public IReadOnlyList<string> Artists { get; init; } = [];

    /// <summary>Its album.</summary>
    public string? Album { get; init; }

    /// <summary>Its place on the album.</summary>
    public int? TrackNumber { get; init; }

    /// <summary>Null for a live stream.</summary>
    public TimeSpan? Length { get; init; }

    /// <summary>Where it comes from.</summary>
    public string? Url { get; init; }

    /// <summary>Where its cover is.</summary>
    public string? ArtUrl { get; init; }

    /// <inheritdoc/>
    public bool Equals(MediaTrack? other) => other is not null && Values == other.Values && Artists.SequenceEqual(other.Artists);

    /// <inheritdoc/>
    public override int GetHashCode() => Values.GetHashCode();

    private (string?, string?, string?, int?, TimeSpan?, string?, string?) Values => (Id, Title, Album, TrackNumber, Length, Url, ArtUrl);
}
