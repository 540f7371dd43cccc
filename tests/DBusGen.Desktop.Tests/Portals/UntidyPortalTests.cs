namespace DBusGen.Desktop.Tests.Portals;

/// <summary>Orders of events that the real portal does not give on demand.</summary>
public sealed class UntidyPortalTests : IAsyncLifetime
{
    private const string RequestPath = "/somewhere/else";
    private const string SessionPath = "/a/session";

    private PrivateBus _bus = null!;
    private DBusConnection _portal = null!;
    private ScreenshotPortalProxy _proxy = null!;
    private IAsyncEnumerator<DBusMessage> _calls = null!;

    public async Task InitializeAsync()
    {
        _bus = await PrivateBus.StartAsync();
        _portal = await _bus.ConnectAsync();
        _portal.ExportHandler("/", (_, _) => default, includeSubtree: true);
        await _portal.RequestNameAsync(Portal.BusName);
        _calls = _portal.ReceiveAll().GetAsyncEnumerator();
        _proxy = new ScreenshotPortalProxy(await _bus.ConnectAsync(), Portal.BusName, Portal.Path);
    }

    public async Task DisposeAsync() => await _bus.DisposeAsync();

    [Fact]
    public async Task AResponseBeforeTheReplyAndFromAnotherPathIsNotMissed()
    {
        var asking = PortalRequest.SendAsync(_proxy, options => _proxy.ScreenshotAsync("", options));
        DBusMessage call = await NextCallAsync("Screenshot");

        Respond(call, "/not/ours", new() { ["uri"] = "wrong" });
        Respond(call, RequestPath, new() { ["uri"] = "right" });
        _portal.Send(call.CreateReturn(new ObjectPath(RequestPath)));

        Assert.Equal("right", (await asking.Guarded()).Value!["uri"]);
    }

    [Fact]
    public async Task AResponseFromAStrangerIsIgnored()
    {
        var asking = PortalRequest.SendAsync(_proxy, options => _proxy.ScreenshotAsync("", options));
        DBusMessage call = await NextCallAsync("Screenshot");
        DBusConnection stranger = await _bus.ConnectAsync();

        stranger.Send(CreateResponse(call, RequestPath, new() { ["uri"] = "wrong" }));
        await new DBusDaemonProxy(stranger).GetIdAsync();
        _portal.Send(call.CreateReturn(new ObjectPath(RequestPath)));
        Respond(call, RequestPath, new() { ["uri"] = "right" });

        Assert.Equal("right", (await asking.Guarded()).Value!["uri"]);
    }

    [Fact]
    public async Task APortalThatLeavesRightAfterItsReplyIsAnError()
    {
        var asking = PortalRequest.SendAsync(_proxy, options => _proxy.ScreenshotAsync("", options));

        _portal.Send((await NextCallAsync("Screenshot")).CreateReturn(new ObjectPath(RequestPath)));
        await _portal.DisposeAsync();

        await asking.FailsWithAsync(DBusErrors.NameHasNoOwner);
    }

    [Fact]
    public async Task CancellingDuringTheCallClosesTheRequestThatItThenNames()
    {
        using var cancel = new CancellationTokenSource();
        var asking = PortalRequest.SendAsync(_proxy, options => _proxy.ScreenshotAsync("", options), cancel.Token);
        DBusMessage call = await NextCallAsync("Screenshot");

        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
        _portal.Send(call.CreateReturn(new ObjectPath(RequestPath)));

        Assert.Equal(RequestPath, (await NextCallAsync("Close")).Path?.Value);
    }

    [Fact]
    public async Task ASessionThatIsMadeDespiteCancellingIsClosed()
    {
        using var cancel = new CancellationTokenSource();
        var asking = PortalSession.CreateAsync(_proxy, options => _proxy.ScreenshotAsync("", options), cancel.Token);
        DBusMessage call = await NextCallAsync("Screenshot");
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());

        _portal.Send(call.CreateReturn(new ObjectPath(RequestPath)));
        DBusMessage close = await NextCallAsync("Close");
        Respond(call, RequestPath, new() { ["session_handle"] = SessionPath });
        while (close.Path?.Value == RequestPath)
        {
            _portal.Send(close.CreateError(DBusErrors.UnknownMethod, "It has ended."));
            close = await NextCallAsync("Close");
        }

        Assert.Equal(SessionPath, close.Path?.Value);
    }

    [Fact]
    public async Task ASessionThatEndsAtOnceIsSeenToEnd()
    {
        var asking = PortalSession.CreateAsync(_proxy, options => _proxy.ScreenshotAsync("", options));
        DBusMessage call = await NextCallAsync("Screenshot");

        Respond(call, RequestPath, new() { ["session_handle"] = new ObjectPath(SessionPath) });
        _portal.Send(DBusMessage.CreateSignal(SessionPath, "org.freedesktop.portal.Session", "Closed", Variant.Create(new Options())));
        _portal.Send(call.CreateReturn(new ObjectPath(RequestPath)));

        PortalSession session = (await asking.Guarded()).Value!;
        await session.Closed.Guarded();
        Assert.Equal(SessionPath, session.Path.Value);
    }

    [Fact]
    public async Task AnOptionThatThePortalIsTooOldForNamesTheVersion()
    {
        var asking = new FileChooserPortal(_proxy.Connection).OpenAsync("Pick", new() { PickFolders = true });

        _portal.Send((await NextCallAsync("Get")).CreateReturn(Variant.CreateVariant(2u)));

        Assert.Contains("needs version 3", (await asking.FailsWithAsync(DBusErrors.NotSupported)).Message);
    }

    [Fact]
    public async Task ANewerPortalLearnsTheApplicationsId()
    {
        Task<bool> registering = Portal.RegisterAppAsync(_proxy.Connection, "org.example.App");

        DBusMessage call = await NextCallAsync("Register");
        _portal.Send(call.CreateReturn());

        Assert.Equal(("sa{sv}", "org.example.App"), (call.Signature.Value, call.ReadBody()[0].GetString()));
        Assert.True(await registering.Guarded());
    }

    [Fact]
    public async Task WithNoPortalsAtAllEveryVersionIsZero()
    {
        await _portal.ReleaseNameAsync(Portal.BusName);

        Assert.Equal(0u, await new SettingsPortal(_proxy.Connection).GetVersionAsync());
        Assert.False(await Portal.RegisterAppAsync(_proxy.Connection, "org.example.App"));
        await new FileChooserPortal(_proxy.Connection).OpenAsync("Pick").FailsWithAsync(DBusErrors.ServiceUnknown);
        await Assert.ThrowsAsync<ArgumentException>(() =>
            new OpenUriPortal(_proxy.Connection).OpenUriAsync("file://other.invalid/etc/passwd")
        );
    }

    private static DBusMessage CreateResponse(DBusMessage call, ObjectPath path, Options results) =>
        DBusMessage.CreateSignal(path, "org.freedesktop.portal.Request", "Response", 0u, Variant.Create(results)) with
        {
            Destination = call.Sender,
        };

    private void Respond(DBusMessage call, ObjectPath path, Options results) => _portal.Send(CreateResponse(call, path, results));

    private Task<DBusMessage> NextCallAsync(string member) => _calls.NextAsync(call => call.Member == member);
}
