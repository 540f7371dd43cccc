namespace DBusGen.RealDesktop.Tests.Shells;

/// <summary>What GNOME lacks, or has no trouble with.</summary>
[Trait("Scene", "plasma")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class PlasmaTests : DesktopTest
{
    [Fact]
    [Trait(Input, "yes")]
    public async Task ATooltipReadsAsItWasWritten()
    {
        var icon = new TrayIcon("tester")
        {
            Images = [TrayTests.Fill("FF00FF")],
            ToolTip = "Radio",
            ToolTipDetails = "Tom & Ann\nsing <loud> songs",
        };
        await using ShownTrayIcon shown = await icon.ShowAsync(App);

        await Shell.RunAsync($"xdotool mousemove {await Screen.FindColorAsync("FF00FF")} sleep .2 mousemove_relative 1 0");

        Assert.InRange(await Screen.FindRowAsync("sing <loud> songs") - await Screen.FindRowAsync("Tom & Ann"), 10, 30);
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task AReplyIsTyped()
    {
        Notification message = new("Ada") { Timeout = Timeout.InfiniteTimeSpan, Actions = [new(NotificationAction.ReplyId, "Answer now")] };
        using ShownNotification shown = await new Notifier(App, "Tester").ShowAsync(message);

        await Screen.ClickAsync("Type a");
        await Shell.RunAsync("xdotool sleep .5 type 'On my way'; xdotool key Return");

        Assert.Equal("On my way", (await shown.Outcome.Guarded()).Reply);
    }

    [Fact]
    public async Task AnOverlayIsDrawn()
    {
        var icon = new TrayIcon("tester") { Images = [TrayTests.Fill("FF00FF")], OverlayImages = [TrayTests.Fill("00FF00")] };

        await using ShownTrayIcon shown = await icon.ShowAsync(App);

        await Screen.FindColorAsync("00FF00");
    }

    [Fact]
    public async Task ABadgeIsDrawnInTheTaskBar()
    {
        await using LauncherBadge badge = await LauncherBadge.ShowAsync(App, AppId);
        await Shell.RunAsync(
            "gdbus call --session -d org.kde.plasmashell -o /PlasmaShell -m org.kde.PlasmaShell.evaluateScript "
                + $"\"panels()[0].widgets('org.kde.plasma.icontasks')[0].writeConfig('launchers', 'applications:{AppId}.desktop')\""
        );

        string[] middle = (await Screen.FindColorAsync("3DAEE9")).Split(' ');
        string plain = await ReadIconAsync();

        badge.Count = 42;
        await Eventually.HoldsAsync(async () => await ReadIconAsync() != plain ? null : "There is no badge.");
        await badge.DisposeAsync();
        await Eventually.HoldsAsync(async () => await ReadIconAsync() == plain ? null : "The badge has stayed.");

        // The number is too small to be recognised.
        Task<string> ReadIconAsync() =>
            Shell.RunAsync($"import -window root -crop 30x30+$(({middle[0]} - 15))+$(({middle[1]} - 15)) ppm:- | cksum");
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task APickedFolderHasNoSlashAtItsEnd()
    {
        string folder = await Shell.RunAsync("mkdir -p ~/'picked #2'; echo ~/'picked #2'");
        var asking = new FileChooserPortal(App).OpenAsync("Pick a folder", new() { PickFolders = true, Folder = folder });

        await Screen.ExpectAsync("Modified Today");
        await Shell.RunAsync("xdotool key Return");

        Assert.Equal([folder], (await asking.Guarded()).Value!.Paths);
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task ShortcutsWithNoApplicationIdWorkOnALaterLaunch()
    {
        await using (DBusConnection first = await DBusConnection.ConnectSessionAsync())
        {
            await (await Shortcuts.BindAsync(first, "CTRL+ALT+j")).DisposeAsync();
        }

        await using ShortcutSession keys = await Shortcuts.BindAsync(App, "CTRL+ALT+j");

        await Shortcuts.AssertHoldIsHeardAsync(keys, "ctrl+alt+j");
    }

    [Fact]
    public async Task TheSecretPortalKeepsAKey()
    {
        await Portal.RegisterAppAsync(App, AppId);

        Secret first = (await new SecretPortal(App).RetrieveAsync().Guarded()).Value!;
        Secret second = (await new SecretPortal(App).RetrieveAsync().Guarded()).Value!;

        Assert.Equal(64, first.RevealBytes().Length);
        Assert.Equal(first.RevealBytes().ToArray(), second.RevealBytes().ToArray());
    }

    [Fact]
    public async Task TheTestsForASandboxPassInFlatpak()
    {
        const string Program = "DBusGen.RealDesktop.Tests";
        await Shell.RunAsync($"flatpak.sh org.example.Boxed /payload/tests {Program}");

        Assert.Contains("Failed: 0", await Shell.RunAsync("flatpak run org.example.Boxed -noLogo -noColor -trait Scene=flatpak"));
    }
}
