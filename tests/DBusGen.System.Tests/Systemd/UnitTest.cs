namespace DBusGen.SystemTests.Systemd;

/// <summary>A test with a unit name of its own.</summary>
public abstract class UnitTest : MachineTest
{
    protected string Name { get; } = $"test-{Guid.NewGuid():N}";

    protected SystemdManager Systemd => new(Bus);

    protected async Task InstallAsync(string text, string? name = null)
    {
        // A unit that is not in memory is read from its file when it is first asked for.
        await File.WriteAllTextAsync($"/etc/systemd/system/{name ?? Name}.service", text + "\n");
    }

    protected Task<string> ShowAsync(string property, string? unit = null) =>
        ShellAsync($"systemctl show --value --property={property} {unit ?? Name}");

    /// <summary>Gives a command that waits until <see cref="OpenGateAsync"/> is called.</summary>
    protected async Task<string> CreateGateAsync()
    {
        await ShellAsync($"mkfifo /run/{Name}");
        return $"/bin/cat /run/{Name}";
    }

    protected Task OpenGateAsync() => ShellAsync($"echo >/run/{Name}");

    protected Task WaitForAsync(UnitActiveState state) =>
        Systemd.WatchAsync(Name).FirstAsync(status => status.ActiveState == state).Guarded();
}
