using DBusGen.Systemd.Protocol;

namespace DBusGen.SystemTests.Systemd;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class JobTests : UnitTest
{
    [Fact]
    public async Task EachJobIsDoneAsSoonAsItReturns()
    {
        await InstallAsync(UnitKind.Daemon, description: "A test");

        await Systemd.StartAsync(Name).Guarded();
        Assert.Equal("active", await GetActiveStateAsync());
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

        await Systemd.RestartAsync(Name).Guarded();
        await Systemd.ReloadAsync(Name).Guarded();
        Assert.Equal("active", await GetActiveStateAsync());

        await Systemd.StopAsync($"{Name}.service").Guarded();
        Assert.Equal("inactive", await GetActiveStateAsync());
        Assert.Empty(await Systemd.ListUnitsAsync($"{Name}*"));
    }

    [Fact]
    public async Task ManyJobsThatEndAtOnceEachGetTheirOwnResult()
    {
        for (int number = 0; number < 20; number++)
        {
            await InstallAsync(number < 10 ? UnitKind.OneShot : UnitKind.Failing, $"{Name}-{number}");
        }

        Task[] jobs = [.. Enumerable.Range(0, 20).Select(number => Systemd.StartAsync($"{Name}-{number}"))];
        Task[] instant = [.. Enumerable.Range(0, 100).Select(_ => Systemd.StartAsync("basic.target"))];

        await Task.WhenAll([.. jobs[..10], .. instant]).Guarded();
        for (int number = 10; number < 20; number++)
        {
            JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(jobs[number].Guarded);
            Assert.Equal($"Could not start {Name}-{number}.service: its process exited with status 1.", error.Message);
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

        await InstallAsync(UnitKind.NeedsAFailingUnit);
        Assert.Equal(JobResult.DependencyFailed, (await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartAsync(Name))).Result);
    }

    [Fact]
    public async Task AJobThatTimesOutLeavesItsUnitStarting()
    {
        await InstallAsync(UnitKind.GatedWithJobTimeout);
        Task start = Systemd.StartAsync(Name);

        await LetJobTimeOutAsync();

        Assert.Equal(JobResult.TimedOut, (await Assert.ThrowsAsync<JobFailedException>(start.Guarded)).Result);
        Assert.Equal("activating", await GetActiveStateAsync());
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task AReloadNeedsAnActiveUnitAndLeavesItActiveIfItFails()
    {
        await InstallAsync(UnitKind.DaemonThatCannotReload);
        Assert.Contains("not active", (await Assert.ThrowsAsync<JobFailedException>(() => Systemd.ReloadAsync(Name).Guarded())).Message);
        await Systemd.StartAsync(Name).Guarded();
        ForetellExit(1);

        JobFailedException error = await Assert.ThrowsAsync<JobFailedException>(() => Systemd.ReloadAsync(Name).Guarded());

        Assert.Equal((JobResult.Failed, null), (error.Result, error.ExitStatus));
        Assert.Equal("active", await GetActiveStateAsync());
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task ATokenOnlyEndsTheWait()
    {
        await InstallAsync(UnitKind.Gated);
        using var patience = new CancellationTokenSource();
        Task givenUp = Systemd.StartAsync(Name, patience.Token);
        await WaitForAsync(UnitActiveState.Activating);

        await patience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(givenUp.Guarded);
        Assert.Equal("activating", await GetActiveStateAsync());
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task AStopCancelsAStart()
    {
        await InstallAsync(UnitKind.Gated);
        Task start = Systemd.StartAsync(Name);
        await WaitForAsync(UnitActiveState.Activating);

        await Systemd.StopAsync(Name).Guarded();

        Assert.Equal(JobResult.Canceled, (await Assert.ThrowsAsync<JobFailedException>(start.Guarded)).Result);
    }

    [Fact]
    public async Task AWaitAndAWatchLastThroughARestartOfSystemd()
    {
        await InstallAsync(UnitKind.Gated);
        var states = Read(Systemd.WatchAsync(Name));
        Task start = Systemd.StartAsync(Name);
        await states.NextAsync(status => status.ActiveState == UnitActiveState.Activating);
        var owners = new Inbox<string?>();
        using DBusSubscription watch = await Bus.WatchNameAsync("org.freedesktop.systemd1", owners.Add);
        string? before = await owners.NextAsync();
        ManagerProxy subscriber = new SystemdManager(await ConnectAsync()).Proxy;
        await subscriber.SubscribeAsync();

        await RestartManagerAsync();
        await owners.NextAsync(owner => owner is not null && owner != before);
        await OpenGateAsync();

        await start.Guarded();
        await states.NextAsync(status => status.ActiveState == UnitActiveState.Active);
        Assert.Equal("org.freedesktop.systemd1.AlreadySubscribed", await GetErrorAsync(subscriber.SubscribeAsync()));
    }

    [Fact]
    public async Task DisposingTheConnectionEndsAWaitWithAnError()
    {
        await InstallAsync(UnitKind.Gated);
        DBusConnection leaving = await ConnectAsync();
        Task start = new SystemdManager(leaving).StartAsync(Name);
        await WaitForAsync(UnitActiveState.Activating);

        await leaving.DisposeAsync();

        Assert.Equal(DBusErrors.Disconnected, (await Assert.ThrowsAsync<DBusException>(start.Guarded)).ErrorName);
        await OpenGateAsync();
    }

    [Fact]
    public async Task EnablingAndDisablingSayWhetherTheyChangedAnything()
    {
        await InstallAsync(UnitKind.Daemon);

        Assert.True(await Systemd.EnableAsync(Name));
        Assert.False(await Systemd.EnableAsync(Name));
        Assert.True(await IsEnabledAsync());
        Assert.Single(await Systemd.ListUnitsAsync($"{Name}*"));
        Assert.True(Assert.Single(await Systemd.ListUnitFilesAsync($"{Name}*")).IsEnabled);

        Assert.True(await Systemd.DisableAsync(Name));
        Assert.False(await Systemd.DisableAsync(Name));
        Assert.False(await IsEnabledAsync());
        Assert.Equal("disabled", await Systemd.Proxy.GetUnitFileStateAsync($"{Name}.service"));
    }

    [Fact]
    public async Task WhatCannotBeEnabledSaysWhy()
    {
        await InstallAsync(UnitKind.OneShot);

        Assert.Contains("[Install]", (await Assert.ThrowsAsync<DBusException>(() => Systemd.EnableAsync(Name))).Message);
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.EnableAsync("no-such-unit"));
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.DisableAsync("no-such-unit"));
    }
}
