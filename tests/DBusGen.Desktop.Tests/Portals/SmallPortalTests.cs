using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Portals;

/// <summary>The portals that show no dialog of their own, and typed requests.</summary>
public sealed class SmallPortalTests : FakePortalsTest
{
    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        await Portal.RegisterAppAsync(App, AppId);
    }

    [Fact]
    public async Task AutostartRunsThisProgramUntilARequestTurnsItOff()
    {
        var background = new BackgroundPortal(App);

        Assert.True((await background.RequestAsync(new() { Autostart = true, Arguments = ["--hidden"] })).Value!.Autostart);
        Assert.Equal((Environment.ProcessPath, "--hidden"), (Portals.AutostartCommand![0], Portals.AutostartCommand[^1]));

        Assert.False((await background.RequestAsync(new())).Value!.Autostart);
        Assert.Null(Portals.AutostartCommand);
    }

    [Fact]
    public async Task ARefusalOfTheBackgroundIsCancelled()
    {
        Portals.AllowsBackground = false;

        Assert.Equal(PortalStatus.Cancelled, (await new BackgroundPortal(App).RequestAsync(new() { Autostart = true })).Status);
    }

    [Theory]
    [InlineData("two words")]
    [InlineData("100%")]
    [InlineData("")]
    public async Task AnArgumentThatThePortalWouldGarbleIsRefused(string argument)
    {
        var error = await Assert.ThrowsAsync<ArgumentException>(() =>
            new BackgroundPortal(App).RequestAsync(new() { Autostart = true, Arguments = [argument] })
        );

        Assert.Contains($"'{argument}'", error.Message);
    }

    [Fact]
    public async Task EachApplicationKeepsAKeyOfItsOwn()
    {
        DBusConnection other = await Bus.ConnectAsync();
        await Portal.RegisterAppAsync(other, "org.example.Other");

        byte[] key = await RetrieveAsync(App);

        Assert.Equal(key, await RetrieveAsync(App));
        Assert.NotEqual(key, await RetrieveAsync(other));

        static async Task<byte[]> RetrieveAsync(DBusConnection app) =>
            (await new SecretPortal(app).RetrieveAsync().Guarded()).Value!.RevealBytes().ToArray();
    }

    [Fact]
    public async Task TheNetworkIsFollowedThroughChangesAndARestart()
    {
        var network = new NetworkMonitorPortal(App);
        NetworkStatus offline = new(IsAvailable: false, IsMetered: false, NetworkReach.Local);
        NetworkStatus hotel = new(IsAvailable: true, IsMetered: true, NetworkReach.CaptivePortal);
        await using var statuses = network.WatchStatusAsync().GetAsyncEnumerator();
        Assert.Equal(await network.GetStatusAsync(), await statuses.NextAsync());
        Assert.True(await network.CanReachAsync("example.invalid", 443));

        Portals.SetNetworkStatus(offline);
        Assert.Equal(offline, await statuses.NextAsync());
        Assert.False(await network.CanReachAsync("example.invalid", 443));

        await Portals.StopAsync();
        Portals.SetNetworkStatus(hotel);
        await Portals.RestartAsync();
        Assert.Equal(hotel, await statuses.NextAsync());
        Assert.Equal(AppId, Portals.GetAppId(App));
        await AssertEndsQuietlyAsync(statuses);
    }

    [Fact]
    public async Task FilesAndFoldersAreTrashedButNeverALinksTarget()
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder["note"], "text");
        Directory.CreateDirectory(folder["album"]);
        File.CreateSymbolicLink(folder["link"], folder["album"]);
        var trash = new TrashPortal(App);

        await trash.TrashAsync(folder["note"]);
        await trash.TrashAsync(folder["album/"]);
        await Assert.ThrowsAsync<IOException>(() => trash.TrashAsync(folder["link/"]));
        await Assert.ThrowsAsync<FileNotFoundException>(() => trash.TrashAsync(folder["missing"]));

        Assert.Equal([folder["note"], folder["album"]], Portals.Trashed);
    }

    [Fact]
    public async Task ARequestTakesAndGivesYourOwnTypes()
    {
        var portal = new ScreenshotPortalProxy(App, Portal.BusName, Portal.Path);
        var shown = Portals.AnswerNextDialogAsync<FakeScreenshotDialog>(dialog => dialog.Accept("file:///shot.png"));

        var answer = await PortalRequest.AskAsync<ShotOptions, Shot>(portal, new(true), sent => portal.ScreenshotAsync("", sent)).Guarded();

        Assert.True((await shown).IsInteractive);
        Assert.Equal(new Shot("file:///shot.png"), answer.Value);
        await Assert.ThrowsAsync<ArgumentException>(() =>
            PortalRequest.AskAsync<string, Shot>(portal, "text", sent => portal.ScreenshotAsync("", sent))
        );
    }

    [DBusDictionary]
    internal sealed record ShotOptions([DBusMember("interactive")] bool IsInteractive);

    [DBusDictionary]
    internal sealed record Shot([DBusMember("uri")] string Uri);
}
