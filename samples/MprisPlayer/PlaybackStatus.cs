using DBusGen;

namespace MprisPlayer;

[DBusEnum(ByName = true)]
internal enum PlaybackStatus
{
    Stopped,
    Playing,
    Paused,
}
