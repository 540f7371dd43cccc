using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Portals;

/// <summary>What the portals go on telling, through timeouts, restarts and the end of the connection.</summary>
public sealed class PortalWatchTests : ClockedTest
{
    private static readonly Appearance Dark = new() { ColorScheme = ColorScheme.Dark };

    private FakePortals _portals = null!;

    private IAsyncEnumerable<Appearance> Appearances => new SettingsPortal(App).WatchAppearanceAsync();

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _portals = await FakePortals.StartAsync(Bus.Address);
    }

    public override async Task DisposeAsync()
    {
        await _portals.DisposeAsync();
        await base.DisposeAsync();
    }

    [Fact]
    public async Task AFirstCallThatTimesOutThrowsAndTheNextWatchWorks()
    {
        _portals.SetAppearance(Dark);

        await (await LoseCallAsync("ReadAll", Appearances.GetAsyncEnumerator().NextAsync)).FailsWithAsync(DBusErrors.NoReply);

        Assert.Equal(Dark, await Appearances.GetAsyncEnumerator().NextAsync());
    }

    [Fact]
    public async Task ANewAppearanceComesThoughThePortalStalls()
    {
        var looks = Appearances.GetAsyncEnumerator();
        await looks.NextAsync();
        Task<Appearance> next = looks.NextAsync();

        await StallCallAsync("ReadAll", () => Task.Run(() => _portals.SetAppearance(Dark)));

        Assert.Equal(Dark, await next);
    }

    [Fact]
    public async Task TheAppearanceComesFromTheNextPortalIfOneLeavesWithNoAnswer()
    {
        var looks = Appearances.GetAsyncEnumerator();
        await looks.NextAsync();

        Task<Appearance> next;
        using (MessageTap lost = Bus.Drop(message => message.Member == "ReadAll"))
        {
            next = looks.NextAsync();
            _portals.SetAppearance(Dark);
            await lost.NextAsync().Guarded();
            await _portals.StopAsync();
        }

        await _portals.RestartAsync();

        Assert.Equal(Dark, await next);
    }

    [Fact]
    public async Task WatchingTheAppearanceStartsThePortalAndFailsIfThereIsNone()
    {
        await _portals.StopAsync();
        _portals.SetAppearance(Dark);
        await Appearances.FirstAsync().AsTask().FailsWithAsync(DBusErrors.ServiceUnknown);

        Bus.AddActivatableService(Portal.BusName, _ => _portals.RestartAsync());

        Assert.Equal(Dark, await Appearances.FirstAsync().Guarded());
    }

    [Fact]
    public async Task TheAppearancesEndQuietlyWithTheConnection()
    {
        var looks = Appearances.GetAsyncEnumerator();
        await looks.NextAsync();

        await AssertEndsQuietlyAsync(looks);
    }

    [Theory]
    [InlineData("AddMatch")]
    [InlineData("ReadAll")]
    public Task AppearancesThatAreStartingEndQuietlyWithTheConnection(string member) => AssertEndsQuietlyDuringAsync(member, Appearances);

    [Fact]
    public async Task ALostBusIsAnErrorForTheAppearances()
    {
        var looks = Appearances.GetAsyncEnumerator();
        await looks.NextAsync();

        Bus.Kill();

        await looks.NextAsync().FailsWithAsync(DBusErrors.Disconnected);
    }

    [Fact]
    public async Task ShortcutsOutlastACallThatTimesOutAndEndQuietlyWithTheConnection()
    {
        var keys = (await BindAsync()).GetAsyncEnumerator();

        await TimeOutACallAsync();
        _portals.PressShortcut("talk");

        Assert.Equal("talk", (await keys.NextAsync()).Id);
        await AssertEndsQuietlyAsync(keys);
    }

    [Fact]
    public async Task ShortcutsFailAfterTheirLastKeyAtARestartAndCanBeBoundAgain()
    {
        var keys = (await BindAsync()).GetAsyncEnumerator();
        _portals.PressShortcut("talk");

        await _portals.RestartAsync();
        var newKeys = (await BindAsync()).GetAsyncEnumerator();
        _portals.ReleaseShortcut("talk");

        Assert.True((await keys.NextAsync()).IsPressed);
        await keys.NextAsync().FailsWithAsync(DBusErrors.NameHasNoOwner);
        Assert.False((await newKeys.NextAsync()).IsPressed);
    }

    [Fact]
    public async Task TriggersChangeWithNoReaderAndAReaderThatIsBehindUndoesNothing()
    {
        ShortcutSession session = await BindAsync();
        _portals.RebindShortcut("talk", "F8");
        _portals.PressShortcut("talk");
        _portals.RebindShortcut("talk", "F9");
        await Eventually.HoldsAsync(() => Task.FromResult(session.Triggers["talk"] == "F9" ? null : "The trigger is an old one."));

        await session.FirstAsync().Guarded();

        Assert.Equal("F9", session.Triggers["talk"]);
    }

    [Fact]
    public async Task TriggersAreNeverOlderThanTheKeyThatWasRead()
    {
        ShortcutSession session = await BindAsync();
        var keys = session.GetAsyncEnumerator();
        for (int number = 0; number < 200; number++)
        {
            _portals.RebindShortcut("talk", $"F{number}");
            _portals.PressShortcut("talk");
            await keys.NextAsync();

            Assert.Equal($"F{number}", session.Triggers["talk"]);
        }
    }

    [Fact]
    public async Task ActionsOutlastATimeoutAndARestartAndEndQuietlyWithTheConnection()
    {
        var portal = new NotificationPortal(App);
        var picked = new Inbox<string>();
        DBusSubscription actions = await portal.SubscribeToActionsAsync((id, _) => picked.Add(id));

        await TimeOutACallAsync();
        await ShowAndClickAsync("first");
        await _portals.RestartAsync();
        await ShowAndClickAsync("second");
        await App.DisposeAsync();

        await actions.Completion.Guarded();
        Assert.Equal(DBusEndReason.ConnectionDisposed, actions.EndReason);

        async Task ShowAndClickAsync(string id)
        {
            await portal.ShowAsync(id, new("Title") { Actions = [new("open", "Open")] });
            (await _portals.NextNotificationAsync().Guarded()).Click("Open");
            Assert.Equal(id, await picked.NextAsync());
        }
    }

    [Fact]
    public async Task AScreenCastOutlastsACallThatTimesOutAndClosesQuietlyWithTheConnection()
    {
        Task answered = _portals.AnswerNextDialogAsync<FakeScreenCastDialog>(dialog => dialog.Accept(new ScreenCastSource(7)));
        ScreenCast cast = (await new ScreenCastPortal(App).StartAsync().Guarded()).Value!;
        await answered;

        await (await LoseCallAsync("OpenPipeWireRemote", () => cast.OpenPipeWireAsync())).FailsWithAsync(DBusErrors.NoReply);
        (await cast.OpenPipeWireAsync().Guarded()).Dispose();
        Assert.False(cast.Closed.IsCompleted);

        await App.DisposeAsync();
        await cast.Closed.Guarded();
    }

    [Fact]
    public async Task ARefusalIsNeverOvertakenByTheEndOfItsSession()
    {
        for (int round = 0; round < 500; round++)
        {
            var starting = new ScreenCastPortal(App).StartAsync();
            (await _portals.NextDialogAsync<FakeScreenCastDialog>().Guarded()).Cancel();

            Assert.Equal(PortalStatus.Cancelled, (await starting.Guarded()).Status);
        }
    }

    [Fact]
    public async Task AnInhibitionWithNoAnswerWaitsBeyondTheTimeoutAndIsNotGrantedOnceTheConnectionIsDisposed()
    {
        using MessageTap lost = Bus.Drop(message => message.Member == "Response");
        Inhibition inhibition = await new InhibitPortal(App).InhibitAsync(InhibitKinds.Idle, "A film").Guarded();

        await TimeOutACallAsync();
        Assert.False(inhibition.Granted.IsCompleted);

        await App.DisposeAsync();
        Assert.False(await inhibition.Granted.Guarded());
    }

    [Fact]
    public async Task DisposalBetweenARequestsReplyAndItsSubscriptionIsADisconnection()
    {
        var portal = new ScreenshotPortalProxy(App, Portal.BusName, Portal.Path);

        Task asking = PortalRequest.SendAsync(portal, async options =>
        {
            ObjectPath request = await portal.ScreenshotAsync("", options);
            await App.DisposeAsync();
            return request;
        });

        await asking.FailsWithAsync(DBusErrors.Disconnected);
    }

    private async Task TimeOutACallAsync() =>
        await (await LoseCallAsync("ReadAll", () => new SettingsPortal(App).GetAppearanceAsync())).FailsWithAsync(DBusErrors.NoReply);

    private async Task<ShortcutSession> BindAsync()
    {
        Task answered = _portals.AnswerNextDialogAsync<FakeShortcutsDialog>(dialog => dialog.Accept());
        var bound = await new GlobalShortcutsPortal(App).BindAsync([new("talk", "Push to talk")]).Guarded();
        await answered;
        return bound.Value!;
    }
}
