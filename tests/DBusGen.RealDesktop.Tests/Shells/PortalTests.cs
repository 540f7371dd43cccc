namespace DBusGen.RealDesktop.Tests.Shells;

[Trait("Scene", "plasma")]
[Trait("Scene", "gnome")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class PortalTests : DesktopTest
{
    private static readonly string Home = Environment.GetEnvironmentVariable("HOME")!;

    [Fact]
    public async Task RegisteringServesTwiceAndWithNoDesktopFile()
    {
        await using DBusConnection loose = await DBusConnection.ConnectSessionAsync();

        Assert.True(await Portal.RegisterAppAsync(App, AppId));
        Assert.True(await Portal.RegisterAppAsync(App, AppId));
        Assert.False(await Portal.RegisterAppAsync(loose, "org.example.NotInstalled"));
        Assert.False(Portal.IsSandboxed);

        var error = await Assert.ThrowsAsync<DBusException>(() => new BackgroundPortal(loose).RequestAsync(new()));
        Assert.Contains("org.example.NotInstalled", error.Message);
    }

    [Fact]
    public async Task AutostartIsFiledUnderTheIdAlsoAfterThePortalHasRestarted()
    {
        string entry = $"{Home}/.config/autostart/{AppId}.desktop";
        await Portal.RegisterAppAsync(App, AppId);
        await Shell.RunAsync("stop portal; start portal /usr/libexec/xdg-desktop-portal --verbose; await org.freedesktop.portal.Desktop");
        var background = new BackgroundPortal(App);

        Assert.True((await background.RequestAsync(new() { Autostart = true, Arguments = ["--hidden"] }).Guarded()).Value!.Autostart);
        Assert.Contains($"Exec={Environment.ProcessPath} --hidden", await File.ReadAllLinesAsync(entry));

        Assert.False((await background.RequestAsync(new()).Guarded()).Value!.Autostart);
        Assert.False(File.Exists(entry));
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task WithNoIdOnlyPlasmaShowsANotificationAndBindsKeys()
    {
        bool isPlasma = Environment.GetEnvironmentVariable("XDG_CURRENT_DESKTOP") == "KDE";
        var portal = new NotificationPortal(App);

        await portal.ShowAsync("anonymous", new("Nameless sender") { Urgency = NotificationUrgency.Critical });
        var answer = await new GlobalShortcutsPortal(App).BindAsync([new("mute", "Mute", "CTRL+ALT+m")]).Guarded();

        await using ShortcutSession? keys = answer.Value;
        Assert.Equal(isPlasma ? PortalStatus.Succeeded : PortalStatus.Ended, answer.Status);
        await Eventually.HoldsAsync(async () => await Screen.ShowsAsync("Nameless") == isPlasma ? null : "The notification is wrong.");
        await portal.RemoveAsync("anonymous");
    }

    [Fact]
    public async Task FilesAndFoldersGoToTheTrash()
    {
        await Shell.RunAsync("cd; echo text >'note #1'; mkdir album");

        await new TrashPortal(App).TrashAsync($"{Home}/note #1");
        await new TrashPortal(App).TrashAsync($"{Home}/album/");

        Assert.Equal("album\nnote #1", await Shell.RunAsync("cd ~/.local/share/Trash/files; ls -d album note*"));
    }

    [Fact]
    public async Task ADesktopWithNoNetworkIsOffline()
    {
        await using var statuses = new NetworkMonitorPortal(App).WatchStatusAsync().GetAsyncEnumerator();

        Assert.True(await statuses.MoveNextAsync().Guarded());
        Assert.Equal(new NetworkStatus(IsAvailable: false, IsMetered: false, NetworkReach.Local), statuses.Current);
    }

    [Fact]
    public async Task AFilterOfGlobsAndTypesShowsTheFilesOfBoth()
    {
        await Shell.RunAsync("mkdir -p ~/mixed; cd ~/mixed; convert xc:red meadow.png; convert xc:red harbour.jpg; echo text >letter.txt");
        OpenFileOptions options = new() { Folder = $"{Home}/mixed", Filters = [new("Pictures", ["*.png", "image/jpeg"])] };
        using var close = new CancellationTokenSource();

        Task asking = new FileChooserPortal(App).OpenAsync("Pick a picture", options, close.Token);

        await Screen.ExpectAsync("meadow.png");
        await Screen.ExpectAsync("harbour.jpg");
        Assert.False(await Screen.ShowsAsync("letter.txt"));
        await close.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
        await Screen.ExpectGoneAsync("meadow.png");
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task AHeldShortcutIsOnePressAndOneRelease()
    {
        await Portal.RegisterAppAsync(App, AppId);
        await using ShortcutSession keys = await Shortcuts.BindAsync(App, "CTRL+ALT+k");

        await Shortcuts.AssertHoldIsHeardAsync(keys, "ctrl+alt+k");
    }
}
