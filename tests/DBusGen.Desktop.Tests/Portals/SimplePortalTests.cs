namespace DBusGen.Desktop.Tests.Portals;

public sealed class SandboxedSimplePortalTests : SimplePortalTests
{
    protected override bool IsSandboxed => true;
}

public class SimplePortalTests : PortalTest
{
    private static readonly OpenUriOptions Ask = new() { Ask = true };

    [Fact]
    public async Task ALinkReachesTheApplicationThatTheUserChose()
    {
        var opening = new OpenUriPortal(App).OpenUriAsync("example:Some/Thing", Ask with { ActivationToken = "token" });

        Dialog dialog = await ChooseViewerAsync();

        // Version 1.16 of the portal passes the key on, but with the URI as its value.
        Assert.Contains("activation_token", dialog.Options.Keys);
        Assert.Equal(PortalStatus.Succeeded, await opening.Guarded());
        Assert.Equal("opened example:Some/Thing", await ReadOpenedAsync());
    }

    [Theory]
    [InlineData("path")]
    [InlineData("uri")]
    [InlineData("handle")]
    [InlineData("folder")]
    public async Task FilesAndFoldersGoByDescriptor(string way)
    {
        string file = Desktop.Write("notes/todo.txt", "text");
        using var handle = File.OpenHandle(file);
        var portal = new OpenUriPortal(App);

        Task<PortalStatus> opening = way switch
        {
            "path" => portal.OpenFileAsync(file, Ask),
            "uri" => portal.OpenUriAsync($"file://{file}", Ask),
            "handle" => portal.OpenHandleAsync(handle, Ask),
            _ => portal.OpenFileAsync(Desktop["notes"], Ask with { Writable = true }),
        };
        await ChooseViewerAsync();

        Assert.Equal(PortalStatus.Succeeded, await opening.Guarded());
        Assert.EndsWith(way == "folder" ? Desktop["notes"] : file, await ReadOpenedAsync());
    }

    [Fact]
    public async Task AFileIsShownInItsFolder()
    {
        string file = Desktop.Write("notes/todo.txt", "text");

        Assert.Equal(PortalStatus.Succeeded, await new OpenUriPortal(App).ShowInFolderAsync(file).Guarded());

        Assert.EndsWith(Desktop["notes"], await ReadOpenedAsync());
    }

    [Fact]
    public async Task AMissingFileIsNamed()
    {
        var error = await Assert.ThrowsAsync<FileNotFoundException>(() => new OpenUriPortal(App).OpenFileAsync(Desktop["missing"]));
        Assert.Equal(Desktop["missing"], error.FileName);
    }

    [Fact]
    public async Task AScreenshotIsAPathAndAColourIsThreeNumbers()
    {
        var portal = new ScreenshotPortal(App);
        var taking = portal.TakeAsync(interactive: true);
        Dialog dialog = await Backend.Dialogs.NextAsync();
        Assert.True(dialog.Options["interactive"].GetBoolean());
        dialog.Answer(new() { ["uri"] = "file:///tmp/Screen%20shot.png" });
        Assert.Equal("/tmp/Screen shot.png", (await taking.Guarded()).Value);

        var picking = portal.PickColorAsync();
        (await Backend.Dialogs.NextAsync()).Answer(new() { ["color"] = Variant.Create((1.0, 0.5, 0.0)) });
        Assert.Equal(new RgbColor(1, 0.5, 0), (await picking.Guarded()).Value);
    }

    [Fact]
    public async Task TheAppearanceIsFollowedThroughChangesAndARestart()
    {
        await using var looks = new SettingsPortal(App).WatchAppearanceAsync().GetAsyncEnumerator();
        Assert.Equal(new Appearance(), await looks.NextAsync());

        Backend.SetAppearance("color-scheme", 1u);
        Assert.Equal(ColorScheme.Dark, (await looks.NextAsync()).ColorScheme);
        Backend.SetAppearance("accent-color", Variant.Create((0.0, 0.5, 1.0)));
        Assert.Equal(new RgbColor(0, 0.5, 1), (await looks.NextAsync()).AccentColor);
        Backend.SetAppearance("accent-color", Variant.Create((-1.0, -1.0, -1.0)));
        Assert.Null((await looks.NextAsync()).AccentColor);
        Backend.SetAppearance("color-scheme", 9u);
        Assert.Equal(new Appearance(), await looks.NextAsync());

        await KillPortalAsync();
        Backend.SetAppearance("contrast", 1);
        await StartPortalAsync();
        Assert.Equal(new Appearance { HighContrast = true }, await looks.NextAsync());
    }

    [Fact]
    public async Task AnInhibitionLastsUntilItIsDisposed()
    {
        Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.Idle | InhibitKinds.Suspend, "A film");
        Dialog held = await Backend.Dialogs.NextAsync();
        Assert.Equal(("Inhibit 12", "A film"), (held.Method, held.Options["reason"].GetString()));
        Assert.True(await inhibition.Granted.Guarded());
        Assert.False(held.Answered.IsCompleted);

        await inhibition.DisposeAsync();

        await held.Closed;
    }

    [Fact]
    public async Task AnInhibitionThatIsDisposedAtOnceDoesNotStay()
    {
        for (int round = 0; round < 20; round++)
        {
            Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.Idle, "A moment");
            await inhibition.DisposeAsync();
            await (await Backend.Dialogs.NextAsync()).Closed;
        }
    }

    [Fact]
    public async Task ARefusedInhibitionSaysSo()
    {
        await using Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.UserSwitch, "Mine");
        Assert.False(await inhibition.Granted.Guarded());
    }

    [Fact]
    public async Task ANotificationIsShownActedOnAndRemoved()
    {
        var portal = new NotificationPortal(App);
        var actions = new Inbox<string>();
        using DBusSubscription subscription = await portal.SubscribeToActionsAsync((id, action) => actions.Add($"{id} {action}"));

        await portal.ShowAsync(
            "mail",
            new("Mail", "a < b")
            {
                IconName = "mail-unread",
                Urgency = NotificationUrgency.Critical,
                Actions = [new(NotificationAction.DefaultId, "Open"), new("reply", "Reply")],
            }
        );
        Options shown = (await Backend.Dialogs.NextAsync()).Options;
        Assert.Equal<Variant>(
            ["Mail", "a < b", "urgent", "default"],
            [shown["title"], shown["body"], shown["priority"], shown["default-action"]]
        );
        Assert.Equal(Variant.Create(("themed", Variant.CreateArray("mail-unread"))), shown["icon"]);
        Assert.Equal("Reply", Assert.Single(shown["buttons"].Get<Options[]>())["label"]);

        // The portal only notes whose notification it is when the backend has answered, and tells nobody.
        await Eventually.HoldsAsync(() =>
        {
            Backend.InvokeAction("mail", "reply");
            return Task.FromResult(actions.Count > 0 ? null : "No action came.");
        });
        Assert.Equal("mail reply", await actions.NextAsync());

        await portal.RemoveAsync("mail");
        Assert.Equal("Remove mail", (await Backend.Dialogs.NextAsync()).Method);
    }

    [Fact]
    public async Task AnOlderPortalWantsNoRegistration() => Assert.False(await Portal.RegisterAppAsync(App, "org.example.App"));

    private async Task<Dialog> ChooseViewerAsync()
    {
        Dialog dialog = await Backend.Dialogs.NextAsync();
        Assert.Contains("viewer", dialog.Method);
        dialog.Answer(new() { ["choice"] = "viewer" });
        return dialog;
    }
}
