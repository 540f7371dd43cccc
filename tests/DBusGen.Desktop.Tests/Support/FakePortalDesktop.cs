using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Support;

/// <summary>The fake on a bus in memory, set up to offer what <see cref="Backend"/> does.</summary>
internal sealed class FakePortalDesktop(InMemoryBus bus, FakePortals portals) : IPortalDesktop
{
    public static async Task<FakePortalDesktop> StartAsync()
    {
        var bus = new InMemoryBus();
        FakePortals portals = await FakePortals.StartAsync(bus.Address);
        portals.HasAppRegistry = false;
        portals.RefusedInhibitKinds = InhibitKinds.UserSwitch;
        portals.ScreenCast.AvailableSourceTypes = ScreenCastSources.Monitor | ScreenCastSources.Window;
        portals.ScreenCast.Cursors = ScreenCastCursor.Hidden | ScreenCastCursor.Embedded;
        return new FakePortalDesktop(bus, portals);
    }

    public async ValueTask DisposeAsync()
    {
        await portals.DisposeAsync();
        await bus.DisposeAsync();
    }

    public Task<DBusConnection> ConnectAsync() => bus.ConnectAsync();

    public Task StopAsync() => portals.StopAsync();

    public Task StartAgainAsync() => portals.RestartAsync();

    public async Task<IShownDialog> NextDialogAsync() => new ShownDialog(await portals.NextDialogAsync<FakePortalDialog>().Guarded());

    public Task<(Task Closed, Action End)> TakeSessionAsync()
    {
        FakePortalSession session = portals.Sessions[^1];
        return Task.FromResult<(Task, Action)>((session.Closed, session.End));
    }

    public async Task<string> NextOpenedAsync()
    {
        FakeOpenedItem item = await portals.NextOpenedAsync().Guarded();
        return item.IsShownInFolder ? Path.GetDirectoryName(item.Target)! : item.Target;
    }

    public async Task<(InhibitKinds Kinds, string Reason, Task Released)> NextInhibitionAsync()
    {
        FakeInhibition held = await portals.NextInhibitionAsync().Guarded();
        return (held.Kinds, held.Reason, held.Released);
    }

    public async Task<(string Id, PortalNotification Content, Task Closed, Action<string> Click)> NextNotificationAsync()
    {
        FakePortalNotification shown = await portals.NextNotificationAsync().Guarded();
        return (shown.Id, shown.Content, shown.Closed, id => shown.Click(shown.Content.Actions.Single(action => action.Id == id).Label));
    }

    public void SetSetting(string settingNamespace, string key, Variant value) => portals.SetSetting(settingNamespace, key, value);

    public void SetAppearance(Appearance appearance) => portals.SetAppearance(appearance);

    public void Tap(string id)
    {
        portals.PressShortcut(id, "token");
        portals.ReleaseShortcut(id);
    }

    public void Rebind(string id, string trigger) => portals.RebindShortcut(id, trigger);

    private sealed class ShownDialog(FakePortalDialog dialog) : IShownDialog
    {
        public string Parent => dialog.Parent.ToString();

        public string Title => ((FakeFileDialog)dialog).Title;

        public FileDialogOptions FileOptions => ((FakeFileDialog)dialog).Options;

        public bool IsInteractive => ((FakeScreenshotDialog)dialog).IsInteractive;

        public IReadOnlyList<Shortcut> Shortcuts => ((FakeShortcutsDialog)dialog).Shortcuts;

        public ScreenCastOptions CastOptions => ((FakeScreenCastDialog)dialog).Options;

        public Task Closed => dialog.Closed;

        public void PickFiles(string[] uris, string? filter = null, params (string Id, string Answer)[] choices)
        {
            var files = (FakeFileDialog)dialog;
            if (filter is not null)
            {
                files.SelectFilter(filter);
            }

            Array.ForEach(choices, choice => files.SetChoice(choice.Id, choice.Answer));
            files.Accept(uris);
        }

        public void PickApplication() => ((FakeOpenWithDialog)dialog).Accept();

        public void TakeScreenshot(string uri) => ((FakeScreenshotDialog)dialog).Accept(uri);

        public void PickColor(RgbColor color) => ((FakeColorDialog)dialog).Accept(color);

        public void Bind(string id, string trigger) => ((FakeShortcutsDialog)dialog).Accept((id, trigger));

        public void Share(ScreenCastSource source) => ((FakeScreenCastDialog)dialog).Accept(source);

        public void Cancel() => dialog.Cancel();

        public void End() => dialog.End();

        public void Respond(uint code, Options results) => dialog.Respond(code, results);
    }
}
