namespace DBusGen.Docs.Types;

// begin-snippet: types-interface
[DBusInterface("org.example.Library")]
public interface ILibrary
{
    // Method Find, "su" in and "a(sx)b" out.
    Task<(Track[] Tracks, bool HasMore)> FindAsync(string query, uint limit = 20, CancellationToken cancellationToken = default);

    // One out argument, "(uu)".
    [return: DBusStruct]
    ValueTask<(uint Width, uint Height)> GetCoverSizeAsync(DBusCallContext context = default);

    [DBusNoReply, DBusMember("rescan")]
    Task RescanAsync();

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Const)]
    string Name { get; }

    // Property FreeSpace, which takes time to read.
    [DBusProperty(EmitsChanged = DBusEmitsChanged.False)]
    Task<ulong> GetFreeSpaceAsync(CancellationToken cancellationToken = default);

    event Action<Track> Added;
}

// end-snippet

// begin-snippet: types-struct
[DBusStruct, DBusSignature("(sx)")]
public record Track(string Title, [DBusConverter(typeof(Microseconds))] TimeSpan Length);

// end-snippet

// begin-snippet: types-dictionary
[DBusDictionary]
public record Metadata
{
    [DBusMember("mpris:trackid")]
    public required ObjectPath Id { get; init; }

    [DBusMember("xesam:title")]
    public string? Title { get; init; }

    [DBusUnknownKeys]
    public Dictionary<string, Variant>? Others { get; init; }
}

// end-snippet

// begin-snippet: types-enum
[DBusEnum(ByName = true)]
public enum Repeat
{
    [DBusMember("off")]
    Off,

    [DBusMember("all-tracks")]
    AllTracks,
}

// end-snippet

// begin-snippet: types-converter
public sealed class Microseconds : IDBusConverter<TimeSpan, long>
{
    public static long ToWire(TimeSpan value) => value.Ticks / TimeSpan.TicksPerMicrosecond;

    public static TimeSpan FromWire(long value) => TimeSpan.FromMicroseconds(value);
}

// end-snippet

// begin-snippet: types-error
[DBusError("org.example.Library.Error.NotFound")]
public sealed class NotFoundException(string message) : Exception(message);

// end-snippet

// begin-snippet: types-sections
[DBusDictionary(Sections = true)]
public record Settings
{
    [DBusMember("802-11-wireless")]
    public Wireless? Wireless { get; init; }

    [DBusUnknownKeys]
    public Dictionary<string, Dictionary<string, Variant>>? Others { get; init; }
}

[DBusDictionary]
public record Wireless([DBusMember("ssid")] byte[] Ssid);

// end-snippet

// begin-snippet: types-objects
[DBusInterface("org.example.Shelf")]
public interface IShelf
{
    // ShelfProxy.GetLibrariesAsync returns LibraryProxy[].
    [return: DBusObject(typeof(ILibrary))]
    Task<ObjectPath[]> GetLibrariesAsync();
}

// end-snippet

internal static class TypesSnippets
{
    public static object Variants(Track[] tracks, string[] argv)
    {
        // begin-snippet: types-variant
        Variant commands = Variant.Create(new[] { (argv[0], argv, false) });
        var again = commands.Get<(string, string[], bool)[]>();
        var options = new Dictionary<string, Variant> { ["argv"] = argv, ["tracks"] = Variant.Create(tracks) };
        // end-snippet
        return (again, options);
    }
}
