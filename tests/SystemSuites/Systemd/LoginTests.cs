using DBusGen.Systemd.Protocol;

namespace DBusGen.SystemTests.Systemd;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class LoginTests : LoginTest
{
    [Fact]
    public async Task ALockIsListedUntilItIsDisposed()
    {
        InhibitorLock held = await Login.InhibitAsync(InhibitorTargets.Sleep | InhibitorTargets.LidSwitch, "Backup", "Copying");
        ChildProgram child = Own(ChildProgram.Start(null, "sleep", ["infinity"]));

        Assert.True(await IsHeldAsync("Backup", "block"));
        Assert.Contains(await Login.Proxy.ListInhibitorsAsync(), listed => listed is { Who: "Backup", What: "sleep:handle-lid-switch" });
        var expected = new Inhibitor
        {
            What = InhibitorTargets.Sleep | InhibitorTargets.LidSwitch,
            Who = "Backup",
            Why = "Copying",
            ProcessId = Environment.ProcessId,
        };
        Assert.Contains(expected, await Login.ListInhibitorsAsync());

        // A child that had inherited the descriptor would keep the lock.
        held.Dispose();
        await WaitForLocksAsync("Backup", 0);
        Assert.True(Directory.Exists($"/proc/{child.Id}"));
    }

    [Fact]
    public async Task ALockOnTheRebootKeyIsListedAsSuch()
    {
        using InhibitorLock held = await Login.InhibitAsync(InhibitorTargets.RebootKey, "Kiosk", "No restarts");

        Assert.Contains(await Login.ListInhibitorsAsync(), listed => listed is { Who: "Kiosk", What: InhibitorTargets.RebootKey });
    }

    [Fact]
    public async Task RootMayRestartAndEveryActionHasAnAnswer()
    {
        Assert.Equal(PowerAvailability.Allowed, await Login.GetAvailabilityAsync(PowerAction.Reboot));
        foreach (PowerAction action in Enum.GetValues<PowerAction>())
        {
            Assert.NotEqual(PowerAvailability.Denied, await Login.GetAvailabilityAsync(action));
        }
    }

    [Fact]
    public async Task ALockThatNothingRefersToIsNotCollected()
    {
        await Login.InhibitAsync(InhibitorTargets.HibernateKey, "Forgotten", "For good");
        await Login.ListInhibitorsAsync();

        GC.Collect();
        GC.WaitForPendingFinalizers();

        Assert.True(await IsHeldAsync("Forgotten", "block"));
    }

    [Fact]
    public async Task EachSleepWaitsForTheWorkAlsoAfterItHasThrown()
    {
        var woken = new Inbox<bool>();
        int round = 0;
        using IDisposable guard = await Login.BeforeSleepAsync("Editor", "Saving", SaveAsync, () => Task.Run(() => woken.Add(true)));

        for (round = 1; round <= 3; round++)
        {
            await BeginSleepAsync();
            await woken.NextAsync();
        }

        Assert.Equal("saved\nslept\nsaved\nslept\nsaved\nslept\n", await ReadLogAsync());
        Assert.IsType<IOException>(await Reported.NextAsync());
        guard.Dispose();
        await WaitForLocksAsync("Editor", 0);

        async Task SaveAsync(CancellationToken cancellationToken)
        {
            // This takes longer than an unhindered sleep would, and shows that the lock is still held.
            Assert.True(await IsHeldAsync("Editor", "delay"));
            await LogAsync("saved");
            if (round == 2)
            {
                throw new IOException("The disk is full.");
            }
        }
    }

    [Fact]
    public async Task WorkThatTakesTooLongIsToldAndOneThatCameLateGetsTheNextSleep()
    {
        var events = new Inbox<string>();
        IDisposable slow = Own(await Login.BeforeSleepAsync("Slow", "Dawdling", DawdleAsync));
        await BeginSleepAsync();
        Assert.Equal("begun", await events.NextAsync());

        var woken = new TaskCompletionSource();
        using IDisposable late = await Login.BeforeSleepAsync("Late", "Arriving", _ => Task.CompletedTask, () => Task.Run(woken.SetResult));

        Assert.Equal(5_000_000UL, await Login.Proxy.Properties.InhibitDelayMaxUSec.GetAsync());
        LetTimePass(TimeSpan.FromSeconds(5));

        Assert.Equal("told", await events.NextAsync());
        await woken.Task.Guarded();
        Assert.Contains(await Login.ListInhibitorsAsync(), held => held is { Who: "Late", IsDelay: true });
        slow.Dispose();

        async Task DawdleAsync(CancellationToken cancellationToken)
        {
            events.Add("begun");
            using CancellationTokenRegistration registration = cancellationToken.Register(() => events.Add("told"));
            await Task.Delay(Timeout.Infinite, cancellationToken).ContinueWith(_ => registration.Token, TaskScheduler.Default);
            cancellationToken.ThrowIfCancellationRequested();
        }
    }

    [Fact]
    public async Task AShutdownWaitsForTheWork()
    {
        using IDisposable guard = await Login.BeforeShutdownAsync("Editor", "Saving", async token =>
        {
            Assert.Contains(await Login.ListInhibitorsAsync(token), held => held is { Who: "Editor", What: InhibitorTargets.Shutdown });
            Assert.True(await IsHeldAsync("Editor", "delay"));
            await LogAsync("saved");
        });
        await using DBusSubscription<bool> announcements = await Login.Proxy.Signals.PrepareForShutdown.SubscribeAsync();

        await BeginShutdownAsync();

        await announcements.FirstAsync(begins => !begins).Guarded();
        Assert.Equal("saved\nhalted\n", await ReadLogAsync());
    }

    [Fact]
    public async Task ADelayEndsWithItsConnection()
    {
        DBusConnection leaving = await ConnectAsync();
        using IDisposable guard = await new LoginManager(leaving).BeforeSleepAsync("Deaf", "Leaving", _ => Task.CompletedTask);
        await WaitForLocksAsync("Deaf", 1);

        await leaving.DisposeAsync();

        await WaitForLocksAsync("Deaf", 0);
    }

    [Fact]
    public async Task ASessionIsFollowedFromLoginToLogoutThroughARestartOfLogind()
    {
        var sessions = Read(Login.WatchSessionsAsync().Select(all => all.SingleOrDefault(session => session.UserName == "outsider")));
        Assert.Null(await sessions.NextAsync());

        (string id, uint userId) = await LogInAsync("outsider");
        LoginSession? session = await sessions.NextAsync(found => found is not null);
        Assert.Equal((id, userId, false, true), (session!.Id, session.UserId, session.IsLocked, session.IsActive));
        Assert.Equal(new ObjectPath("/org/freedesktop/login1/session").AppendEscaped(id), await Login.Proxy.GetSessionAsync(id));
        using InhibitorLock held = await Login.InhibitAsync(InhibitorTargets.Idle, "Lasting", "Watching");

        await RestartLogindAsync();
        await LockScreenAsync(session);
        await sessions.NextAsync(found => found is { IsLocked: true });
        Assert.True(await IsHeldAsync("Lasting", "block"));
        held.Dispose();
        await WaitForLocksAsync("Lasting", 0);

        await LogOutAsync();
        await sessions.NextAsync(found => found is null);
    }

    [Fact]
    public async Task DisposingAGuardTellsTheWorkThatIsUnderWay()
    {
        var tokens = new Inbox<CancellationToken>();
        IDisposable guard = await Login.BeforeSleepAsync("Editor", "Saving", token =>
        {
            tokens.Add(token);
            return Task.Delay(Timeout.Infinite, token);
        });
        await using DBusSubscription<bool> announcements = await Login.Proxy.Signals.PrepareForSleep.SubscribeAsync();
        await BeginSleepAsync();
        CancellationToken work = await tokens.NextAsync();

        guard.Dispose();

        bool isTold = work.IsCancellationRequested;
        await announcements.FirstAsync(begins => !begins).Guarded();
        Assert.True(isTold);
    }

    [Fact]
    public async Task EachMistakeHasItsError()
    {
        var missing = new SessionProxy(Bus, Login.Proxy.Destination, "/org/freedesktop/login1/session/c999");

        string[] errors =
        [
            await GetErrorAsync(Login.Proxy.InhibitAsync("sleep:dreams", "Who", "Why", "block")),
            await GetErrorAsync(Login.Proxy.InhibitAsync("sleep", "Who", "Why", "linger")),
            await GetErrorAsync(Login.Proxy.InhibitAsync("idle", "Who", "Why", "delay")),
            await GetErrorAsync(Login.Proxy.GetSessionAsync("c999")),
            await GetErrorAsync(missing.Properties.GetAllAsync()),
        ];

        AssertLines(
            """
            org.freedesktop.DBus.Error.InvalidArgs
            org.freedesktop.DBus.Error.InvalidArgs
            org.freedesktop.DBus.Error.InvalidArgs
            org.freedesktop.login1.NoSuchSession
            org.freedesktop.DBus.Error.UnknownObject
            """,
            errors
        );
    }

    private Task WaitForLocksAsync(string who, int count) =>
        Eventually.HoldsAsync(async () =>
            (await Login.ListInhibitorsAsync()).Count(held => held.Who == who) == count ? null : $"{who} does not have {count} locks."
        );
}
