using DBusGen.Introspection;

namespace DBusGen.Desktop.Tests.Portals;

/// <summary>Compares the fake with the real portal, as they look from the bus.</summary>
public sealed class FakeLikenessTests : IAsyncLifetime
{
    private FakePortalDesktop _fake = null!;
    private RealPortalDesktop _real = null!;

    public async Task InitializeAsync()
    {
        _fake = await FakePortalDesktop.StartAsync();
        _real = await RealPortalDesktop.StartAsync();
    }

    public async Task DisposeAsync()
    {
        await _fake.DisposeAsync();
        await _real.DisposeAsync();
    }

    [Fact]
    public async Task EveryMemberOfTheFakeIsTheRealPortals()
    {
        IntrospectionInterface[] ours = await IntrospectAsync(_fake);
        IntrospectionInterface[] theirs = await IntrospectAsync(_real);

        Assert.Equal(14, ours.Length);
        Assert.Empty(ours.SelectMany(declared => Declarations.FindMisfits(declared, theirs)));
    }

    [Fact]
    public async Task TheVersionsAreTheSame() => Assert.Equal(await ReadVersionsAsync(_real), await ReadVersionsAsync(_fake));

    [Fact]
    public async Task AnApplicationGetsTheSameMessagesInTheSameOrder()
    {
        string theirs = await RecordAsync(_real);

        Assert.Contains("Response", theirs);
        Assert.Equal(theirs, await RecordAsync(_fake));
    }

    /// <summary>Gives the interfaces of the portals' object, a request and a session.</summary>
    private static async Task<IntrospectionInterface[]> IntrospectAsync(IPortalDesktop desktop)
    {
        DBusConnection app = await desktop.ConnectAsync();
        var keys = new GlobalShortcutsPortalProxy(app, Portal.BusName, Portal.Path);
        await using PortalSession session = (await PortalSession.CreateAsync(keys, sent => keys.CreateSessionAsync(sent))).Value!;
        ObjectPath request = await new ScreenshotPortalProxy(app, Portal.BusName, Portal.Path).PickColorAsync("", new Options());

        ObjectPath[] objects = [Portal.Path, request, session.Path];
        var found = await Task.WhenAll(objects.Select(path => Declarations.IntrospectAsync(app, Portal.BusName, path)));
        return [.. found.SelectMany(interfaces => interfaces)];
    }

    private static async Task<uint[]> ReadVersionsAsync(IPortalDesktop desktop)
    {
        DBusConnection app = await desktop.ConnectAsync();
        Portal[] portals =
        [
            new FileChooserPortal(app),
            new OpenUriPortal(app),
            new ScreenshotPortal(app),
            new SettingsPortal(app),
            new InhibitPortal(app),
            new NotificationPortal(app),
            new GlobalShortcutsPortal(app),
            new ScreenCastPortal(app),
        ];
        return await Task.WhenAll(portals.Select(portal => portal.GetVersionAsync()));
    }

    /// <summary>Uses each portal, and describes every message that the portal sends to the application, one in a line.</summary>
    private static async Task<string> RecordAsync(IPortalDesktop desktop)
    {
        DBusConnection app = await desktop.ConnectAsync();
        string portal = await new DBusDaemonProxy(app).GetNameOwnerAsync(Portal.BusName);
        await using var received = app.ReceiveAll().GetAsyncEnumerator();

        await UseDialogsAsync(desktop, app);
        await UseSessionsAsync(desktop, app);
        await UseTheRestAsync(desktop, app);

        // The only call that fails marks the end.
        await Portal.RegisterAppAsync(app, "org.example.App");
        List<string> lines = [];
        DBusMessage message;
        do
        {
            message = await received.NextAsync(next => next.Sender == portal);
            lines.Add(Describe(message));
        } while (message.ErrorName is null);

        return string.Join('\n', lines);
    }

    private static async Task UseDialogsAsync(IPortalDesktop desktop, DBusConnection app)
    {
        OpenFileOptions options = new() { Filters = [new("Text", ["*.txt"])], Choices = [new("copy", "Copy")] };
        var files = new FileChooserPortal(app);
        await AnswerAsync(desktop, files.OpenAsync("Pick", options), dialog => dialog.PickFiles(["file:///a"], "Text", ("copy", "true")));
        await AnswerAsync(desktop, files.SaveAsync("Save"), dialog => dialog.PickFiles(["file:///a"]));
        await AnswerAsync(desktop, files.SaveAsync("Save"), dialog => dialog.Cancel());

        var screen = new ScreenshotPortal(app);
        await AnswerAsync(desktop, screen.TakeAsync(interactive: true), dialog => dialog.TakeScreenshot("file:///a"));
        await AnswerAsync(desktop, screen.PickColorAsync(), dialog => dialog.PickColor(new(0, 0, 0)));
        await AnswerAsync(desktop, screen.PickColorAsync(), dialog => dialog.End());
        await AnswerAsync(desktop, new OpenUriPortal(app).OpenUriAsync("example:a", new() { Ask = true }), dialog =>
            dialog.PickApplication()
        );
    }

    private static async Task UseSessionsAsync(IPortalDesktop desktop, DBusConnection app)
    {
        var binding = new GlobalShortcutsPortal(app).BindAsync([new("talk", "Talk")]);
        ShortcutSession keys = (await AnswerAsync(desktop, binding, dialog => dialog.Bind("talk", "F8"))).Value!;
        (_, Action end) = await desktop.TakeSessionAsync();
        desktop.Tap("talk");
        desktop.Rebind("talk", "F9");
        end();
        await keys.ToListAsync().Guarded();

        ScreenCastSource monitor = new(7)
        {
            Id = "first",
            Kind = ScreenCastSources.Monitor,
            Position = (0, 0),
            Size = (800, 600),
        };
        var starting = new ScreenCastPortal(app).StartAsync(new() { Persistence = ScreenCastPersistence.WhileRunning });
        await (await AnswerAsync(desktop, starting, dialog => dialog.Share(monitor))).Value!.DisposeAsync();

        // The package would close a refused session itself, and so race with what the portal does to it.
        var casts = new ScreenCastPortalProxy(app, Portal.BusName, Portal.Path);
        ObjectPath refused = (await PortalSession.CreateAsync(casts, sent => casts.CreateSessionAsync(sent))).Value!.Path;
        await PortalRequest.SendAsync(casts, sent => casts.SelectSourcesAsync(refused, sent)).Guarded();
        await AnswerAsync(desktop, PortalRequest.SendAsync(casts, sent => casts.StartAsync(refused, "", sent)), dialog => dialog.Cancel());
    }

    private static async Task UseTheRestAsync(IPortalDesktop desktop, DBusConnection app)
    {
        foreach (InhibitKinds kinds in new[] { InhibitKinds.Idle, InhibitKinds.UserSwitch })
        {
            // The second is refused. Our backend has no request to close for it, so it is left open.
            Inhibition inhibition = await new InhibitPortal(app).InhibitAsync(kinds, "A film");
            if (await inhibition.Granted.Guarded())
            {
                await inhibition.DisposeAsync();
            }
        }

        var notifications = new NotificationPortal(app);
        var heard = new Inbox<string>();
        using DBusSubscription actions = await notifications.SubscribeToActionsAsync((id, _) => heard.Add(id));
        await notifications.ShowAsync("mail", new("Mail") { Actions = [new("reply", "Reply")] });
        (await desktop.NextNotificationAsync()).Click("reply");
        await heard.NextAsync();

        var settings = new SettingsPortalProxy(app, Portal.BusName, Portal.Path);
        using DBusSubscription changes = await settings.Signals.SettingChanged.SubscribeAsync(change => heard.Add(change.Item2));
        desktop.SetSetting("org.example", "font", "Sans");
        await heard.NextAsync();
        Assert.Equal("Sans", (await new SettingsPortal(app).ReadAsync("org.example", "font"))?.GetString());
    }

    private static async Task<T> AnswerAsync<T>(IPortalDesktop desktop, Task<T> asking, Action<IShownDialog> answer)
    {
        answer(await desktop.NextDialogAsync());
        return await asking.Guarded();
    }

    private static string Describe(DBusMessage message)
    {
        string audience = message.Destination is null ? "to all" : "to us";
        string line = $"{message.Type} {message.Member}{message.ErrorName}({message.Signature}) {audience}";
        if (message.Member != "Response")
        {
            return line;
        }

        var body = message.ReadBody();
        var results = body[1].Get<Options>().Select(result => $"{result.Key}:{result.Value.Signature}").Order(StringComparer.Ordinal);
        return $"{line} {body[0].GetUInt32()} {string.Join(' ', results)}";
    }
}
