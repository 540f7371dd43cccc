namespace DBusGen.SystemTests.Systemd;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class LoginTests : MachineTest
{
    // The machine's units for sleeping and halting add a line here, and do nothing else.
    private const string Transitions = "/run/transitions";

    private LoginManager Login => new(Bus);

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await File.WriteAllTextAsync(Transitions, "");
    }

    [Fact]
    public async Task ALockIsListedUntilItIsDisposed()
    {
        InhibitorLock held = await Login.InhibitAsync(InhibitorTargets.Sleep | InhibitorTargets.LidSwitch, "Backup", "Copying");
        ChildProgram child = Own(ChildProgram.Start(null, "sleep", ["infinity"]));

        Assert.Matches(@"Backup .* sleep:handle-lid-switch +Copying +block", await ShellAsync("systemd-inhibit --list"));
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
    public async Task ALockThatNothingRefersToIsNotCollected()
    {
        await Login.InhibitAsync(InhibitorTargets.HibernateKey, "Forgotten", "For good");
        await Login.ListInhibitorsAsync();

        GC.Collect();
        GC.WaitForPendingFinalizers();

        Assert.Contains("Forgotten", await ShellAsync("systemd-inhibit --list"));
    }

    [Fact]
    public async Task EachSleepWaitsForTheWorkAlsoAfterItHasThrown()
    {
        var woken = new Inbox<bool>();
        int round = 0;
        using IDisposable guard = await Login.BeforeSleepAsync("Editor", "Saving", SaveAsync, () => Task.Run(() => woken.Add(true)));

        for (round = 1; round <= 3; round++)
        {
            await Login.Proxy.SuspendAsync(mayPrompt: false);
            await woken.NextAsync();
        }

        Assert.Equal("saved\nslept\nsaved\nslept\nsaved\nslept\n", await File.ReadAllTextAsync(Transitions));
        Assert.IsType<IOException>(await Reported.NextAsync());
        guard.Dispose();
        await WaitForLocksAsync("Editor", 0);

        async Task SaveAsync(CancellationToken cancellationToken)
        {
            // This takes longer than an unhindered sleep would, and shows that the lock is still held.
            Assert.Matches("Editor .* delay", await ShellAsync("systemd-inhibit --list"));
            await File.AppendAllTextAsync(Transitions, "saved\n", cancellationToken);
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
        await Login.Proxy.SuspendAsync(mayPrompt: false);
        Assert.Equal("begun", await events.NextAsync());

        var woken = new TaskCompletionSource();
        using IDisposable late = await Login.BeforeSleepAsync("Late", "Arriving", _ => Task.CompletedTask, () => Task.Run(woken.SetResult));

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
            Assert.Matches("Editor .* shutdown .* delay", await ShellAsync("systemd-inhibit --list"));
            await File.AppendAllTextAsync(Transitions, "saved\n", token);
        });
        await using DBusSubscription<bool> announcements = await Login.Proxy.Signals.PrepareForShutdown.SubscribeAsync();

        await ShellAsync("busctl call org.freedesktop.login1 /org/freedesktop/login1 org.freedesktop.login1.Manager Halt b false");

        await announcements.FirstAsync(begins => !begins).Guarded();
        Assert.Equal("saved\nhalted\n", await File.ReadAllTextAsync(Transitions));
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

        ChildProgram shell = Own(ChildProgram.Start(BusAddress, "runuser", ["-l", "outsider", "-c", "echo $XDG_SESSION_ID; exec cat"]));
        string id = await shell.ReadLineAsync();
        LoginSession? session = await sessions.NextAsync(found => found is not null);
        Assert.Equal((id, await ShellAsync("id -u outsider"), false), (session!.Id, $"{session.UserId}", session.IsLocked));

        await ShellAsync("systemctl restart systemd-logind");
        await ShellAsync($"busctl call org.freedesktop.login1 {session.Path} org.freedesktop.login1.Session SetLockedHint b true");
        await sessions.NextAsync(found => found is { IsLocked: true });

        await shell.FinishAsync();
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
        await Login.Proxy.SuspendAsync(mayPrompt: false);
        CancellationToken work = await tokens.NextAsync();

        guard.Dispose();

        bool isTold = work.IsCancellationRequested;
        await announcements.FirstAsync(begins => !begins).Guarded();
        Assert.True(isTold);
    }

    private Task WaitForLocksAsync(string who, int count) =>
        Eventually.HoldsAsync(async () =>
            (await Login.ListInhibitorsAsync()).Count(held => held.Who == who) == count ? null : $"{who} does not have {count} locks."
        );
}
