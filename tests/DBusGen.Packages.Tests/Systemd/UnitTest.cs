namespace DBusGen.SystemTests.Systemd;

/// <summary>A test with a unit name of its own. It drives the fake, as its namesake in DBusGen.System.Tests does the real systemd.</summary>
public abstract class UnitTest : MemoryTest
{
    private FakeUnit _installed = null!;

    protected string Name { get; } = $"test-{Guid.NewGuid():N}";

    protected SystemdManager Systemd => new(Bus);

    protected DateTimeOffset Now => Clock.GetUtcNow();

    protected FakeSystemd Fake { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        Fake = OwnAsync(await FakeSystemd.StartAsync(Memory.Address, FakeOptions));
        Fake.AddUnit("basic.target", UnitActiveState.Active);
        await base.InitializeAsync();
    }

    protected void ForetellExit(int status) => Fake.FailNextJob(Name, exitStatus: status);

    protected void ForetellTimeout() => Fake.FailNextStart(Name, "timeout");

    protected async Task LetJobTimeOutAsync() => (await Fake.NextHeldJobAsync().Guarded()).Fail(JobResult.TimedOut);

    protected Task RestartManagerAsync() => Fake.RestartAsync();

    protected Task InstallAsync(UnitKind kind, string? name = null, string? description = null)
    {
        _installed = Fake.AddUnit(name ?? Name, description: description);
        switch (kind)
        {
            case UnitKind.OneShot:
                _installed.IsOneShot = true;
                _installed.HasInstallSection = false;
                break;
            case UnitKind.Failing:
                Fake.FailNextJob(_installed.Name);
                break;
            case UnitKind.NeedsAFailingUnit:
                Fake.FailNextJob(_installed.Name, JobResult.DependencyFailed);
                break;
            case UnitKind.Gated or UnitKind.GatedWithJobTimeout:
                Fake.HoldNextJob(_installed.Name);
                break;
        }

        return Task.CompletedTask;
    }

    protected Task AddAliasAsync(string alias) => Task.Run(() => _installed.AddAlias(alias));

    protected Task<string> GetActiveStateAsync() => Task.FromResult($"{_installed.Status.ActiveState}".ToLowerInvariant());

    protected Task<bool> IsEnabledAsync() => Task.FromResult(_installed.IsEnabled);

    protected async Task OpenGateAsync() => (await Fake.NextHeldJobAsync().Guarded()).Complete();

    protected Task CrashAsync() => Task.Run(() => _installed.Kill(9));

    protected Task WaitForAsync(UnitActiveState state) =>
        Systemd.WatchAsync(Name).FirstAsync(status => status.ActiveState == state).Guarded();
}
