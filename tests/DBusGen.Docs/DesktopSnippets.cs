using System.Runtime.InteropServices;
using DBusGen.Desktop;
using DBusGen.Desktop.Protocol;

namespace DBusGen.Docs;

// begin-snippet: desktop-player-class
public sealed class Radio : IMediaPlayer
{
    public event Action? StateChanged;

    public MediaState State { get; private set; } = new() { Track = new() { Title = "Morning show" } };

    public Task PlayAsync() => Become(PlaybackStatus.Playing);

    public Task PauseAsync() => Become(PlaybackStatus.Paused);

    private Task Become(PlaybackStatus status)
    {
        State = State with { Status = status };
        StateChanged?.Invoke();
        return Task.CompletedTask;
    }
}

// end-snippet

internal static class DesktopSnippets
{
    public static async Task OpenAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-open
        var answer = await new FileChooserPortal(bus).OpenAsync("Open a picture");
        Console.WriteLine(answer.Value?.Paths is [var path] ? path : "No file was picked.");
        // end-snippet
    }

    public static async Task SaveAsync(DBusConnection bus, ulong windowId, CancellationToken cancellationToken)
    {
        // begin-snippet: desktop-save
        var files = new FileChooserPortal(bus) { Parent = ParentWindow.X11(windowId) };
        SaveFileOptions options = new()
        {
            SuggestedName = "photo.png",
            Filters = [new("Pictures", ["*.png", "image/jpeg"])],
            Choices = [new("small", "Make it smaller")],
        };
        if ((await files.SaveAsync("Export", options, cancellationToken)).Value is { Paths: [var path] } chosen)
        {
            Console.WriteLine($"{path}, smaller: {chosen.Choices.GetValueOrDefault("small")}");
        }
        // end-snippet
    }

    public static async Task UseSmallPortalsAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-links
        await new OpenUriPortal(bus).OpenUriAsync("https://example.org");
        // end-snippet

        // begin-snippet: desktop-screenshot
        string? path = (await new ScreenshotPortal(bus).TakeAsync()).Value;
        // end-snippet

        // begin-snippet: desktop-inhibit
        await using var awake = await new InhibitPortal(bus).InhibitAsync(InhibitKinds.Idle, "Playing a film");
        // end-snippet

        // begin-snippet: desktop-portal-notification
        await new NotificationPortal(bus).ShowAsync("backup", new("Finished", "214 files were copied."));
        // end-snippet

        // begin-snippet: desktop-appearance
        await foreach (Appearance look in new SettingsPortal(bus).WatchAppearanceAsync())
        {
            Console.WriteLine($"{look.ColorScheme}, {look.AccentColor}");
        }
        // end-snippet
    }

    public static async Task BindAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-shortcuts
        await using var keys = (await new GlobalShortcutsPortal(bus).BindAsync([new("talk", "Push to talk", "CTRL+t")])).Value;
        if (keys is not null)
        {
            await foreach (ShortcutEvent key in keys)
            {
                Console.WriteLine($"{key.Id} {key.IsPressed}");
            }
        }
        // end-snippet
    }

    public static async Task CastAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-cast
        await using var cast = (await new ScreenCastPortal(bus).StartAsync()).Value;
        if (cast is not null)
        {
            using SafeHandle pipeWire = await cast.OpenPipeWireAsync();
            Console.WriteLine($"pipewiresrc fd={pipeWire.DangerousGetHandle()} path={cast.Sources[0].NodeId}");
            await cast.Closed;
        }
        // end-snippet
    }

    public static async Task RequestAsync(DBusConnection bus, CancellationToken cancellationToken)
    {
        // begin-snippet: desktop-request
        var portal = new ScreenshotPortalProxy(bus, Portal.BusName, Portal.Path);
        var answer = await PortalRequest.SendAsync(portal, options => portal.PickColorAsync("", options), cancellationToken);
        Console.WriteLine(answer.Value?["color"]);
        // end-snippet
    }

    public static async Task NotifyAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-notify
        await new Notifier(bus, "Backup").NotifyAsync(new("Finished", "214 files were copied."));
        // end-snippet

        // begin-snippet: desktop-notify-action
        Notification question = new("Backup failed") { Urgency = NotificationUrgency.Critical, Actions = [new("retry", "Try again")] };
        using var shown = await new Notifier(bus, "Backup").ShowAsync(question);
        bool retry = (await shown.Outcome).ActionId == "retry";
        // end-snippet
    }

    public static async Task KeepSecretAsync(DBusConnection bus, string password)
    {
        // begin-snippet: desktop-secrets
        var keyring = new SecretStore(bus);
        var account = new Dictionary<string, string> { ["service"] = "example.org", ["user"] = "ada" };
        await keyring.StoreAsync("Ada at example.org", account, password);
        string? stored = (await keyring.LookUpAsync(account))?.RevealText();
        // end-snippet
    }

    public static async Task PlayAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-players
        foreach (RemotePlayer player in await RemotePlayer.FindAllAsync(bus))
        {
            Console.WriteLine($"{player.Name} plays {(await player.GetStateAsync()).Track?.Title}");
            await player.PauseAsync();
        }
        // end-snippet

        // begin-snippet: desktop-publish
        await using var published = await PublishedPlayer.StartAsync(bus, "radio", new Radio());
        // end-snippet
    }

    public static async Task ShowIconAsync(DBusConnection bus, TaskCompletionSource quit)
    {
        // begin-snippet: desktop-tray
        var icon = new TrayIcon("backup")
        {
            IconName = "drive-harddisk",
            ToolTip = "Backup",
            Menu = { new("Quit", () => quit.TrySetResult()) },
        };
        await using var shown = await icon.ShowAsync(bus);
        await quit.Task;
        // end-snippet

        // begin-snippet: desktop-menu
        icon.Menu.Insert(0, TrayMenuItem.Check("Pause", toggled: isPaused => icon.ToolTipDetails = isPaused ? "Paused" : ""));
        icon.Menu.Insert(1, new("Every") { Items = { TrayMenuItem.Radio("Hour", isChecked: true), TrayMenuItem.Radio("Day") } });
        // end-snippet
    }
}
