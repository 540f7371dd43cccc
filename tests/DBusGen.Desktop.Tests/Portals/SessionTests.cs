using System.Net.Sockets;

namespace DBusGen.Desktop.Tests.Portals;

public sealed class SandboxedSessionTests : SessionTests
{
    protected override bool IsSandboxed => true;
}

public class SessionTests : PortalTest
{
    private static readonly Shortcut[] Shortcuts = [new("talk", "Push to talk", "CTRL+t"), new("mute", "Mute")];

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
        await theirs[1].ClosedByApp;
        await second.Closed.Guarded();
    }

    [Fact]
    public async Task ShortcutsComeInOrderUntilTheDesktopEndsThem()
    {
        (ShortcutSession session, BackendSession theirs) = await BindAsync();
        Assert.Equal(new Dictionary<string, string> { ["talk"] = "Ctrl+T" }, session.Triggers);

        for (ulong time = 0; time < 200; time += 2)
        {
            Backend.Tap(theirs, "talk", time);
        }

        Backend.Rebind(theirs, "talk", "F9");
        theirs.End();

        List<ShortcutEvent> events = await session.ToListAsync().Guarded();
        Assert.Equal(
            Enumerable.Range(0, 200).Select(time => ("talk", time % 2 == 0, time)),
            events.Select(key => (key.Id, key.IsPressed, (int)key.Timestamp.TotalMilliseconds))
        );
        Assert.Equal("token", events[0].ActivationToken);
        Assert.Equal("F9", session.Triggers["talk"]);
    }

    [Fact]
    public async Task ShortcutsEndWithAnErrorWhenThePortalDies()
    {
        (ShortcutSession session, _) = await BindAsync();

        await KillPortalAsync();

        await session.ToListAsync().AsTask().FailsWithAsync(DBusErrors.NameHasNoOwner);
        await session.DisposeAsync();
    }

    [Fact]
    public async Task RefusedOrCancelledShortcutsLeaveNoSession()
    {
        var refused = new GlobalShortcutsPortal(App).BindAsync(Shortcuts);
        (await Backend.Dialogs.NextAsync()).End(1);
        Assert.False((await refused.Guarded()).Succeeded);
        await (await Backend.Sessions.NextAsync()).ClosedByApp;

        using var cancel = new CancellationTokenSource();
        var cancelled = new GlobalShortcutsPortal(App).BindAsync(Shortcuts, cancel.Token);
        Dialog dialog = await Backend.Dialogs.NextAsync();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled.Guarded());
        await dialog.Closed;
        await (await Backend.Sessions.NextAsync()).ClosedByApp;
    }

    [Fact]
    public async Task AScreenCastLeadsToPipeWire()
    {
        await StartPipeWireAsync();
        var starting = new ScreenCastPortal(App).StartAsync(
            new()
            {
                Sources = ScreenCastSources.Window | ScreenCastSources.Virtual,
                Cursor = ScreenCastCursor.Embedded,
                Multiple = true,
                Persistence = ScreenCastPersistence.WhileRunning,
            }
        );
        Options selected = (await Backend.Dialogs.NextAsync()).Options;
        Assert.Equal<Variant>(
            [2u, 2u, true, 1u],
            [selected["types"], selected["cursor_mode"], selected["multiple"], selected["persist_mode"]]
        );
        Options stream = new()
        {
            ["size"] = Variant.Create((800, 600)),
            ["source_type"] = 2u,
            ["id"] = "first",
        };
        (await Backend.Dialogs.NextAsync()).Answer(
            new()
            {
                ["streams"] = Variant.Create(new[] { (42u, stream) }),
                ["persist_mode"] = 1u,
                ["restore_data"] = Variant.Create(("test", 1u, (Variant)"state")),
            }
        );

        ScreenCast cast = (await starting.Guarded()).Value!;
        Assert.Equal(
            [
                new ScreenCastSource(42)
                {
                    Id = "first",
                    Kind = ScreenCastSources.Window,
                    Size = (800, 600),
                },
            ],
            cast.Sources
        );
        using (var remote = await cast.OpenPipeWireAsync())
        using (var socket = new Socket(new SafeSocketHandle(remote.DangerousGetHandle(), ownsHandle: false)))
        {
            Assert.Equal(Desktop["pipewire-0"], socket.RemoteEndPoint!.ToString());
        }

        await cast.DisposeAsync();
        await (await Backend.Sessions.NextAsync()).ClosedByApp;

        var again = new ScreenCastPortal(App).StartAsync(new() { RestoreToken = cast.RestoreToken });
        Assert.Equal("state", (await Backend.Dialogs.NextAsync()).Options["restore_data"].Get<(string, uint, Variant)>().Item3);
        (await Backend.Dialogs.NextAsync()).End(1);
        Assert.Equal(PortalStatus.Cancelled, (await again.Guarded()).Status);
    }

    [Fact]
    public async Task WhatTheDesktopCannotRecordIsNamed()
    {
        var portal = new ScreenCastPortal(App);

        var sources = await portal.StartAsync(new() { Sources = ScreenCastSources.Virtual }).FailsWithAsync(DBusErrors.NotSupported);
        var cursor = await portal.StartAsync(new() { Cursor = ScreenCastCursor.Metadata }).FailsWithAsync(DBusErrors.NotSupported);

        Assert.Contains("Monitor, Window", sources.Message);
        Assert.Contains("Hidden, Embedded", cursor.Message);
    }

    [Fact]
    public async Task ASessionThatEndsUnderItsDialogEndsTheWait()
    {
        var binding = new GlobalShortcutsPortal(App).BindAsync(Shortcuts);
        Dialog dialog = await Backend.Dialogs.NextAsync();

        (await Backend.Sessions.NextAsync()).End();

        Assert.Equal(PortalStatus.Ended, (await binding.Guarded()).Status);
        await dialog.Closed;
    }

    private async Task<(ShortcutSession, BackendSession)> BindAsync()
    {
        var binding = new GlobalShortcutsPortal(App).BindAsync(Shortcuts);
        Dialog dialog = await Backend.Dialogs.NextAsync();
        Assert.Equal(
            new Options { ["description"] = "Push to talk", ["preferred_trigger"] = "CTRL+t" },
            dialog.Options["talk"].Get<Options>()
        );
        dialog.Answer(new() { ["shortcuts"] = Variant.Create(new[] { ("talk", new Options { ["trigger_description"] = "Ctrl+T" }) }) });
        return ((await binding.Guarded()).Value!, await Backend.Sessions.NextAsync());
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
        Desktop.Start("pipewire", "-c", Desktop.Write("pipewire.conf", Settings));
        return Eventually.HoldsAsync(async () =>
            (await Desktop.TryRunAsync("", "pw-cli", "info", "0")).ExitCode == 0 ? null : "No PipeWire."
        );
    }
}
