using DBusGen;

namespace MprisPlayer;

// Travels as a{sv}.
[DBusDictionary]
internal sealed record Track(
    [property: DBusMember("mpris:trackid")] ObjectPath Id,
    [property: DBusMember("xesam:title")] string Title,
    [property: DBusMember("xesam:artist")] string[] Artists,
    [property: DBusMember("mpris:length")] long Length
);
