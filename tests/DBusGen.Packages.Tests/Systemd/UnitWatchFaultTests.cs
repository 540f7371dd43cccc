namespace DBusGen.SystemTests.Systemd;

/// <summary>A unit's watch, while calls go unanswered and systemd, the bus or the connection goes away.</summary>
public sealed class UnitWatchFaultTests : UnitTest
{
    [Theory]
    [InlineData("Subscribe")]
    [InlineData("GetAll")]
    public async Task ItCatchesUpWhenANewSystemdAnswersLate(string member)
    {
        FakeUnit unit = Fake.AddUnit(Name, UnitActiveState.Active);
        Reading<UnitStatus> states = await WatchAsync();
        await Fake.StopAsync();
        unit.Exit(1);
        using MessageTap late = Memory.Hold(call => call.Member == member);

        await Fake.RestartAsync();
        await late.NextAsync().Guarded();
        await OutlastCallAsync();
        late.Dispose();

        Assert.Equal(UnitActiveState.Failed, (await states.NextAsync()).ActiveState);
        unit.SetState(UnitActiveState.Active);
        Assert.Equal(UnitActiveState.Active, (await states.NextAsync()).ActiveState);
    }

    [Fact]
    public async Task ItFindsANewFileWhenTheReadingAfterAReloadIsAnsweredLate()
    {
        Reading<UnitStatus> states = await WatchAsync();
        using MessageTap late = Memory.Hold(call => call.Member == "GetAll");

        Fake.AddUnit(Name, description: "Now here");
        await late.NextAsync().Guarded();
        await OutlastCallAsync();
        late.Dispose();

        Assert.Equal("Now here", (await states.NextAsync()).Description);
    }

    [Fact]
    public async Task ItFindsATransientUnitWhenTheQuestionAboutItIsAnsweredLate()
    {
        using MessageTap late = Memory.Hold(call => call.Member == "GetUnit");
        Reading<UnitStatus> states = await WatchAsync();

        await Systemd.StartTransientAsync(new TransientService("/bin/true") { Name = Name, Description = "Passing" }).Guarded();
        await late.NextAsync().Guarded();
        await OutlastCallAsync();
        late.Dispose();

        UnitStatus loaded = await states.NextAsync(status => status.ActiveState == UnitActiveState.Active);
        Assert.Equal(("Passing", UnitLoadState.Loaded), (loaded.Description, loaded.LoadState));
    }

    [Theory]
    [InlineData("LoadUnit")]
    [InlineData("Subscribe")]
    [InlineData("GetAll")]
    public async Task ItThrowsIfTheFirstStateCannotBeHadInTime(string member)
    {
        using MessageTap lost = Memory.Drop(call => call.Member == member);

        Task first = Systemd.WatchAsync(Name).FirstAsync().AsTask();
        await lost.NextAsync().Guarded();
        await Clock.TurnUntilAsync(first, TimeSpan.FromSeconds(10));

        Assert.Equal(DBusNoReplyReason.TimedOut, (await Assert.ThrowsAsync<DBusException>(() => first)).NoReplyReason);
    }

    [Fact]
    public async Task ItGivesNothingWhileSystemdIsAwayAndThenWhatHasChanged()
    {
        FakeUnit unit = Fake.AddUnit(Name, UnitActiveState.Active);
        Reading<UnitStatus> states = await WatchAsync();

        await Fake.RestartAsync();
        await Fake.StopAsync();
        unit.Exit(1);
        await Fake.RestartAsync();

        Assert.Equal(unit.Status, await states.NextAsync());
    }

    [Fact]
    public async Task ItAsksForSignalsAgainAfterAReconnection()
    {
        FakeUnit unit = Fake.AddUnit(Name, UnitActiveState.Active);
        Bus = OwnAsync(await Memory.ConnectAsync(new() { Reconnect = new() }));
        Reading<UnitStatus> states = await WatchAsync();

        await Memory.RestartAsync();
        unit.Exit(1);
        await Fake.RestartAsync();
        Task<UnitStatus> next = states.NextAsync();
        await Clock.TurnUntilAsync(next, TimeSpan.FromMilliseconds(100));

        Assert.Equal(UnitActiveState.Failed, (await next).ActiveState);
        unit.SetState(UnitActiveState.Active);
        Assert.Equal(UnitActiveState.Active, (await states.NextAsync()).ActiveState);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ItEndsQuietlyWithItsConnection(bool isReading)
    {
        Reading<UnitStatus> states = await WatchAsync();
        using MessageTap unanswered = Memory.Hold(call => call.Member == "GetAll");
        if (isReading)
        {
            await Systemd.ReloadUnitFilesAsync().Guarded();
            await unanswered.NextAsync().Guarded();
        }

        await Bus.DisposeAsync();

        Assert.Null(await Record.ExceptionAsync(states.Ended.Guarded));
    }

    [Theory]
    [InlineData("LoadUnit")]
    [InlineData("Subscribe")]
    [InlineData("GetAll")]
    public async Task ItEndsQuietlyWithItsConnectionWhileItStarts(string member)
    {
        using MessageTap unanswered = Memory.Hold(call => call.Member == member);
        Task<int> items = Systemd.WatchAsync(Name).CountAsync().AsTask();
        await unanswered.NextAsync().Guarded();

        await Bus.DisposeAsync();

        Assert.Equal(0, await items.Guarded());
    }

    [Fact]
    public async Task ItThrowsWhenTheBusIsLost()
    {
        Bus = OwnAsync(await Memory.ConnectAsync());
        Reading<UnitStatus> states = await WatchAsync();

        Memory.Kill();

        Assert.Equal(DBusErrors.Disconnected, await GetErrorAsync(states.Ended));
    }

    private async Task<Reading<UnitStatus>> WatchAsync()
    {
        Reading<UnitStatus> states = Read(Systemd.WatchAsync(Name));
        await states.NextAsync();
        return states;
    }
}
