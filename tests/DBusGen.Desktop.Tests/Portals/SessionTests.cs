namespace DBusGen.Desktop.Tests.Portals;

public abstract class SessionTests(PortalSide side) : PortalTest(side)
{
    private static readonly Shortcut[] Shortcuts = [new("talk", "Push to talk", "CTRL+t"), new("mute", "Mute")];

    private static readonly ScreenCastSource Window = new(42)
    {
        Id = "first",
        Kind = ScreenCastSources.Window,
        Position = (10, 20),
        Size = (800, 600),
    };

    [Fact]
    public async Task ShortcutsComeInOrderUntilTheDesktopEndsThem()
    {
        (ShortcutSession session, _, Action end) = await BindAsync();
        Assert.Equal(new Dictionary<string, string> { ["talk"] = "Ctrl+T" }, session.Triggers);

        for (int taps = 0; taps < 100; taps++)
        {
            Desktop.Tap("talk");
        }

        Desktop.Rebind("talk", "F9");
        end();

        List<ShortcutEvent> events = await session.ToListAsync().Guarded();
        Assert.Equal(Enumerable.Range(0, 200).Select(number => ("talk", number % 2 == 0)), events.Select(key => (key.Id, key.IsPressed)));
        Assert.Equal(events.OrderBy(key => key.Timestamp), events);
        Assert.Equal("token", events[0].ActivationToken);
        Assert.Equal("F9", session.Triggers["talk"]);
    }

    [Fact]
    public async Task ShortcutsEndWithAnErrorWhenThePortalDies()
    {
        (ShortcutSession session, _, _) = await BindAsync();

        await Desktop.StopAsync();

        await session.ToListAsync().AsTask().FailsWithAsync(DBusErrors.NameHasNoOwner);
        await session.DisposeAsync();
    }

    [Fact]
    public async Task ASessionClosesWhenItIsDisposedOrItsApplicationLeaves()
    {
        (ShortcutSession first, Task firstClosed, _) = await BindAsync();
        (_, Task secondClosed, _) = await BindAsync();

        await first.DisposeAsync();
        await firstClosed.Guarded();
        Assert.False(secondClosed.IsCompleted);

        await App.DisposeAsync();
        await secondClosed.Guarded();
    }

    [Fact]
    public async Task RefusedOrCancelledShortcutsLeaveNoSession()
    {
        var refused = new GlobalShortcutsPortal(App).BindAsync(Shortcuts);
        IShownDialog dialog = await Desktop.NextDialogAsync();
        (Task closed, _) = await Desktop.TakeSessionAsync();
        dialog.Cancel();
        Assert.False((await refused.Guarded()).Succeeded);
        await closed.Guarded();

        using var cancel = new CancellationTokenSource();
        var cancelled = new GlobalShortcutsPortal(App).BindAsync(Shortcuts, cancel.Token);
        dialog = await Desktop.NextDialogAsync();
        (closed, _) = await Desktop.TakeSessionAsync();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled.Guarded());
        await dialog.Closed.Guarded();
        await closed.Guarded();
    }

    [Fact]
    public async Task AScreenCastIsSharedAndEndsFromEitherSide()
    {
        ScreenCastOptions options = new()
        {
            Sources = ScreenCastSources.Window | ScreenCastSources.Virtual,
            Cursor = ScreenCastCursor.Embedded,
            Multiple = true,
        };
        var starting = new ScreenCastPortal(App).StartAsync(options);
        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.Equal(options with { Sources = ScreenCastSources.Window }, dialog.CastOptions);
        dialog.Share(Window);

        ScreenCast cast = (await starting.Guarded()).Value!;
        Assert.Equal([Window], cast.Sources);
        Assert.Null(cast.RestoreToken);
        (Task closed, _) = await Desktop.TakeSessionAsync();
        await cast.DisposeAsync();
        await closed.Guarded();

        cast = await ShareAsync(ScreenCastPersistence.None);
        (await Desktop.TakeSessionAsync()).End();
        await cast.Closed.Guarded();
    }

    [Fact]
    public async Task AScreenCastThatIsCancelledLeavesNoSessionAndOneWhosePortalDiesIsAnError()
    {
        using var cancel = new CancellationTokenSource();
        var starting = new ScreenCastPortal(App).StartAsync(null, cancel.Token);
        IShownDialog dialog = await Desktop.NextDialogAsync();
        (Task closed, _) = await Desktop.TakeSessionAsync();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => starting.Guarded());
        await Task.WhenAll(dialog.Closed, closed).Guarded();

        starting = new ScreenCastPortal(App).StartAsync();
        await Desktop.NextDialogAsync();
        await Desktop.StopAsync();
        await Assert.ThrowsAsync<DBusException>(() => starting.Guarded());
    }

    [Theory]
    [InlineData(ScreenCastPersistence.WhileRunning)]
    [InlineData(ScreenCastPersistence.UntilRevoked)]
    public async Task ARestoreTokenSavesTheDialogOnce(ScreenCastPersistence persistence)
    {
        ScreenCastOptions again = new() { RestoreToken = await GetTokenAsync(persistence) };
        await using (ScreenCast restored = (await new ScreenCastPortal(App).StartAsync(again).Guarded()).Value!)
        {
            Assert.Equal([Window], restored.Sources);
        }

        await ExpectDialogAsync(again);
    }

    [Fact]
    public async Task OnlyAGrantThatLastsUntilRevokedOutlivesThePortal()
    {
        string brief = await GetTokenAsync(ScreenCastPersistence.WhileRunning);
        string lasting = await GetTokenAsync(ScreenCastPersistence.UntilRevoked);

        await Desktop.StopAsync();
        await Desktop.StartAgainAsync();

        await ExpectDialogAsync(new() { RestoreToken = brief });
        Assert.True((await new ScreenCastPortal(App).StartAsync(new() { RestoreToken = lasting }).Guarded()).Succeeded);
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
        IShownDialog dialog = await Desktop.NextDialogAsync();

        (await Desktop.TakeSessionAsync()).End();

        Assert.Equal(PortalStatus.Ended, (await binding.Guarded()).Status);
        await dialog.Closed.Guarded();
    }

    private async Task<(ShortcutSession Session, Task Closed, Action End)> BindAsync()
    {
        var binding = new GlobalShortcutsPortal(App).BindAsync(Shortcuts);
        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.Equal(Shortcuts, dialog.Shortcuts);
        (Task closed, Action end) = await Desktop.TakeSessionAsync();
        dialog.Bind("talk", "Ctrl+T");
        return ((await binding.Guarded()).Value!, closed, end);
    }

    private async Task<ScreenCast> ShareAsync(ScreenCastPersistence persistence)
    {
        var starting = new ScreenCastPortal(App).StartAsync(new() { Sources = ScreenCastSources.Window, Persistence = persistence });
        IShownDialog dialog = await Desktop.NextDialogAsync();
        Assert.Equal(persistence, dialog.CastOptions.Persistence);
        dialog.Share(Window);
        return (await starting.Guarded()).Value!;
    }

    private async Task<string> GetTokenAsync(ScreenCastPersistence persistence)
    {
        await using ScreenCast cast = await ShareAsync(persistence);
        return Assert.IsType<string>(cast.RestoreToken);
    }

    private async Task ExpectDialogAsync(ScreenCastOptions options)
    {
        var starting = new ScreenCastPortal(App).StartAsync(options);
        (await Desktop.NextDialogAsync()).Cancel();
        Assert.Equal(PortalStatus.Cancelled, (await starting.Guarded()).Status);
    }

    public sealed class OnTheFake() : SessionTests(PortalSide.Fake);

    public sealed class OnTheRealPortal() : SessionTests(PortalSide.Real);

    public sealed class InASandbox() : SessionTests(PortalSide.Sandboxed);
}
