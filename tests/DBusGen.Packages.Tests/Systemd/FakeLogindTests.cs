namespace DBusGen.SystemTests.Systemd;

/// <summary>What a test can do only with the fake.</summary>
public sealed class FakeLogindTests : LoginTest
{
    private static readonly LoginSession Desktop = new()
    {
        Id = "2",
        UserId = 1000,
        UserName = "user",
        Seat = "seat0",
        Terminal = "tty2",
        Type = "wayland",
    };

    [Fact]
    public async Task ClientsSeeASessionAsItWasAddedAndChanged()
    {
        LoginSession added = Fake.AddSession(Desktop);
        var sessions = Read(Login.WatchSessionsAsync());
        Assert.Equal([added], await sessions.NextAsync());
        Assert.Equal(Desktop with { Path = "/org/freedesktop/login1/session/_32", Class = "user" }, added);

        LoginSession changed = added with { IsActive = true, IsIdle = true, Type = "x11", Terminal = null };
        Fake.ChangeSession(changed);

        Assert.Equal([changed], await sessions.NextAsync());
    }

    [Fact]
    public async Task ABlockThatWasJustReleasedNoLongerCounts()
    {
        for (int round = 0; round < 40; round++)
        {
            (await Login.InhibitAsync(InhibitorTargets.Sleep, "Backup", "Copying")).Dispose();

            Assert.True(await Fake.SleepAsync().Guarded());
            Assert.Empty(Fake.Inhibitors);
            Fake.Wake();
        }
    }

    [Fact]
    public async Task EachOfSeveralSleepsInARowWaitsForTheWork()
    {
        int runs = 0;
        using IDisposable delay = await Login.BeforeSleepAsync("Editor", "Saving", _ => Task.FromResult(++runs));

        for (int sleeps = 1; sleeps <= 10; sleeps++)
        {
            await Fake.SleepAsync().Guarded();
            Assert.Equal(sleeps, runs);
            Fake.Wake();
        }
    }

    [Fact]
    public async Task ABlockKeepsTheMachineAwakeUntilItIsClosed()
    {
        InhibitorLock held = await Login.InhibitAsync(InhibitorTargets.Sleep, "Backup", "Copying");
        Assert.Equal(await Login.ListInhibitorsAsync(), Fake.Inhibitors);
        Assert.False(await Fake.SleepAsync().Guarded());
        Assert.True(await Fake.ShutDownAsync().Guarded());
        Fake.Wake();
        Task released = Fake.WaitForInhibitorsAsync(locks => locks.Count == 0);
        Assert.False(released.IsCompleted);

        held.Dispose();

        await released.Guarded();
        Assert.True(await Fake.SleepAsync().Guarded());
    }

    [Fact]
    public async Task ALockThatIsNeverClosedDelaysForFiveSeconds()
    {
        using var held = await Login.Proxy.InhibitAsync("sleep", "Stuck", "Hanging", "delay");
        Task<bool> sleep = Fake.SleepAsync();

        Clock.Advance(TimeSpan.FromSeconds(4.9));
        await Login.ListInhibitorsAsync();
        Assert.False(sleep.IsCompleted);
        Assert.Throws<InvalidOperationException>(Fake.Wake);
        Clock.Advance(TimeSpan.FromSeconds(0.1));

        Assert.True(await sleep.Guarded());
        Assert.Contains("begun already", (await Assert.ThrowsAsync<InvalidOperationException>(Fake.ShutDownAsync)).Message);
    }

    [Fact]
    public async Task AStopEndsASleepThatWaitsAndKeepsTheLock()
    {
        using var held = await Login.Proxy.InhibitAsync("sleep", "Stuck", "Hanging", "delay");
        Task<bool> sleep = Fake.SleepAsync();

        await Fake.StopAsync();

        Assert.Contains("stopped while", (await Assert.ThrowsAsync<InvalidOperationException>(sleep.Guarded)).Message);
        Assert.Contains("RestartAsync", (await Assert.ThrowsAsync<InvalidOperationException>(Fake.SleepAsync)).Message);
        await Fake.RestartAsync();
        Assert.Single(await Login.ListInhibitorsAsync());
        Assert.Throws<InvalidOperationException>(Fake.Wake);
    }

    [Fact]
    public async Task AWaitForLocksEndsWithItsTokenOrTheFake()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Fake.WaitForInhibitorsAsync(_ => false, new(canceled: true)));
        using InhibitorLock held = await Login.InhibitAsync(InhibitorTargets.Idle, "Player", "Playing");
        Task released = Fake.WaitForInhibitorsAsync(locks => locks.Count == 0);

        await Fake.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(released.Guarded);
    }

    [Fact]
    public void BadUseIsRefused()
    {
        Fake.AddSession(Desktop);

        Assert.Contains("already", Assert.Throws<InvalidOperationException>(() => Fake.AddSession(Desktop)).Message);
        Assert.Throws<ArgumentException>(() => Fake.AddSession(Desktop with { Id = "a/b" }));
        Assert.Throws<ArgumentException>(() => Fake.ChangeSession(Desktop with { UserId = 0 }));
        Assert.Contains("'3'", Assert.Throws<InvalidOperationException>(() => Fake.ChangeSession(Desktop with { Id = "3" })).Message);
        Assert.Contains("'3'", Assert.Throws<InvalidOperationException>(() => Fake.RemoveSession("3")).Message);
    }
}
