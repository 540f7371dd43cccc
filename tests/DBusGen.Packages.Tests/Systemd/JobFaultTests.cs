namespace DBusGen.SystemTests.Systemd;

/// <summary>A wait for a job, while calls go unanswered and systemd or the connection goes away.</summary>
public sealed class JobFaultTests : UnitTest
{
    [Theory]
    [InlineData("Subscribe")]
    [InlineData("GetJob")]
    public async Task AMissedEndIsNoticedWhenANewSystemdAnswersLate(string member)
    {
        (Task start, FakeJob job) = await StartHeldAsync();
        await Fake.StopAsync();
        job.Complete();
        using MessageTap late = Memory.Hold(call => call.Member == member);

        await Fake.RestartAsync();
        await late.NextAsync().Guarded();
        await OutlastCallAsync();
        late.Dispose();

        Assert.Equal(JobResult.Unknown, (await Assert.ThrowsAsync<JobFailedException>(start.Guarded)).Result);
    }

    [Fact]
    public async Task TheResultDoesNotWaitForAnUnansweredQuestionAboutTheJob()
    {
        (Task start, FakeJob job) = await StartHeldAsync();
        using MessageTap lost = Memory.Drop(call => call.Member == "GetJob");
        await Fake.RestartAsync();
        await lost.NextAsync().Guarded();

        job.Fail(exitStatus: 3);

        Assert.Equal(3, (await Assert.ThrowsAsync<JobFailedException>(start.Guarded)).ExitStatus);
    }

    [Fact]
    public async Task AJobMayTakeDaysAlsoAfterARestart()
    {
        (Task start, FakeJob job) = await StartHeldAsync();
        using MessageTap questions = Memory.Record(call => call.Member == "GetJob");
        await Fake.RestartAsync();
        await questions.NextAsync().Guarded();
        await Systemd.Proxy.Properties.Version.GetAsync();

        Clock.Advance(TimeSpan.FromDays(2));
        job.Complete();

        Assert.Equal("none", await GetErrorAsync(start));
    }

    [Fact]
    public async Task AWaitEndsWhenSystemdStaysAwayForHalfAMinute()
    {
        (Task start, _) = await StartHeldAsync();

        await Fake.StopAsync();

        Assert.True(await Clock.TurnUntilAsync(start, TimeSpan.FromSeconds(5)) >= TimeSpan.FromSeconds(30));
        Assert.Equal(DBusErrors.NameHasNoOwner, await GetErrorAsync(start));
    }

    [Fact]
    public async Task AWaitFailsIfItsConnectionIsDisposedWhileSystemdIsAway()
    {
        (Task start, _) = await StartHeldAsync();
        await Fake.StopAsync();

        await Bus.DisposeAsync();

        Assert.Equal(DBusErrors.Disconnected, await GetErrorAsync(start));
    }

    private async Task<(Task Start, FakeJob Job)> StartHeldAsync()
    {
        await InstallAsync(UnitKind.Gated);
        Task start = Systemd.StartAsync(Name);
        return (start, await Fake.NextHeldJobAsync().Guarded());
    }
}
