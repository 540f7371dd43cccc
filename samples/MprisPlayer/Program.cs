using DBusGen;
using MprisPlayer;

var application = new Application();
var player = new Player([
    new("/org/example/Track/1", "Morning Light", ["The Examples"], Length: 180_000_000),
    new("/org/example/Track/2", "Evening Rain", ["The Examples"], Length: 240_000_000),
]);

await using var bus = await DBusConnection.ConnectSessionAsync();
using var export = bus.Export("/org/mpris/MediaPlayer2", [new MediaPlayer2Stub(application), new PlayerStub(player)]);
await bus.RequestNameAsync("org.mpris.MediaPlayer2.dbusgen");
Console.WriteLine("Ready. Try: playerctl --player dbusgen play");

await Task.WhenAny(application.QuitRequested, bus.Closed);

// Lets the reply to Quit go out.
await bus.DrainAsync();
