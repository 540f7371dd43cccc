namespace DBusGen.Desktop.Tests.Portals;

public abstract class SimplePortalTests(PortalSide side) : PortalTest(side), IDisposable
{
    private const string AppearanceNamespace = "org.freedesktop.appearance";

    private static readonly OpenUriOptions Ask = new() { Ask = true };

    private readonly TempFolder _notes = new();

    public void Dispose()
    {
        _notes.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task ALinkOpensAtOnceOrInTheApplicationThatTheUserChose()
    {
        var portal = new OpenUriPortal(App);
        var refused = portal.OpenUriAsync("example:Refused", Ask);
        (await Desktop.NextDialogAsync()).Cancel();
        Assert.Equal(PortalStatus.Cancelled, await refused.Guarded());

        await ChooseApplicationAsync(portal.OpenUriAsync("example:Some/Thing", Ask), "example:Some/Thing");

        Assert.Equal(PortalStatus.Succeeded, await portal.OpenUriAsync("mailto:nobody@example.invalid").Guarded());
        Assert.Equal("mailto:nobody@example.invalid", await Desktop.NextOpenedAsync());
    }

    [Fact]
    public async Task FilesAndFoldersGoByDescriptor()
    {
        string file = WriteNote();
        using var handle = File.OpenHandle(file);
        var portal = new OpenUriPortal(App);

        await ChooseApplicationAsync(portal.OpenFileAsync(file, Ask), file);
        await ChooseApplicationAsync(portal.OpenUriAsync($"file://{file}", Ask), file);
        await ChooseApplicationAsync(portal.OpenHandleAsync(handle, Ask), file);
        await ChooseApplicationAsync(portal.OpenFileAsync(_notes.Path, Ask with { Writable = true }), _notes.Path);
    }

    [Fact]
    public async Task AFileIsShownInItsFolder()
    {
        Assert.Equal(PortalStatus.Succeeded, await new OpenUriPortal(App).ShowInFolderAsync(WriteNote()).Guarded());

        Assert.Equal(_notes.Path, await Desktop.NextOpenedAsync());
    }

    [Fact]
    public async Task WhatHasNoNameIsNotOpened()
    {
        var portal = new OpenUriPortal(App);
        string file = WriteNote();
        using var deleted = File.OpenHandle(file);
        File.Delete(file);

        Assert.Equal(file, (await Assert.ThrowsAsync<FileNotFoundException>(() => portal.OpenFileAsync(file))).FileName);
        Assert.Equal(PortalStatus.Ended, await portal.OpenHandleAsync(deleted).Guarded());
        Assert.Equal(PortalStatus.Ended, await portal.OpenUriAsync("no scheme").Guarded());
    }

    [Fact]
    public async Task AScreenshotIsAPathAndAColourIsThreeNumbers()
    {
        var portal = new ScreenshotPortal(App);
        var taking = portal.TakeAsync(interactive: true);
        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.True(dialog.IsInteractive);
        dialog.TakeScreenshot("file:///tmp/Screen%20shot.png");
        Assert.Equal("/tmp/Screen shot.png", (await taking.Guarded()).Value);

        var picking = portal.PickColorAsync();
        (await Desktop.NextDialogAsync()).PickColor(new RgbColor(1, 0.5, 0));
        Assert.Equal(new RgbColor(1, 0.5, 0), (await picking.Guarded()).Value);
    }

    [Fact]
    public async Task TheAppearanceIsFollowedThroughChangesAndARestart()
    {
        await using var looks = new SettingsPortal(App).WatchAppearanceAsync().GetAsyncEnumerator();
        Assert.Equal(new Appearance(), await looks.NextAsync());

        Appearance dark = new() { ColorScheme = ColorScheme.Dark };
        foreach (Appearance look in new[] { dark, dark with { AccentColor = new(0, 0.5, 1) }, dark })
        {
            Desktop.SetAppearance(look);
            Assert.Equal(look, await looks.NextAsync());
        }

        Desktop.SetSetting(AppearanceNamespace, "color-scheme", 9u);
        Assert.Equal(new Appearance(), await looks.NextAsync());

        await Desktop.StopAsync();
        Desktop.SetSetting(AppearanceNamespace, "contrast", 1);
        await Desktop.StartAgainAsync();
        Assert.Equal(new Appearance { HighContrast = true }, await looks.NextAsync());
    }

    [Fact]
    public async Task AnInhibitionLastsUntilItIsDisposedOrItsApplicationLeaves()
    {
        var portal = new InhibitPortal(App);
        Inhibition inhibition = await portal.InhibitAsync(InhibitKinds.Idle | InhibitKinds.Suspend, "A film");
        var held = await Desktop.NextInhibitionAsync();
        Assert.Equal((InhibitKinds.Idle | InhibitKinds.Suspend, "A film"), (held.Kinds, held.Reason));
        Assert.True(await inhibition.Granted.Guarded());
        Assert.False(held.Released.IsCompleted);
        await inhibition.DisposeAsync();
        await held.Released.Guarded();

        await (await portal.InhibitAsync(InhibitKinds.Logout, "Unsaved work")).Granted.Guarded();
        held = await Desktop.NextInhibitionAsync();
        await App.DisposeAsync();
        await held.Released.Guarded();
    }

    [Fact]
    public async Task AnInhibitionThatIsDisposedAtOnceDoesNotStay()
    {
        for (int round = 0; round < 20; round++)
        {
            Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.Idle, "A moment");
            await inhibition.DisposeAsync();
            await (await Desktop.NextInhibitionAsync()).Released.Guarded();
        }
    }

    [Fact]
    public async Task ARefusedInhibitionSaysSo()
    {
        await using Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.UserSwitch, "Mine");
        Assert.False(await inhibition.Granted.Guarded());
    }

    [Fact]
    public async Task ANotificationIsShownReplacedActedOnAndRemoved()
    {
        var portal = new NotificationPortal(App);
        var actions = new Inbox<string>();
        using DBusSubscription subscription = await portal.SubscribeToActionsAsync((id, action) => actions.Add($"{id} {action}"));
        PortalNotification mail = new("Mail", "a < b")
        {
            IconName = "mail-unread",
            Urgency = NotificationUrgency.Critical,
            Actions = [new(NotificationAction.DefaultId, ""), new("reply", "Reply")],
        };

        await portal.ShowAsync("mail", new("Fetching") { Urgency = NotificationUrgency.Low });
        var first = await Desktop.NextNotificationAsync();
        Assert.Equal(NotificationUrgency.Low, first.Content.Urgency);
        await portal.ShowAsync("mail", mail);
        var second = await Desktop.NextNotificationAsync();
        await first.Closed.Guarded();
        Assert.Equal("mail", second.Id);
        Assert.Equal(mail.Actions, second.Content.Actions);
        Assert.Equal(mail, second.Content with { Actions = mail.Actions });

        second.Click("reply");
        Assert.Equal("mail reply", await actions.NextAsync());

        await portal.ShowAsync("news", new("News"));
        var third = await Desktop.NextNotificationAsync();
        await portal.RemoveAsync("news");
        await third.Closed.Guarded();
    }

    [Fact]
    public async Task AClickOnANotificationFromBeforeARestartReachesNobody()
    {
        var portal = new NotificationPortal(App);
        var clicked = new Inbox<string>();
        using DBusSubscription subscription = await portal.SubscribeToActionsAsync((id, _) => clicked.Add(id));
        PortalNotification question = new("Retry?") { Actions = [new("retry", "Retry")] };
        await portal.ShowAsync("old", question);
        var old = await Desktop.NextNotificationAsync();

        await Desktop.StopAsync();
        await Desktop.StartAgainAsync();
        await portal.ShowAsync("new", question);
        var fresh = await Desktop.NextNotificationAsync();
        old.Click("retry");
        fresh.Click("retry");

        Assert.Equal("new", await clicked.NextAsync());
    }

    [Fact]
    public async Task AnOlderPortalWantsNoRegistration() => Assert.False(await Portal.RegisterAppAsync(App, "org.example.App"));

    private string WriteNote()
    {
        File.WriteAllText(_notes["todo.txt"], "text");
        return _notes["todo.txt"];
    }

    private async Task ChooseApplicationAsync(Task<PortalStatus> opening, string expected)
    {
        (await Desktop.NextDialogAsync()).PickApplication();
        Assert.Equal(PortalStatus.Succeeded, await opening.Guarded());
        Assert.Equal(expected, await Desktop.NextOpenedAsync());
    }

    public sealed class OnTheFake() : SimplePortalTests(PortalSide.Fake);

    public sealed class OnTheRealPortal() : SimplePortalTests(PortalSide.Real);

    public sealed class InASandbox() : SimplePortalTests(PortalSide.Sandboxed);
}
