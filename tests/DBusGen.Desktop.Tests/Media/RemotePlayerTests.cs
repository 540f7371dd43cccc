namespace DBusGen.Desktop.Tests.Media;

public sealed class RemotePlayerTests : IDisposable
{
    // A player on libdbus that has the faults of real ones. With "no-getall" it can only be read one property at a time.
    private const string UntidyPlayer = """
        import sys, dbus, dbus.service, dbus.mainloop.glib
        from gi.repository import GLib

        PLAYER, PROPERTIES = "org.mpris.MediaPlayer2.Player", "org.freedesktop.DBus.Properties"
        values = {
            "PlaybackStatus": "playing", "Volume": dbus.Int32(1), "Position": dbus.Double(2e6), "CanSeek": dbus.Int32(1),
            "LoopStatus": "Sometimes", "Rate": "fast",
            "Metadata": dbus.Dictionary({
                "mpris:trackid": "music:track:42", "mpris:length": dbus.UInt64(90000000), "xesam:artist": "Ann",
                "xesam:title": dbus.Array(["Blue"], "v"), "xesam:trackNumber": "7", "xesam:album": dbus.Int32(1989, variant_level=2),
                "mpris:artUrl": "", "xesam:url": dbus.Struct((1, 2))}, "sv"),
        }

        class Player(dbus.service.Object):
            @dbus.service.method(PROPERTIES, "s", "a{sv}")
            def GetAll(self, interface):
                if "no-getall" in sys.argv:
                    raise RuntimeError("One getter failed.")
                return values

            @dbus.service.method(PROPERTIES, "ss", "v")
            def Get(self, interface, name):
                return values[name]

            @dbus.service.signal(PROPERTIES, "sa{sv}as")
            def PropertiesChanged(self, interface, changed, invalidated):
                pass

            @dbus.service.method(PLAYER, "x")
            def Seek(self, offset):
                values["Position"] = dbus.Int32(values["Position"] + offset)

            @dbus.service.method(PLAYER)
            def Next(self):
                values["Metadata"] = dbus.Dictionary({"xesam:title": "Live", "mpris:length": "-1"}, "ss")
                self.PropertiesChanged(PLAYER, {}, ["Metadata"])

        bus = dbus.SessionBus(mainloop=dbus.mainloop.glib.DBusGMainLoop())
        player = Player(bus, "/org/mpris/MediaPlayer2")
        name = dbus.service.BusName("org.mpris.MediaPlayer2.untidy", bus)
        GLib.MainLoop().run()
        """;

    private readonly DesktopSession _desktop = new();

    public void Dispose() => _desktop.Dispose();

    [Theory]
    [InlineData("getall")]
    [InlineData("no-getall")]
    public async Task APlayerWithWrongTypesIsReadFollowedAndControlled(string mode)
    {
        var player = new RemotePlayer(await _desktop.Bus.ConnectAsync(), "untidy");
        ChildProgram program = await _desktop.StartServiceAsync(player.BusName, "/usr/bin/python3", "-c", UntidyPlayer, mode);
        await using var states = player.WatchStateAsync().GetAsyncEnumerator();

        MediaTrack track = new()
        {
            Id = "music:track:42",
            Title = "Blue",
            Artists = ["Ann"],
            Album = "1989",
            TrackNumber = 7,
            Length = TimeSpan.FromSeconds(90),
        };
        Assert.Equal(
            new MediaState
            {
                Status = PlaybackStatus.Playing,
                CanSeek = true,
                Track = track,
            },
            await states.NextAsync()
        );
        Assert.Equal("untidy", await player.GetIdentityAsync());

        await player.SetPositionAsync(TimeSpan.FromSeconds(30));
        Assert.Equal(TimeSpan.FromSeconds(30), await player.GetPositionAsync());

        await player.NextAsync();
        Assert.Equal(new MediaTrack { Title = "Live" }, (await states.NextAsync()).Track);

        program.Dispose();
        Assert.False(await states.MoveNextAsync().Guarded());
    }

    [Fact]
    public async Task PlayersAreFoundAsTheyStartAndComeBack()
    {
        DBusConnection players = await _desktop.Bus.ConnectAsync();
        await players.RequestNameAsync("org.mpris.MediaPlayer2.first");
        await using var found = RemotePlayer.WatchAllAsync(await _desktop.Bus.ConnectAsync()).GetAsyncEnumerator();
        Assert.Equal("first", (await found.NextAsync()).Name);

        await players.RequestNameAsync("org.mpris.MediaPlayer2Other");
        await players.RequestNameAsync("org.mpris.MediaPlayer2");
        await players.RequestNameAsync("org.mpris.MediaPlayer2.second.instance7");
        await players.ReleaseNameAsync("org.mpris.MediaPlayer2.first");
        await players.RequestNameAsync("org.mpris.MediaPlayer2.first");

        Assert.Equal("second.instance7", (await found.NextAsync()).Name);
        Assert.Equal("first", (await found.NextAsync()).Name);
    }
}
