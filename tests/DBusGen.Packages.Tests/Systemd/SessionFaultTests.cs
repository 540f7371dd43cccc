namespace DBusGen.SystemTests.Systemd;

/// <summary>The watch of sessions, while calls go unanswered and logind, the bus or the connection goes away.</summary>
public sealed class SessionFaultTests : LoginTest
{
    private static readonly LoginSession Ada = new() { Id = "1", UserName = "ada" };

    [Theory]
    [InlineData("ListSessions")]
    [InlineData("GetAll")]
    public async Task ItCatchesUpWhenLogindAnswersLate(string member)
    {
        Reading<IReadOnlyList<LoginSession>> sessions = await WatchAsync();
        using MessageTap late = Memory.Hold(call => call.Member == member);

        LoginSession added = Fake.AddSession(Ada);
        await late.NextAsync().Guarded();
        await OutlastCallAsync();
        late.Dispose();

        Assert.Equal([added], await sessions.NextAsync());
    }

    [Fact]
    public async Task ItThrowsIfTheFirstListCannotBeHadInTime()
    {
        using MessageTap lost = Memory.Drop(call => call.Member == "ListSessions");

        Task first = Login.WatchSessionsAsync().FirstAsync().AsTask();
        await lost.NextAsync().Guarded();
        await Clock.TurnUntilAsync(first, TimeSpan.FromSeconds(10));

        Assert.Equal(DBusNoReplyReason.TimedOut, (await Assert.ThrowsAsync<DBusException>(() => first)).NoReplyReason);
    }

    [Fact]
    public async Task ItGivesNothingWhileLogindIsAwayAndThenWhatHasChanged()
    {
        LoginSession added = Fake.AddSession(Ada);
        Reading<IReadOnlyList<LoginSession>> sessions = await WatchAsync();

        await Fake.RestartAsync();
        await Fake.StopAsync();
        Fake.ChangeSession(added with { IsLocked = true });
        await Fake.RestartAsync();

        Assert.Equal([added with { IsLocked = true }], await sessions.NextAsync());
    }

    [Fact]
    public async Task ItGivesNoHalfListWhenLogindLeavesMidway()
    {
        Reading<IReadOnlyList<LoginSession>> sessions = await WatchAsync();
        using MessageTap lost = Memory.Drop(call => call.Member == "GetAll");
        LoginSession added = Fake.AddSession(Ada with { IsIdle = true });
        await lost.NextAsync().Guarded();
        lost.Dispose();

        await Fake.RestartAsync();

        Assert.Equal([added], await sessions.NextAsync());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ItEndsQuietlyWithItsConnection(bool isReading)
    {
        Reading<IReadOnlyList<LoginSession>> sessions = await WatchAsync();
        using MessageTap unanswered = Memory.Hold(call => call.Member == "ListSessions");
        if (isReading)
        {
            Fake.AddSession(Ada);
            await unanswered.NextAsync().Guarded();
        }

        await Bus.DisposeAsync();

        Assert.Null(await Record.ExceptionAsync(sessions.Ended.Guarded));
    }

    [Theory]
    [InlineData("ListSessions")]
    [InlineData("GetAll")]
    public async Task ItEndsQuietlyWithItsConnectionWhileItStarts(string member)
    {
        Fake.AddSession(Ada);
        using MessageTap unanswered = Memory.Hold(call => call.Member == member);
        Task<int> items = Login.WatchSessionsAsync().CountAsync().AsTask();
        await unanswered.NextAsync().Guarded();

        await Bus.DisposeAsync();

        Assert.Equal(0, await items.Guarded());
    }

    [Fact]
    public async Task ItThrowsWhenTheBusIsLost()
    {
        Bus = OwnAsync(await Memory.ConnectAsync());
        Reading<IReadOnlyList<LoginSession>> sessions = await WatchAsync();

        Memory.Kill();

        Assert.Equal(DBusErrors.Disconnected, await GetErrorAsync(sessions.Ended));
    }

    private async Task<Reading<IReadOnlyList<LoginSession>>> WatchAsync()
    {
        Reading<IReadOnlyList<LoginSession>> sessions = Read(Login.WatchSessionsAsync());
        await sessions.NextAsync();
        return sessions;
    }
}
