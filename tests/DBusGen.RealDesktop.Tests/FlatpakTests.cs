namespace DBusGen.RealDesktop.Tests;

/// <summary>These run inside a Flatpak with no permissions, which one of Plasma's tests starts.</summary>
[Trait("Scene", "flatpak")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class FlatpakTests : DesktopTest
{
    private const string BoxedId = "org.example.Boxed";

    [Fact]
    public async Task TheSameRegistrationServesAndThePortalsKnowTheApplication()
    {
        Assert.True(Portal.IsSandboxed);
        Assert.True(await Portal.RegisterAppAsync(App, BoxedId));

        Assert.True((await new SecretPortal(App).RetrieveAsync().Guarded()).Succeeded);
        Assert.True((await new BackgroundPortal(App).RequestAsync(new() { Autostart = true }).Guarded()).Value!.Autostart);
        await new BackgroundPortal(App).SetStatusAsync("Syncing").Guarded();
    }

    [Fact]
    public async Task EachMissingPermissionIsNamed()
    {
        Inbox<Exception> reports = new();
        App.UnhandledError += (_, report) => reports.Add(report.Exception);
        Dictionary<string, string> account = new() { ["user"] = "ada" };

        await AssertNamesAsync("--talk-name=org.freedesktop.Notifications", new Notifier(App, "Boxed").NotifyAsync(new("Title")));
        await AssertNamesAsync("--talk-name=org.freedesktop.secrets", new SecretStore(App).LookUpAsync(account));
        await AssertNamesAsync("--talk-name=org.mpris.MediaPlayer2.radio", new RemotePlayer(App, "radio").PauseAsync());
        await AssertNamesAsync("--share=network", new NetworkMonitorPortal(App).GetStatusAsync());
        await AssertNamesAsync("--own-name=org.example.Other", SingleInstance.ClaimAsync(App, "org.example.Other", new()));
        await using LauncherBadge badge = await LauncherBadge.ShowAsync(App, BoxedId);
        Assert.Contains("--talk-name=com.canonical.Unity", (await reports.NextAsync()).Message);
        await using ShownTrayIcon icon = await new TrayIcon("boxed").ShowAsync(App);
        Assert.Contains("--talk-name=org.kde.StatusNotifierWatcher", (await reports.NextAsync()).Message);

        static async Task AssertNamesAsync(string permission, Task call) =>
            Assert.Contains(permission, (await Assert.ThrowsAsync<DBusException>(() => call.Guarded())).Message);
    }

    [Fact]
    public async Task ASecondLaunchReachesTheFirst()
    {
        await using SingleInstance first = (await SingleInstance.ClaimAsync(App, BoxedId, new()))!;
        await using DBusConnection second = await DBusConnection.ConnectSessionAsync();

        Assert.Null(await SingleInstance.ClaimAsync(second, BoxedId, new() { Uris = ["example:1"] }).Guarded());

        Assert.Equal(["example:1"], (await first.FirstAsync().Guarded()).Uris);
    }

    [Fact]
    public async Task AFileOfItsOwnGoesToTheTrash()
    {
        string path = Path.Join(Environment.GetEnvironmentVariable("XDG_DATA_HOME"), "draft");
        await File.WriteAllTextAsync(path, "text");

        await new TrashPortal(App).TrashAsync(path).Guarded();

        Assert.False(File.Exists(path));
    }
}
