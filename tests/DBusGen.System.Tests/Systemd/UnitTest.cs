namespace DBusGen.SystemTests.Systemd;

/// <summary>A test with a unit name of its own. It drives the real systemd, as its namesake in DBusGen.Packages.Tests does the fake.</summary>
public abstract class UnitTest : MachineTest
{
    protected static DateTimeOffset Now => DateTimeOffset.UtcNow;

    protected string Name { get; } = $"test-{Guid.NewGuid():N}";

    protected SystemdManager Systemd => new(Bus);

    // These tell the fake what a program or systemd's own timer does here by itself.
    protected static void ForetellExit(int status) => _ = status;

    protected static void ForetellTimeout() { }

    protected static Task LetJobTimeOutAsync() => Task.CompletedTask;

    protected static Task RestartManagerAsync() => ShellAsync("systemctl daemon-reexec");

    protected async Task InstallAsync(UnitKind kind, string? name = null, string description = "")
    {
        const string Daemon = "[Install]\nWantedBy=multi-user.target\n[Service]\nType=exec\nExecStart=/bin/sleep infinity";
        const string OneShot = "[Service]\nType=oneshot";
        string gated = $"{OneShot}\nRemainAfterExit=yes\nExecStart=/bin/cat /run/{Name}";
        if (kind is UnitKind.Gated or UnitKind.GatedWithJobTimeout)
        {
            await ShellAsync($"mkfifo /run/{Name}");
        }

        if (kind == UnitKind.NeedsAFailingUnit)
        {
            await InstallAsync(UnitKind.Failing, $"{Name}-needed");
        }

        string text = kind switch
        {
            UnitKind.Daemon => $"{Daemon}\nExecReload=/bin/true",
            UnitKind.DaemonThatCannotReload => $"{Daemon}\nExecReload=/bin/false",
            UnitKind.OneShot => $"{OneShot}\nExecStart=/bin/true",
            UnitKind.Failing => $"{OneShot}\nExecStart=/bin/false",
            UnitKind.NeedsAFailingUnit => $"Requires={Name}-needed.service\nAfter={Name}-needed.service\n{Daemon}",
            UnitKind.Gated => gated,
            UnitKind.GatedWithJobTimeout => $"JobRunningTimeoutSec=1\n{gated}",
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        await WriteFileAsync($"[Unit]\nDescription={description}\n{text}", name);
    }

    /// <summary>A unit that is not in memory is read from its file when it is first asked for.</summary>
    protected Task WriteFileAsync(string text, string? name = null) =>
        File.WriteAllTextAsync($"/etc/systemd/system/{name ?? Name}.service", text + "\n");

    protected Task AddAliasAsync(string alias) => ShellAsync($"ln -s {Name}.service /etc/systemd/system/{alias}.service");

    protected Task<string> ShowAsync(string property, string? unit = null) =>
        ShellAsync($"systemctl show --value --property={property} {unit ?? Name}");

    protected Task<string> GetActiveStateAsync() => ShowAsync("ActiveState");

    protected async Task<bool> IsEnabledAsync() => await ShowAsync("WantedBy") == "multi-user.target";

    protected Task OpenGateAsync() => ShellAsync($"echo >/run/{Name}");

    protected Task CrashAsync() => Systemd.Proxy.KillUnitAsync($"{Name}.service", "main", 9);

    protected Task WaitForAsync(UnitActiveState state) =>
        Systemd.WatchAsync(Name).FirstAsync(status => status.ActiveState == state).Guarded();
}
