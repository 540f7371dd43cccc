namespace DBusGen.SystemTests.Systemd;

/// <summary>What a test can do only with the fake.</summary>
public sealed class FakeSystemdTests : UnitTest
{
    [Fact]
    public async Task AWatchSeesWhatTheTestDoesToAUnit()
    {
        var states = Read(Systemd.WatchAsync("web").Select(status => $"{status.LoadState} {status.ActiveState} {status.SubState}"));
        Assert.Equal("NotFound Inactive dead", await states.NextAsync());

        FakeUnit web = Fake.AddUnit("web", UnitActiveState.Active, "The site");
        await states.NextAsync(state => state == "Loaded Active running");
        Assert.Equal(await Systemd.GetStatusAsync("web"), web.Status);

        web.Exit(7);
        web.SetState(UnitActiveState.Activating, "auto-restart");
        web.SetState(UnitActiveState.Active);
        web.Exit(0);

        Assert.Equal("Loaded Failed failed", await states.NextAsync());
        Assert.Equal("Loaded Activating auto-restart", await states.NextAsync());
        Assert.Equal("Loaded Active running", await states.NextAsync());
        Assert.Equal("Loaded Inactive dead", await states.NextAsync());
    }

    [Theory]
    [InlineData(JobResult.Failed, UnitActiveState.Failed, 42)]
    [InlineData(JobResult.Canceled, UnitActiveState.Inactive, null)]
    [InlineData(JobResult.TimedOut, UnitActiveState.Inactive, null)]
    [InlineData(JobResult.DependencyFailed, UnitActiveState.Inactive, null)]
    [InlineData(JobResult.Other, UnitActiveState.Inactive, null)]
    public async Task OnlyTheNextJobFails(JobResult result, UnitActiveState state, int? exitStatus)
    {
        FakeUnit web = Fake.AddUnit("web");
        Fake.FailNextJob("web", result, 42);
        await Systemd.StopAsync("web").Guarded();

        JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartAsync("web").Guarded());

        Assert.Equal((result, exitStatus, state), (error.Result, error.ExitStatus, web.Status.ActiveState));
        await Systemd.StartAsync("web").Guarded();
        Assert.Equal(
            ["stop web.service", "start web.service", "start web.service"],
            Fake.Jobs.Select(job => $"{job.Type} {job.Unit.Name}")
        );
    }

    [Fact]
    public async Task AHeldJobEndsAsTheTestSays()
    {
        FakeUnit disk = Fake.AddUnit("srv.mount", UnitActiveState.Active);
        await Systemd.StartAsync(Fake.AddUnit("earlier").Name);
        Fake.HoldNextJob("srv.mount");
        Task stop = Systemd.StopAsync("srv.mount");
        FakeJob job = await Fake.NextHeldJobAsync().Guarded();
        Assert.Equal("unmounting", disk.Status.SubState);
        Assert.Contains("under way", Assert.Throws<InvalidOperationException>(() => disk.SetState(UnitActiveState.Failed)).Message);

        job.Fail();

        Assert.Equal(JobResult.Failed, (await Assert.ThrowsAsync<JobFailedException>(stop.Guarded)).Result);
        Assert.Equal("mounted", disk.Status.SubState);
        Assert.Contains("ended already", Assert.Throws<InvalidOperationException>(job.Complete).Message);
    }

    [Fact]
    public async Task AJobThatEndsWhileTheFakeIsStoppedHasAnUnknownResult()
    {
        await InstallAsync(UnitKind.Gated);
        Task start = Systemd.StartAsync(Name);
        FakeJob job = await Fake.NextHeldJobAsync().Guarded();

        await Fake.StopAsync();
        Assert.False(Fake.IsRunning);
        Assert.Equal(DBusErrors.ServiceUnknown, await GetErrorAsync(Systemd.GetStatusAsync(Name)));
        job.Complete();
        await Fake.RestartAsync();

        Assert.Equal(JobResult.Unknown, (await Assert.ThrowsAsync<JobFailedException>(start.Guarded)).Result);
        Assert.Equal(UnitActiveState.Active, (await Systemd.GetStatusAsync(Name)).ActiveState);
    }

    /// <summary>On a real machine, logind is always subscribed.</summary>
    [Fact]
    public async Task OnlyAClientsOwnJobsAreAnnouncedWhileNobodyIsSubscribed()
    {
        FakeUnit web = Fake.AddUnit("web");
        using MessageTap signals = Memory.Record(message =>
            message.Type == DBusMessageType.Signal && message.Sender != "org.freedesktop.DBus"
        );

        await Systemd.StartAsync("web").Guarded();
        Assert.Equal(["JobNew", "JobRemoved"], signals.Messages.Select(signal => signal.Member));

        DBusConnection subscriber = await ConnectAsync();
        await new SystemdManager(subscriber).Proxy.SubscribeAsync();
        Assert.Equal(2, await CountSignalsOfAChangeAsync());

        await Fake.RestartAsync();
        await subscriber.DisposeAsync();
        await Eventually.HoldsAsync(async () => await CountSignalsOfAChangeAsync() == 0 ? null : "The subscription outlives its client.");

        async Task<int> CountSignalsOfAChangeAsync()
        {
            int before = signals.Messages.Count;
            web.SetState(UnitActiveState.Active);

            // The reply follows whatever was sent.
            await Systemd.Proxy.Properties.Version.GetAsync();
            return signals.Messages.Count - before;
        }
    }

    [Fact]
    public async Task ATransientServiceIsSeenAsItWasGiven()
    {
        var given = new TransientService("/bin/echo", "$HOME", "$$")
        {
            Name = "echo.service",
            Description = "Echo",
            Slice = "tests.slice",
            MemoryMax = 64 << 20,
            CpuQuota = 0.5,
            TasksMax = 7,
            RuntimeMax = TimeSpan.FromHours(1),
            RemoveWhenFailed = true,
            Type = ServiceType.Notify,
            Restart = ServiceRestart.OnFailure,
            User = "web",
            Group = "staff",
            DynamicUser = true,
            WorkingDirectory = "/tmp",
            RemainAfterExit = true,
            Environment = { ["A"] = "1=2" },
            OtherProperties = { ["Nice"] = 5 },
        };

        await Systemd.StartTransientAsync(given).Guarded();

        FakeUnit unit = Assert.Single(Fake.Jobs).Unit;
        TransientService seen = Assert.IsType<TransientService>(unit.Transient);
        Assert.All(typeof(TransientService).GetProperties(), property => Assert.Equal(property.GetValue(given), property.GetValue(seen)));
        unit.Exit(0);
        Assert.Equal("exited", unit.Status.SubState);
        Assert.Throws<InvalidOperationException>(() => unit.IsEnabled = true);
    }

    [Fact]
    public async Task AScopeWithAMadeUpNameIsHeldByAPatternAndIsGoneWhenItStops()
    {
        Fake.HoldNextJob("run-*");
        Task<string> start = Systemd.StartTransientAsync(new TransientScope(12, 34) { TasksMax = 3 });
        FakeJob job = await Fake.NextHeldJobAsync().Guarded();
        TransientScope scope = Assert.IsType<TransientScope>(job.Unit.Transient);
        Assert.Equal([12, 34], scope.ProcessIds);
        Assert.Equal(3UL, scope.TasksMax);

        job.Complete();
        await Systemd.StopAsync(await start.Guarded()).Guarded();

        Assert.Equal(UnitLoadState.NotFound, job.Unit.Status.LoadState);
        Assert.Contains("has gone", Assert.Throws<InvalidOperationException>(() => job.Unit.SetState(UnitActiveState.Active)).Message);
    }

    [Fact]
    public async Task AUnitThatTheTestEnablesIsEnabledAlready()
    {
        FakeUnit timer = Fake.AddUnit("backup.timer");

        timer.IsEnabled = true;

        Assert.Null(timer.Transient);
        Assert.False(await Systemd.EnableAsync("backup.timer"));
        Assert.Equal("backup.timer", Assert.Single(await Systemd.ListUnitFilesAsync("*.timer"), file => file.IsEnabled).Name);
    }

    [Fact]
    public async Task AWaitForAJobEndsWithItsTokenOrTheFake()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Fake.NextHeldJobAsync(new CancellationToken(canceled: true)));
        Task next = Fake.NextHeldJobAsync();

        await Fake.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(next.Guarded);
    }

    [Fact]
    public void BadUseIsRefused()
    {
        FakeUnit web = Fake.AddUnit("web");

        Assert.Contains("already", Assert.Throws<InvalidOperationException>(() => Fake.AddUnit("web.service")).Message);
        Assert.Throws<ArgumentException>(() => Fake.AddUnit("two words"));
        Assert.Throws<ArgumentException>(() => Fake.AddUnit("getty@"));
        Assert.Throws<ArgumentOutOfRangeException>(() => web.SetState(UnitActiveState.Other));
        Assert.Throws<ArgumentOutOfRangeException>(() => web.Exit(256));
        Assert.Contains("no process", Assert.Throws<InvalidOperationException>(() => web.Exit(1)).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => Fake.FailNextJob("web", JobResult.Unknown));
        Assert.Throws<ArgumentOutOfRangeException>(() => Fake.FailNextJob("web", exitStatus: 0));
    }
}
