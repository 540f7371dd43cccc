using System.Net.Sockets;

namespace DBusGen.Desktop.Tests.Portals;

/// <summary>What needs the real portal: its backend as a party of its own, PipeWire, and what the fake does not serve.</summary>
public abstract class RealPortalTests(PortalSide side) : PortalTest(side)
{
    private RealPortalDesktop Real => (RealPortalDesktop)Desktop;

    private Backend Backend => Real.Backend;

    [Fact]
    public async Task TheBackendGetsEachPatternsKindAndTheActivationToken()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick", new() { Filters = [new("Pictures", ["*.png", "image/*"])] });
        Dialog dialog = await Backend.Dialogs.NextAsync();
        Assert.Equal(Variant.Create(("Pictures", new[] { (0u, "*.png"), (1u, "image/*") })), dialog.Options["filters"][0]);
        dialog.Respond(1, []);
        await asking.Guarded();

        var opening = new OpenUriPortal(App).OpenUriAsync("example:Thing", new() { Ask = true, ActivationToken = "token" });
        dialog = await Backend.Dialogs.NextAsync();

        // Version 1.16 of the portal passes the key on, but with the URI as its value.
        Assert.Contains("activation_token", dialog.Options.Keys);
        dialog.Respond(1, []);
        await opening.Guarded();
    }

    [Fact]
    public async Task CancellingClosesADialogThatTheBackendOnlyShowsLater()
    {
        Backend.ExportsRequests = false;
        using var cancel = new CancellationTokenSource();
        var asking = new FileChooserPortal(App).OpenAsync("Pick", null, cancel.Token);
        Dialog dialog = await Backend.Dialogs.NextAsync();
        var refused = new Inbox<string?>();
        using (Backend.Connection.ExportHandler(dialog.Request, (call, _) => Refuse(call)))
        {
            await cancel.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking.Guarded());
            await refused.NextAsync(member => member == "Close");
        }

        Backend.Export(dialog);

        await dialog.Closed.Guarded();

        ValueTask<DBusMessage?> Refuse(DBusMessage call)
        {
            refused.Add(call.Member);
            throw new DBusException(DBusErrors.UnknownMethod, "Not yet.");
        }
    }

    [Fact]
    public async Task ABackendThatDiesEndsTheRequest()
    {
        var asking = new FileChooserPortal(App).OpenAsync("Pick");
        await Backend.Dialogs.NextAsync();

        await Backend.Connection.DisposeAsync();

        Assert.Equal(PortalStatus.Ended, (await asking.Guarded()).Status);
    }

    [Fact]
    public async Task AnyPortalsSessionEndsFromEitherSide()
    {
        var proxy = new InhibitPortalProxy(App, Portal.BusName, Portal.Path);
        PortalSession first = (await PortalSession.CreateAsync(proxy, options => proxy.CreateMonitorAsync("", options))).Value!;
        PortalSession second = (await PortalSession.CreateAsync(proxy, options => proxy.CreateMonitorAsync("", options))).Value!;
        List<BackendSession> theirs = await Backend.Sessions.TakeAsync(2);
        Assert.Equal([first.Path, second.Path], theirs.Select(session => session.Path));

        theirs[0].End();
        await first.Closed.Guarded();
        await first.DisposeAsync();
        Assert.False(second.Closed.IsCompleted);

        await second.DisposeAsync();
        await theirs[1].ClosedByApp.Guarded();
        await second.Closed.Guarded();
    }

    [Fact]
    public async Task AScreenCastLeadsToPipeWire()
    {
        await StartPipeWireAsync();
        var starting = new ScreenCastPortal(App).StartAsync();
        (await Backend.Dialogs.NextAsync()).Answer(new() { ["streams"] = Variant.Create(new[] { (42u, new Options()) }) });

        await using ScreenCast cast = (await starting.Guarded()).Value!;
        using var remote = await cast.OpenPipeWireAsync();

        using var socket = new Socket(new SafeSocketHandle(remote.DangerousGetHandle(), ownsHandle: false));
        Assert.Equal(Real.Session["pipewire-0"], socket.RemoteEndPoint!.ToString());
    }

    // With only these modules it opens no device.
    private Task StartPipeWireAsync()
    {
        const string Settings = """
            context.properties = { core.daemon = true, core.name = pipewire-0, support.dbus = false }
            context.spa-libs = { support.* = support/libspa-support }
            context.modules = [
                { name = libpipewire-module-protocol-native }
                { name = libpipewire-module-access }
                { name = libpipewire-module-client-node }
            ]
            """;
        Real.Session.Start("pipewire", "-c", Real.Session.Write("pipewire.conf", Settings));
        return Eventually.HoldsAsync(async () =>
            (await Real.Session.TryRunAsync("", "pw-cli", "info", "0")).ExitCode == 0 ? null : "No PipeWire."
        );
    }

    public sealed class OnTheHost() : RealPortalTests(PortalSide.Real);

    public sealed class InASandbox() : RealPortalTests(PortalSide.Sandboxed);
}
