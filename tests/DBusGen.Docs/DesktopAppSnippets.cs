using DBusGen.Desktop;
using DBusGen.Desktop.Protocol;

namespace DBusGen.Docs;

// begin-snippet: desktop-typed-records
[DBusDictionary]
public sealed record ShotOptions([DBusMember("interactive")] bool IsInteractive);

[DBusDictionary]
public sealed record Shot([DBusMember("uri")] string Uri);

// end-snippet

internal static class DesktopAppSnippets
{
    public static async Task UsePortalsAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-register
        await Portal.RegisterAppAsync(bus, "org.example.Editor");
        // end-snippet

        // begin-snippet: desktop-background
        var answer = await new BackgroundPortal(bus).RequestAsync(new() { Autostart = true, Arguments = ["--hidden"] });
        // end-snippet

        // begin-snippet: desktop-network
        await foreach (NetworkStatus network in new NetworkMonitorPortal(bus).WatchStatusAsync())
        {
            Console.WriteLine(network is { Reach: NetworkReach.Internet, IsMetered: false } ? "Syncing" : "Waiting");
        }
        // end-snippet
    }

    public static async Task AskAsync(ScreenshotPortalProxy portal)
    {
        // begin-snippet: desktop-typed-request
        var shot = await PortalRequest.AskAsync<ShotOptions, Shot>(portal, new(true), options => portal.ScreenshotAsync("", options));
        Console.WriteLine(shot.Value?.Uri);
        // end-snippet
    }

    public static async Task ClaimAsync(DBusConnection bus, string[] args)
    {
        // begin-snippet: desktop-badge
        await using var badge = await LauncherBadge.ShowAsync(bus, "org.example.Mail");
        badge.Count = 3;
        // end-snippet

        // begin-snippet: desktop-instance
        await using var instance = await SingleInstance.ClaimAsync(bus, "org.example.Editor", AppLaunch.FromArguments(args));
        if (instance is null)
        {
            return;
        }

        await foreach (AppLaunch launch in instance)
        {
            Console.WriteLine($"Opening {string.Join(", ", launch.Paths)}");
        }
        // end-snippet
    }

    public static async Task ReplyAsync(DBusConnection bus)
    {
        // begin-snippet: desktop-reply
        Notification message = new("Ada", "Lunch?") { Actions = [new(NotificationAction.ReplyId, "Reply")] };
        using var shown = await new Notifier(bus, "Chat").ShowAsync(message);
        string? typed = (await shown.Outcome).Reply;
        // end-snippet
    }
}
