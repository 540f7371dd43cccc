namespace DBusGen.SystemTests.Systemd;

/// <summary>What a program needs that looks after many units.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class SupervisionTests : UnitTest
{
    [Fact]
    public async Task EachFailureIsGivenOnceWithItsReason()
    {
        await InstallAsync(UnitKind.Failing, $"{Name}-early");
        var early = await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartAsync($"{Name}-early").Guarded());
        var failures = Read(Systemd.WatchFailuresAsync().Where(failure => failure.Unit.StartsWith(Name, StringComparison.Ordinal)));
        Assert.Equal(early.Failure, await failures.NextAsync());
        Assert.Equal((FailureReason.ExitCode, 1, "ExecStart"), (early.Failure!.Reason, early.Failure.ExitCode, early.Failure.Step));

        await InstallAsync(UnitKind.Daemon);
        for (int run = 0; run < 2; run++)
        {
            await Systemd.ReloadUnitFilesAsync().Guarded();
            await Systemd.StartAsync(Name).Guarded();
            Assert.Null(await Systemd.GetFailureAsync(Name));

            await CrashAsync();

            UnitFailure crash = await failures.NextAsync();
            Assert.Equal(($"{Name}.service", FailureReason.Signal, 9, null), (crash.Unit, crash.Reason, crash.Signal, crash.ExitCode));
            Assert.Equal(crash, await Systemd.GetFailureAsync(Name));
        }

        Assert.Null(await Systemd.GetFailureAsync("basic.target"));
    }

    [Fact]
    public async Task AUnitThatIsRemovedAsItFailsIsStillHeardOf()
    {
        await InstallAsync(UnitKind.Failing, $"{Name}-early");
        await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartAsync($"{Name}-early").Guarded());
        var failures = Read(Systemd.WatchFailuresAsync());
        await failures.NextAsync(failure => failure.Unit == $"{Name}-early.service");
        var brief = new TransientService("/bin/false")
        {
            Name = Name,
            Type = ServiceType.OneShot,
            RemoveWhenFailed = true,
        };
        ForetellExit(1);

        await Assert.ThrowsAsync<JobFailedException>(() => Systemd.StartTransientAsync(brief).Guarded());

        Assert.Equal(1, (await failures.NextAsync(failure => failure.Unit == $"{Name}.service")).ExitCode);
    }

    [Fact]
    public async Task UnitsAreWatchedByAPattern()
    {
        var lists = Read(
            Systemd
                .WatchUnitsAsync($"{Name}-*")
                .Select(all => string.Join(' ', all.Select(unit => $"{unit.Name[Name.Length..]} {unit.ActiveState}")))
        );
        Assert.Equal("", await lists.NextAsync());

        await Systemd.StartTransientAsync(new TransientService("/bin/sleep", "infinity") { Name = $"{Name}-a" }).Guarded();
        await Systemd.StartTransientAsync(new TransientService("/bin/sleep", "infinity") { Name = $"{Name}-b" }).Guarded();
        await lists.NextAsync(list => list == "-a.service Active -b.service Active");

        await Systemd.StopAsync($"{Name}-a").Guarded();
        await lists.NextAsync(list => list == "-b.service Active");
        await Systemd.StopAsync($"{Name}-b").Guarded();
        await lists.NextAsync(list => list == "");
    }

    [Fact]
    public async Task AMaskForbidsAUnitUntilItIsLifted()
    {
        Assert.True(await Systemd.MaskAsync(Name).Guarded());
        Assert.False(await Systemd.MaskAsync(Name).Guarded());
        Assert.Equal(UnitLoadState.Masked, (await Systemd.GetStatusAsync(Name)).LoadState);
        Assert.Equal("org.freedesktop.systemd1.UnitMasked", await GetErrorAsync(Systemd.StartAsync(Name)));

        Assert.True(await Systemd.UnmaskAsync(Name).Guarded());
        Assert.False(await Systemd.UnmaskAsync(Name).Guarded());
        Assert.Equal(UnitLoadState.NotFound, (await Systemd.GetStatusAsync(Name)).LoadState);
    }

    [Fact]
    public async Task OnlyARunningUnitIsRestartedIfRunning()
    {
        await InstallAsync(UnitKind.Daemon);
        await Systemd.RestartIfRunningAsync(Name).Guarded();
        Assert.Equal("inactive", await GetActiveStateAsync());

        await Systemd.StartAsync(Name).Guarded();
        var states = Read(Systemd.WatchAsync(Name));
        await states.NextAsync();
        await Systemd.RestartIfRunningAsync(Name).Guarded();

        Assert.Equal(UnitActiveState.Deactivating, (await states.NextAsync()).ActiveState);
        Assert.Equal("active", await GetActiveStateAsync());
        await Systemd.StopAsync(Name).Guarded();
    }

    [Fact]
    public async Task ATimerTellsItsNextRunUntilItIsStopped()
    {
        var service = new TransientService("/bin/true") { Name = Name };
        DateTimeOffset expected = Now + TimeSpan.FromHours(2);

        string timer = await Systemd.ScheduleAsync(service, new() { Interval = TimeSpan.FromHours(2) }).Guarded();

        Assert.Equal($"{Name}.timer", timer);
        Assert.InRange((await Systemd.GetNextRunAsync(Name))!.Value, expected.AddSeconds(-1), expected.AddMinutes(1));
        await Assert.ThrowsAsync<UnitExistsException>(() => Systemd.ScheduleAsync(service, new() { Calendar = "daily" }));
        await Systemd.StopAsync(timer).Guarded();
        await Assert.ThrowsAsync<NoSuchUnitException>(() => Systemd.GetNextRunAsync(timer));
        await Assert.ThrowsAsync<ArgumentException>(() => Systemd.ScheduleAsync(service, new()));
    }

    [Theory]
    [InlineData(ServiceType.Exec)]
    [InlineData(ServiceType.OneShot)]
    public async Task ATransientUnitIsNeverMissingWhileItRuns(ServiceType type)
    {
        var states = Read(Systemd.WatchAsync(Name));
        await states.NextAsync();

        await Systemd
            .StartTransientAsync(
                new TransientService("/bin/true")
                {
                    Name = Name,
                    Type = type,
                    RemainAfterExit = true,
                }
            )
            .Guarded();

        Assert.Equal(UnitLoadState.Loaded, (await states.NextAsync(status => status.ActiveState != UnitActiveState.Inactive)).LoadState);
        await Systemd.StopAsync(Name).Guarded();
    }
}
