namespace DBusGen.SystemTests.Systemd;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class JobTests : UnitTest
{
    [Fact]
    public async Task SystemctlSeesEachJobDoneAsSoonAsItReturns()
    {
        await InstallAsync($"[Unit]\nDescription=A test\n[Service]\nExecStart=/bin/sleep infinity\nExecReload=/bin/touch /run/{Name}");

        await Systemd.StartAsync(Name).Guarded();
        Assert.Equal("active", await ShowAsync("ActiveState"));
        var running = new UnitStatus
        {
            Name = $"{Name}.service",
            Description = "A test",
            LoadState = UnitLoadState.Loaded,
            ActiveState = UnitActiveState.Active,
            SubState = "running",
        };
        Assert.Equal([running], await Systemd.ListUnitsAsync($"{Name}*"));
        Assert.Equal(running, await Systemd.GetStatusAsync(Name));
        Assert.Contains(running, await Systemd.ListUnitsAsync());

        string process = await ShowAsync("MainPID");
        await Systemd.RestartAsync(Name).Guarded();
        Assert.NotEqual(process, await ShowAsync("MainPID"));

        await Systemd.ReloadAsync(Name).Guarded();
        Assert.True(File.Exists($"/run/{Name}"));

        await Systemd.StopAsync($"{Name}.service").Guarded();
        Assert.Equal("inactive", await ShowAsync("ActiveState"));
    }

    [Fact]
    public async Task ManyJobsThatEndAtOnceEachGetTheirOwnResult()
    {
        await InstallAsync("[Service]\nType=oneshot\nExecStart=/bin/test %i -lt 10", $"{Name}@");

        Task[] jobs = [.. Enumerable.Range(0, 20).Select(number => Systemd.StartAsync($"{Name}@{number}"))];
        Task[] instant = [.. Enumerable.Range(0, 100).Select(_ => Systemd.StartAsync("basic.target"))];

        await Task.WhenAll([.. jobs[..10], .. instant]).Guarded();
        for (int number = 10; number < 20; number++)
        {
            JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(jobs[number].Guarded);
            Assert.Equal($"Could not start {Name}@{number}.service: its process exited with status 1.", error.Message);
            Assert.Equal(JobResult.Failed, error.Result);
        }
    }

    [Fact]
    public async Task AMissingUnitAndAFailedDependencyAreToldApart()
    {
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.StartAsync("no-such-unit"));
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.StopAsync("no-such-unit"));
        Assert.Equal(UnitLoadState.NotFound, (await Systemd.GetStatusAsync("no-such-unit")).LoadState);
        Assert.Contains("not valid", (await Assert.ThrowsAsync<DBusException>(() => Systemd.GetStatusAsync("no spaces"))).Message);

        await InstallAsync("[Service]\nType=oneshot\nExecStart=/bin/false", $"{Name}-needed");
        await InstallAsync($"[Unit]\nRequires={Name}-needed.service\nAfter={Name}-needed.service\n[Service]\nExecStart=/bin/true");
        Assert.Equal(JobResult.DependencyFailed, (await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartAsync(Name))).Result);
    }

    [Fact]
    public async Task AStopCancelsAStartButATokenOnlyEndsTheWait()
    {
        await InstallAsync($"[Service]\nType=oneshot\nExecStart={await CreateGateAsync()}");
        using var patience = new CancellationTokenSource();
        Task givenUp = Systemd.StartAsync(Name, patience.Token);
        await WaitForAsync(UnitActiveState.Activating);
        Task start = Systemd.StartAsync(Name);

        await patience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(givenUp.Guarded);
        Assert.Equal("activating", await ShowAsync("ActiveState"));
        await Systemd.StopAsync(Name).Guarded();

        Assert.Equal(JobResult.Canceled, (await Assert.ThrowsAsync<JobFailedException>(start.Guarded)).Result);
    }

    [Fact]
    public async Task AWaitAndAWatchLastThroughARestartOfSystemd()
    {
        await InstallAsync($"[Service]\nType=oneshot\nRemainAfterExit=yes\nExecStart={await CreateGateAsync()}");
        var states = Read(Systemd.WatchAsync(Name));
        Task start = Systemd.StartAsync(Name);
        await states.NextAsync(status => status.ActiveState == UnitActiveState.Activating);
        var owners = new Inbox<string?>();
        using DBusSubscription watch = await Bus.WatchNameAsync("org.freedesktop.systemd1", owners.Add);
        string? before = await owners.NextAsync();

        await ShellAsync("systemctl daemon-reexec");
        await owners.NextAsync(owner => owner is not null && owner != before);
        await OpenGateAsync();

        await start.Guarded();
        Assert.Equal("exited", (await states.NextAsync(status => status.ActiveState == UnitActiveState.Active)).SubState);
    }

    [Fact]
    public async Task DisposingTheConnectionEndsAWaitWithAnError()
    {
        await InstallAsync($"[Service]\nType=oneshot\nExecStart={await CreateGateAsync()}");
        DBusConnection leaving = await ConnectAsync();
        Task start = new SystemdManager(leaving).StartAsync(Name);
        await WaitForAsync(UnitActiveState.Activating);

        await leaving.DisposeAsync();

        Assert.Equal(DBusErrors.Disconnected, (await Assert.ThrowsAsync<DBusException>(start.Guarded)).ErrorName);
        await OpenGateAsync();
    }

    [Fact]
    public async Task EnablingAndDisablingAreSeenBySystemctl()
    {
        await InstallAsync("[Service]\nExecStart=/bin/true\n[Install]\nWantedBy=multi-user.target");

        Assert.True(await Systemd.EnableAsync(Name));
        Assert.False(await Systemd.EnableAsync(Name));
        Assert.Equal("enabled", await ShellAsync($"systemctl is-enabled {Name}"));
        Assert.Equal("multi-user.target", await ShowAsync("WantedBy"));
        Assert.True(Assert.Single(await Systemd.ListUnitFilesAsync($"{Name}*")).IsEnabled);

        Assert.True(await Systemd.DisableAsync(Name));
        Assert.False(await Systemd.DisableAsync(Name));
        Assert.Equal("disabled", await ShowAsync("UnitFileState"));
    }

    [Fact]
    public async Task WhatCannotBeEnabledSaysWhy()
    {
        await InstallAsync("[Service]\nExecStart=/bin/true");

        Assert.Contains("[Install]", (await Assert.ThrowsAsync<DBusException>(() => Systemd.EnableAsync(Name))).Message);
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.EnableAsync("no-such-unit"));
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.DisableAsync("no-such-unit"));
    }

    [Fact]
    public async Task TheUserManagerIsReachedThroughTheSessionBus()
    {
        await Systemd.StartAsync("user@0").Guarded();
        var user = new SystemdManager(await ConnectAsync("unix:path=/run/user/0/bus"));

        await user.StartTransientAsync(new TransientService("/bin/sleep", "infinity") { Name = Name }).Guarded();

        Assert.Equal("active", await ShellAsync($"XDG_RUNTIME_DIR=/run/user/0 systemctl --user is-active {Name}"));
        Assert.Equal("not-found", await ShowAsync("LoadState"));
        var states = Read(user.WatchAsync(Name));
        await states.NextAsync();
        await user.StopAsync(Name).Guarded();
        await states.NextAsync(status => status.ActiveState == UnitActiveState.Inactive);
        await Systemd.StopAsync("user@0").Guarded();
    }
}
