using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Portals;

/// <summary>What only the fake has: the ways to drive it, its refusals of bad use, and older or missing portals.</summary>
public sealed class FakePortalsTests : IAsyncLifetime, IDisposable
{
    private static readonly Shortcut[] Shortcuts = [new("talk", "Push to talk", "CTRL+t"), new("mute", "Mute")];

    // The clock stands still, which shows that the fake needs no time to pass.
    private readonly FakeTimeProvider _clock = new();
    private readonly InMemoryBus _bus;
    private FakePortals _portals = null!;
    private DBusConnection _app = null!;

    public FakePortalsTests() => _bus = new InMemoryBus(new() { TimeProvider = _clock });

    private FileChooserPortal Files => new(_app);

    public async Task InitializeAsync()
    {
        _portals = await FakePortals.StartAsync(_bus.Address, new() { TimeProvider = _clock });
        _app = await _bus.ConnectAsync();
    }

    public async Task DisposeAsync() => await _portals.DisposeAsync();

    public void Dispose() => _bus.Dispose();

    [Fact]
    public async Task AnswersThatAreGivenBeforehandTakeTheDialogsInOrder()
    {
        const string Awkward = @"/tmp/100% é#1?\+.txt";
        var first = _portals.AnswerNextDialogAsync<FakeFileDialog>(dialog => dialog.Accept(Awkward));
        var second = _portals.AnswerNextDialogAsync<FakePortalDialog>(dialog => dialog.Cancel());

        Assert.Equal([Awkward], (await Files.OpenAsync("One").Guarded()).Value!.Paths);
        Assert.Equal(PortalStatus.Cancelled, (await new ScreenshotPortal(_app).TakeAsync().Guarded()).Status);

        Assert.Equal("One", (await first).Title);
        Assert.False(Assert.IsType<FakeScreenshotDialog>(await second).IsInteractive);
    }

    [Fact]
    public async Task AWrongKindOrAFailedAnswerEndsTheDialogAndNamesTheCause()
    {
        var wrongKind = _portals.AnswerNextDialogAsync<FakeColorDialog>(dialog => dialog.Cancel());
        Assert.Equal(PortalStatus.Ended, (await Files.OpenAsync("Pick").Guarded()).Status);
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => wrongKind);
        Assert.Equal("The next dialog is a FakeFileDialog, not a FakeColorDialog.", error.Message);

        var failed = _portals.AnswerNextDialogAsync<FakeFileDialog>(dialog => dialog.Accept("relative.txt"));
        Assert.Equal(PortalStatus.Ended, (await Files.OpenAsync("Pick").Guarded()).Status);
        Assert.Contains("relative.txt", (await Assert.ThrowsAsync<ArgumentException>(() => failed)).Message);
    }

    [Fact]
    public async Task ACancelledWaitLeavesTheDialogToTheNext()
    {
        using var cancel = new CancellationTokenSource();
        var answering = _portals.AnswerNextDialogAsync<FakeFileDialog>(dialog => dialog.Cancel(), cancel.Token);
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => answering.Guarded());

        var asking = Files.OpenAsync("Pick");
        FakeFileDialog dialog = await NextAsync<FakeFileDialog>();
        Assert.Equal([dialog], _portals.Dialogs);
        dialog.Accept("/a");

        Assert.True((await asking.Guarded()).Succeeded);
        Assert.Empty(_portals.Dialogs);
        Assert.False(dialog.Closed.IsCompleted);
        Assert.Contains("already been answered", Assert.Throws<InvalidOperationException>(dialog.Cancel).Message);
    }

    [Fact]
    public async Task AFileDialogTakesOnlyWhatItOffersAndKeepsItsDefaults()
    {
        OpenFileOptions options = new()
        {
            Filters = [new("Text", ["*.txt"]), new("All", ["*"])],
            Choices =
            [
                new("size", "Size") { Options = [("s", "Small"), ("l", "Large")] },
                new("copy", "Copy"),
                new("keep", "Keep") { Initial = "true" },
            ],
        };
        var asking = Files.OpenAsync("Pick", options);
        FakeFileDialog dialog = await NextAsync<FakeFileDialog>();

        AssertRefused("one file, not 0", () => dialog.Accept());
        AssertRefused("one file, not 2", () => dialog.Accept("/a", "/b"));
        AssertRefused("no filter 'Music'", () => dialog.SelectFilter("Music"));
        AssertRefused("no choice 'colour'", () => dialog.SetChoice("colour", "red"));
        AssertRefused("offers s, l", () => dialog.SetChoice("size", "m"));
        dialog.Accept("/a");

        ChosenFiles files = (await asking.Guarded()).Value!;
        Assert.Equal("Text", files.Filter?.Name);
        Assert.Equal(["s", "false", "true"], options.Choices.Select(choice => files.Choices[choice.Id]));
    }

    [Fact]
    public async Task ValuesThatNoDesktopWouldGiveAreRefused()
    {
        _ = new ScreenshotPortal(_app).PickColorAsync();
        FakeColorDialog picker = await NextAsync<FakeColorDialog>();
        AssertRefused("from 0 to 1", () => picker.Accept(new(255, 0, 0)));
        AssertRefused("from 0 to 1", () => _portals.SetAppearance(new() { AccentColor = new(0, 128, 0) }));
        AssertRefused("needs a value", () => _portals.SetSetting("org.example", "font", default));
        AssertRefused("one portal", () => _portals.SetVersion<Portal>(1));

        _ = new ScreenCastPortal(_app).StartAsync();
        FakeScreenCastDialog cast = await NextAsync<FakeScreenCastDialog>();
        AssertRefused("one source, not 2", () => cast.Accept(new(1), new(2)));
        AssertRefused("not Window", () => cast.Accept(new ScreenCastSource(1) { Kind = ScreenCastSources.Window }));

        _ = new GlobalShortcutsPortal(_app).BindAsync(Shortcuts);
        FakeShortcutsDialog keys = await NextAsync<FakeShortcutsDialog>();
        AssertRefused("'quit'", () => keys.Accept(("quit", "F4")));
    }

    [Fact]
    public async Task ShortcutsAreBoundAsPreferredAndStampedByTheClock()
    {
        await using ShortcutSession session = await BindAsync();
        await using var keys = session.GetAsyncEnumerator();
        Assert.Equal(new Dictionary<string, string> { ["talk"] = "CTRL+t", ["mute"] = "" }, session.Triggers);

        _portals.PressShortcut("mute");
        _clock.Advance(TimeSpan.FromSeconds(2));
        _portals.ReleaseShortcut("mute");

        Assert.Equal(new ShortcutEvent("mute", IsPressed: true), await keys.NextAsync());
        Assert.Equal(new ShortcutEvent("mute", IsPressed: false) { Timestamp = TimeSpan.FromSeconds(2) }, await keys.NextAsync());
        Assert.Contains("[talk, mute]", Assert.Throws<InvalidOperationException>(() => _portals.PressShortcut("quit")).Message);

        FakePortalSession theirs = Assert.Single(_portals.Sessions);
        theirs.End();
        Assert.Empty(_portals.Sessions);
        Assert.Throws<InvalidOperationException>(theirs.End);
        Assert.Throws<InvalidOperationException>(() => _portals.RebindShortcut("talk", "F9"));
    }

    [Fact]
    public async Task AShortcutWithNoIdIsRefusedAndLeavesNoSession()
    {
        await new GlobalShortcutsPortal(_app)
            .BindAsync([new("", "Nameless")])
            .FailsWithAsync("org.freedesktop.portal.Error.InvalidArgument");

        Assert.Empty(_portals.Sessions);
    }

    [Fact]
    public async Task AScreenCastHasADescriptorWithNothingToRead()
    {
        await using ScreenCast cast = await ShareAsync(new(), new(5) { Serial = 99 });

        using var remote = await cast.OpenPipeWireAsync();

        Assert.Equal(99ul, cast.Sources[0].Serial);
        Assert.Equal(0, RandomAccess.Read((Microsoft.Win32.SafeHandles.SafeFileHandle)remote, new byte[1], fileOffset: 0));
    }

    [Fact]
    public async Task WhatWasOpenedIsListedWithItsOptions()
    {
        using var folder = new TempFolder();
        var links = new OpenUriPortal(_app);
        OpenUriOptions options = new()
        {
            Ask = true,
            Writable = true,
            ActivationToken = "token",
        };
        var asked = _portals.AnswerNextDialogAsync<FakeOpenWithDialog>(dialog => dialog.Accept());

        await links.OpenUriAsync("example:Thing", options).Guarded();
        await links.ShowInFolderAsync(folder.Path, options).Guarded();

        Assert.Equal("example:Thing", (await asked).Target);
        Assert.Equal(
            [("example:Thing", false, options), (folder.Path, true, new OpenUriOptions { ActivationToken = "token" })],
            _portals.Opened.Select(item => (item.ToString(), item.IsShownInFolder, item.Options))
        );
    }

    [Fact]
    public async Task AnInhibitionIsListedForExactlyAsLongAsTheApplicationHasIt()
    {
        _portals.RefusedInhibitKinds |= InhibitKinds.Logout;
        await using Inhibition refused = await new InhibitPortal(_app).InhibitAsync(InhibitKinds.Logout | InhibitKinds.Idle, "Work");
        await using (await new InhibitPortal(_app).InhibitAsync(InhibitKinds.Idle, "A film"))
        {
            Assert.Equal("A film", Assert.Single(_portals.Inhibitions).Reason);
        }

        Assert.Empty(_portals.Inhibitions);
    }

    [Fact]
    public async Task ANotificationCanBeClickedOnceAndOnlyWhereItHasAnAction()
    {
        var portal = new NotificationPortal(_app);
        var actions = new Inbox<string>();
        using DBusSubscription subscription = await portal.SubscribeToActionsAsync((_, action) => actions.Add(action));
        byte[] icon = [1, 2, 3];
        await portal.ShowAsync("mail", new("Mail") { IconBytes = icon, Actions = [new(NotificationAction.DefaultId, "Open")] });

        FakePortalNotification shown = Assert.Single(_portals.Notifications);
        Assert.Equal(icon, shown.Content.IconBytes.ToArray());
        Assert.Contains("no button 'Reply'", Assert.Throws<InvalidOperationException>(() => shown.Click("Reply")).Message);
        shown.Click();

        Assert.Equal(NotificationAction.DefaultId, await actions.NextAsync());
        Assert.Empty(_portals.Notifications);
        Assert.Throws<InvalidOperationException>(() => shown.Click());
    }

    [Fact]
    public async Task SettingsAreReadByNamespaceOrByPrefix()
    {
        _portals.SetAppearance(new() { HighContrast = true });
        _portals.SetSetting("org.example.editor", "font", "Sans");
        var settings = new SettingsPortalProxy(_app, Portal.BusName, Portal.Path);

        Assert.True((await new SettingsPortal(_app).GetAppearanceAsync()).HighContrast);
        Assert.Equal(["org.example.editor"], (await settings.ReadAllAsync(["org.example.*"])).Keys);
        Assert.Equal(2, (await settings.ReadAllAsync([])).Count);
        Assert.Empty(await settings.ReadAllAsync(["org.example"]));
    }

    [Fact]
    public async Task AnApplicationRegistersOnceAndBeforeItUsesAPortal()
    {
        const string Failed = "org.freedesktop.portal.Error.Failed";
        Assert.True(_portals.HasAppRegistry);
        Assert.True(await Portal.RegisterAppAsync(_app, "org.example.App"));
        await Portal.RegisterAppAsync(_app, "org.example.Other").FailsWithAsync(Failed);
        Assert.Equal("org.example.App", _portals.GetAppId(_app));

        DBusConnection late = await _bus.ConnectAsync();
        await new NotificationPortal(late).ShowAsync("mail", new("Theirs"));
        await Portal.RegisterAppAsync(late, "org.example.Late").FailsWithAsync(Failed);
        Assert.Null(_portals.GetAppId(late));

        await new NotificationPortal(_app).ShowAsync("mail", new("Ours"));
        Assert.Equal(["Theirs", "Ours"], _portals.Notifications.Select(shown => shown.Content.Title));
    }

    [Fact]
    public async Task APortalCanBeTakenAwayAndBroughtBack()
    {
        _portals.SetVersion<FileChooserPortal>(0);
        Assert.Equal(0u, await Files.GetVersionAsync());
        await Files.OpenAsync("Pick").FailsWithAsync(DBusErrors.NotSupported);

        _portals.SetVersion<FileChooserPortal>(2);
        var tooOld = await Files.OpenAsync("Pick", new() { PickFolders = true }).FailsWithAsync(DBusErrors.NotSupported);
        Assert.Contains("has version 2", tooOld.Message);

        _portals.SetAppearance(new() { ColorScheme = ColorScheme.Dark });
        _portals.SetVersion<SettingsPortal>(0);
        Assert.Equal(new Appearance(), await new SettingsPortal(_app).GetAppearanceAsync());
    }

    [Fact]
    public async Task AnOlderPortalLacksWhatCameLater()
    {
        _portals.SetVersion<ScreenCastPortal>(1);
        ScreenCastSource source = new(5) { Id = "first", Kind = ScreenCastSources.Monitor };
        await using ScreenCast cast = await ShareAsync(new() { Persistence = ScreenCastPersistence.UntilRevoked }, source);
        Assert.Null(cast.RestoreToken);
        Assert.Equal([new ScreenCastSource(5)], cast.Sources);

        _portals.SetVersion<OpenUriPortal>(1);
        using var file = File.OpenHandle(typeof(FakePortalsTests).Assembly.Location);
        var links = new OpenUriPortalProxy(_app, Portal.BusName, Portal.Path);
        await links.OpenFileAsync("", file, new Options()).FailsWithAsync(DBusErrors.UnknownMethod);
        await links.OpenUriAsync("", "example:Thing", new Options { ["ask"] = true, ["activation_token"] = "token" });
        Assert.Equal(new OpenUriOptions(), (await _portals.NextOpenedAsync().Guarded()).Options);
    }

    [Fact]
    public async Task ARestartEndsWhatClientsHeldAndKeepsWhatTheDesktopHas()
    {
        await Portal.RegisterAppAsync(_app, "org.example.App");
        await using ShortcutSession keys = await BindAsync();
        await using Inhibition inhibition = await new InhibitPortal(_app).InhibitAsync(InhibitKinds.Idle, "A film");
        await new NotificationPortal(_app).ShowAsync("mail", new("Mail"));
        var asking = Files.OpenAsync("Pick");
        FakeFileDialog dialog = await NextAsync<FakeFileDialog>();
        Task ended = Task.WhenAll(dialog.Closed, _portals.Sessions[0].Closed, _portals.Inhibitions[0].Released);

        await _portals.StopAsync();
        Assert.False(_portals.IsRunning);
        await ended.Guarded();
        await Assert.ThrowsAsync<DBusException>(() => asking.Guarded());
        Assert.Contains("has stopped", Assert.Throws<InvalidOperationException>(() => dialog.Accept("/a")).Message);
        Assert.Contains("is stopped", Assert.Throws<InvalidOperationException>(() => _portals.PressShortcut("talk")).Message);
        await Files.OpenAsync("Pick").FailsWithAsync(DBusErrors.ServiceUnknown);
        _portals.SetVersion<FileChooserPortal>(2);

        await _portals.RestartAsync();
        Assert.Null(_portals.GetAppId(_app));
        Assert.Equal((0, 0, 1), (_portals.Sessions.Count, _portals.Inhibitions.Count, _portals.Notifications.Count));
        Assert.Equal(2u, await Files.GetVersionAsync());
    }

    [Fact]
    public async Task WaitsOutlastARestartAndEndWithDisposal()
    {
        Task<FakeOpenedItem> opened = _portals.NextOpenedAsync();
        await _portals.RestartAsync();
        await new OpenUriPortal(_app).OpenUriAsync("example:Thing").Guarded();
        Assert.Equal("example:Thing", (await opened.Guarded()).Target);

        Task[] waits =
        [
            _portals.NextDialogAsync<FakePortalDialog>(),
            _portals.NextOpenedAsync(),
            _portals.NextInhibitionAsync(),
            _portals.NextNotificationAsync(),
        ];
        await _portals.DisposeAsync();

        await Assert.AllAsync(waits, wait => Assert.ThrowsAsync<ObjectDisposedException>(wait.Guarded));
    }

    private static void AssertRefused(string cause, Action action) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(action).Message);

    private Task<TDialog> NextAsync<TDialog>()
        where TDialog : FakePortalDialog => _portals.NextDialogAsync<TDialog>().Guarded();

    private async Task<ShortcutSession> BindAsync()
    {
        _ = _portals.AnswerNextDialogAsync<FakeShortcutsDialog>(dialog => dialog.Accept());
        return (await new GlobalShortcutsPortal(_app).BindAsync(Shortcuts).Guarded()).Value!;
    }

    private async Task<ScreenCast> ShareAsync(ScreenCastOptions options, ScreenCastSource source)
    {
        _ = _portals.AnswerNextDialogAsync<FakeScreenCastDialog>(dialog => dialog.Accept(source));
        return (await new ScreenCastPortal(_app).StartAsync(options).Guarded()).Value!;
    }
}
