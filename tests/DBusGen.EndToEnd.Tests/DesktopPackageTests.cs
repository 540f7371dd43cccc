namespace DBusGen.EndToEnd.Tests;

[Collection(nameof(SharesRelease))]
public sealed class DesktopPackageTests(Release release)
{
    [Fact]
    public async Task ANativeAppUsesEachPartOfTheDesktop()
    {
        string project = release.CreateProject("DesktopApp");
        await release.AsUserAsync("publish", project, "-o", Path.Join(project, "out"));
        using var desktop = new DesktopSession();
        await desktop.StartDisplayAsync();
        await desktop.StartServiceAsync("org.freedesktop.secrets", "gnome-keyring-daemon", "--foreground", "--components=secrets");
        await desktop.StartServiceAsync("org.freedesktop.Notifications", "dunst");
        await desktop.StartTrayWatcherAsync();
        await desktop.StartGtkPortalsAsync();

        ChildProgram app = desktop.Start(Path.Join(project, "out", "DesktopApp"));
        await desktop.TypeIntoAsync("Native dialog", "key", "Escape");

        const string Expected = """
            appearance: NoPreference
            notification: Expired
            secret: sesame
            player: Playing News
            tray: True
            dialog: False

            """;
        Assert.Equal((0, Expected), await app.FinishAsync());
    }
}
