namespace DBusGen.SystemTests.Systemd;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class WatchTests : UnitTest
{
    [Fact]
    public async Task EveryStepOfEachRunIsGivenThoughTheUnitIsUnloadedInBetween()
    {
        await InstallAsync(UnitKind.OneShot);
        var other = new SystemdManager(await ConnectAsync());
        var states = Read(Systemd.WatchAsync(Name).Select(status => $"{status.ActiveState} {status.SubState}"));
        Assert.Equal("Inactive dead", await states.NextAsync());

        for (int run = 0; run < 3; run++)
        {
            await other.StartAsync(Name).Guarded();

            Assert.Equal("Activating start", await states.NextAsync());
            Assert.Equal("Inactive dead", await states.NextAsync());
        }
    }

    [Fact]
    public async Task WatchingAStoppedUnitDoesNotKeepSystemdBusy()
    {
        await InstallAsync(UnitKind.Daemon);
        var loads = new Inbox<string>();
        using DBusSubscription loading = await Systemd.Proxy.Signals.UnitNew.SubscribeAsync(unit => loads.Add(unit.Item1));
        await Read(Systemd.WatchAsync(Name)).NextAsync();

        // A loop of loading and unloading would take a turn for each of these.
        for (int i = 0; i < 100; i++)
        {
            await Systemd.Proxy.Properties.Version.GetAsync();
        }

        Assert.InRange((await loads.TakeAsync(loads.Count)).Count(unit => unit == $"{Name}.service"), 0, 10);
    }

    [Fact]
    public async Task AUnitIsFollowedFromBeforeItExistsThroughItsAliasToItsFailure()
    {
        var states = Read(Systemd.WatchAsync(Name));
        Assert.Equal(UnitLoadState.NotFound, (await states.NextAsync()).LoadState);

        await InstallAsync(UnitKind.Daemon, description: "Now here");
        await AddAliasAsync($"{Name}-alias");
        await Systemd.ReloadUnitFilesAsync().Guarded();
        Assert.Equal("Now here", (await states.NextAsync(status => status.LoadState == UnitLoadState.Loaded)).Description);

        var byAlias = Read(Systemd.WatchAsync($"{Name}-alias"));
        await byAlias.NextAsync();
        await Systemd.StartAsync($"{Name}-alias").Guarded();
        await CrashAsync();
        Assert.Equal($"{Name}.service", (await byAlias.NextAsync(status => status.ActiveState == UnitActiveState.Failed)).Name);
    }

    [Fact]
    public async Task ATransientUnitThatIsRunningWhenItIsFirstAnnouncedIsSeen()
    {
        var states = Read(Systemd.WatchAsync(Name));
        await states.NextAsync();

        var service = new TransientService("/bin/sleep", "infinity")
        {
            Name = Name,
            Description = "Passing",
            Type = ServiceType.Simple,
        };
        await new SystemdManager(await ConnectAsync()).StartTransientAsync(service).Guarded();

        UnitStatus running = await states.NextAsync(status =>
            status is { ActiveState: UnitActiveState.Active, LoadState: UnitLoadState.Loaded }
        );
        Assert.Equal("Passing", running.Description);
    }
}
