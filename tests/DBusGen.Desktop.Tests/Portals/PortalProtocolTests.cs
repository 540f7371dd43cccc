namespace DBusGen.Desktop.Tests.Portals;

/// <summary>What a client meets that makes its own calls, with the proxies.</summary>
public abstract class PortalProtocolTests(PortalSide side) : PortalTest(side)
{
    private const string InvalidArgument = "org.freedesktop.portal.Error.InvalidArgument";

    private static readonly Options None = [];

    [Fact]
    public async Task ARequestIsNamedAfterItsClientWhoAloneCanCloseIt()
    {
        var files = new FileChooserPortalProxy(App, Portal.BusName, Portal.Path);
        Options options = new() { ["handle_token"] = "mine" };
        ObjectPath path = await files.OpenFileAsync("", "First", options);
        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.Equal($"{Portal.Path}/request/{App.UniqueName![1..].Replace('.', '_')}/mine", path.Value);
        Assert.Equal(path, (await files.OpenFileAsync("", "Second", options)).Parent);

        await new PortalRequestProxy(await Desktop.ConnectAsync(), Portal.BusName, path)
            .CloseAsync()
            .FailsWithAsync(DBusErrors.AccessDenied);
        var request = new PortalRequestProxy(App, Portal.BusName, path);
        await request.CloseAsync();

        await dialog.Closed.Guarded();
        await request.CloseAsync().FailsWithAsync(DBusErrors.UnknownMethod);
    }

    [Fact]
    public async Task ASessionServesOnlyItsClientAndOnlyInOrder()
    {
        var casts = new ScreenCastPortalProxy(App, Portal.BusName, Portal.Path);
        await Assert.ThrowsAsync<DBusException>(() => casts.CreateSessionAsync(None));
        PortalSession session = (await PortalSession.CreateAsync(casts, sent => casts.CreateSessionAsync(sent))).Value!;
        Assert.StartsWith($"{Portal.Path}/session/{App.UniqueName![1..].Replace('.', '_')}/", session.Path.Value);

        DBusConnection stranger = await Desktop.ConnectAsync();
        var theirs = new ScreenCastPortalProxy(stranger, Portal.BusName, Portal.Path);
        await theirs.SelectSourcesAsync(session.Path, None).FailsWithAsync(DBusErrors.AccessDenied);
        await new PortalSessionProxy(stranger, Portal.BusName, session.Path).CloseAsync().FailsWithAsync(DBusErrors.AccessDenied);

        await casts.StartAsync(session.Path, "", None).FailsWithAsync(DBusErrors.Failed);
        Assert.True((await session.SendAsync(casts, sent => casts.SelectSourcesAsync(session.Path, sent))).Succeeded);
        await casts.SelectSourcesAsync(session.Path, None).FailsWithAsync(DBusErrors.Failed);
        await casts.OpenPipeWireRemoteAsync(session.Path, None).FailsWithAsync(DBusErrors.Failed);

        await session.DisposeAsync();
        await casts.StartAsync(session.Path, "", None).FailsWithAsync(DBusErrors.AccessDenied);
    }

    [Fact]
    public async Task ArgumentsThatMakeNoSenseAreRefused()
    {
        var files = new FileChooserPortalProxy(App, Portal.BusName, Portal.Path);
        await files.OpenFileAsync("", "Pick", new Options { ["multiple"] = "yes" }).FailsWithAsync(InvalidArgument);
        await new InhibitPortal(App).InhibitAsync((InhibitKinds)16, "Unknown").FailsWithAsync(InvalidArgument);

        var casts = new ScreenCastPortal(App);
        await casts.StartAsync(new() { Cursor = ScreenCastCursor.Hidden | ScreenCastCursor.Embedded }).FailsWithAsync(InvalidArgument);
        await casts.StartAsync(new() { Persistence = (ScreenCastPersistence)3 }).FailsWithAsync(InvalidArgument);
        await casts.StartAsync(new() { RestoreToken = "made up" }).FailsWithAsync(InvalidArgument);

        var notifications = new NotificationPortalProxy(App, Portal.BusName, Portal.Path);
        await notifications.AddNotificationAsync("id", new Options { ["priority"] = "dire" }).FailsWithAsync(InvalidArgument);
        await notifications.AddNotificationAsync("id", new Options { ["title"] = 1 }).FailsWithAsync(InvalidArgument);
    }

    [Fact]
    public async Task ALongReasonForAnInhibitionIsDropped()
    {
        await using Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.Idle, new string('a', 257));
        Assert.True(await inhibition.Granted.Guarded());
        Assert.Empty((await Desktop.NextInhibitionAsync()).Reason);
    }

    [Fact]
    public async Task AFileCannotBeOpenedByItsUri()
    {
        var links = new OpenUriPortalProxy(App, Portal.BusName, Portal.Path);
        using var folder = new TempFolder();

        var result = await PortalRequest.SendAsync(links, sent => links.OpenUriAsync("", $"file://{folder.Path}", sent)).Guarded();

        Assert.Equal(PortalStatus.Ended, result.Status);
    }

    public sealed class OnTheFake() : PortalProtocolTests(PortalSide.Fake);

    public sealed class OnTheRealPortal() : PortalProtocolTests(PortalSide.Real);
}
