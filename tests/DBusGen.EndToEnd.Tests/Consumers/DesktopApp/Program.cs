using DBusGen;
using DBusGen.Desktop;

await using var bus = await DBusConnection.ConnectSessionAsync();

Console.WriteLine($"appearance: {(await new SettingsPortal(bus).GetAppearanceAsync()).ColorScheme}");

var shown = await new Notifier(bus, "Native").ShowAsync(new("Hello") { Image = new(1, 1, [0, 0, 0, 0]), Timeout = TimeSpan.Zero });
Console.WriteLine($"notification: {(await shown.Outcome).End}");

var keyring = new SecretStore(bus) { Collection = "session" };
var account = new Dictionary<string, string> { ["user"] = "ada" };
await keyring.StoreAsync("Ada", account, "sesame");
Console.WriteLine($"secret: {(await keyring.LookUpAsync(account))?.RevealText()}");

await using var published = await PublishedPlayer.StartAsync(bus, "native", new Radio());
var player = new RemotePlayer(bus, "native");
await player.PlayAsync();
MediaState state = await player.GetStateAsync();
Console.WriteLine($"player: {state.Status} {state.Track?.Title}");

await using var icon = await new TrayIcon("native") { Menu = { TrayMenuItem.Check("Sync") } }.ShowAsync(bus);
Console.WriteLine($"tray: {icon.IsRegistered}");

var answer = await new FileChooserPortal(bus).SaveAsync("Native dialog", new() { Filters = [new("Text", ["*.txt"])] });
Console.WriteLine($"dialog: {answer.Succeeded}");

internal sealed class Radio : IMediaPlayer
{
    public event Action? StateChanged;

    public MediaState State { get; private set; } = new() { Track = new() { Title = "News" } };

    public Task PlayAsync()
    {
        State = State with { Status = PlaybackStatus.Playing };
        StateChanged?.Invoke();
        return Task.CompletedTask;
    }

    public Task PauseAsync() => Task.CompletedTask;
}
