using System.Security.Cryptography;
using System.Text;

namespace DBusGen.Desktop;

/// <summary>The names and wire forms that both sides of MPRIS use.</summary>
internal static class Mpris
{
    public const string Namespace = "org.mpris.MediaPlayer2";
    public const string NamePrefix = Namespace + ".";
    public const string PlayerInterface = "org.mpris.MediaPlayer2.Player";
    public const string Path = "/org/mpris/MediaPlayer2";
    public const string NoTrack = "/org/mpris/MediaPlayer2/TrackList/NoTrack";

    private const double MostMicroseconds = long.MaxValue / 2 / TimeSpan.TicksPerMicrosecond;

    public static long ToMicroseconds(TimeSpan time) => time.Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>The range is cut to half of a TimeSpan's, so that two results can be added.</summary>
    public static TimeSpan FromMicroseconds(double count) =>
        TimeSpan.FromTicks((long)Math.Clamp(count, -MostMicroseconds, MostMicroseconds) * TimeSpan.TicksPerMicrosecond);

    /// <summary>A track's id must be an object path.</summary>
    public static ObjectPath GetTrackPath(MediaTrack track)
    {
        if (ObjectPath.TryParse(track.Id, out ObjectPath path))
        {
            return path;
        }

        string identity = track.Id ?? $"{track.Url}\n{track.Title}\n{track.Album}\n{track.TrackNumber}";
        return $"/dbusgen/track/{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(identity)), 0, 16)}";
    }

    public static Dictionary<string, Variant> ToMetadata(MediaTrack? track)
    {
        Dictionary<string, Variant> metadata = [];
        if (track is null)
        {
            return metadata;
        }

        metadata["mpris:trackid"] = GetTrackPath(track);
        metadata.AddIfSet("xesam:title", Clean(track.Title));
        metadata.AddIfSet("xesam:album", Clean(track.Album));
        metadata.AddIfSet("xesam:url", Clean(track.Url));
        metadata.AddIfSet("mpris:artUrl", Clean(track.ArtUrl));
        if (track.Artists.Count > 0)
        {
            metadata["xesam:artist"] = track.Artists.Select(Clean).OfType<string>().ToArray();
        }

        if (track.TrackNumber is { } number)
        {
            metadata["xesam:trackNumber"] = number;
        }

        if (track.Length is { } length)
        {
            metadata["mpris:length"] = ToMicroseconds(length);
        }

        return metadata;
    }

    /// <summary>Tags from files often end in a NUL or half a surrogate pair, which would make the whole track unsendable.</summary>
    private static string? Clean(string? text) =>
        text is null ? null : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text.TrimEnd('\0').Replace('\0', ' ')));
}
