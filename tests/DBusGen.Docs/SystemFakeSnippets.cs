using DBusGen.Fakes;
using DBusGen.Polkit;
using DBusGen.Systemd;

namespace DBusGen.Docs.SystemFakes;

// begin-snippet: systemd-fake-class
public sealed class Deployer(DBusConnection bus)
{
    /// <summary>Restarts the site, and falls back to a notice if it does not come up.</summary>
    public async Task<string> DeployAsync()
    {
        var systemd = new SystemdManager(bus);
        try
        {
            await systemd.RestartAsync("site");
            return "deployed";
        }
        catch (JobFailedException error)
        {
            await systemd.StartAsync("maintenance-page");
            return $"the site exited with {error.ExitStatus}";
        }
    }
}

// end-snippet

// begin-snippet: polkit-fake-class
[DBusInterface("org.example.Disks")]
public interface IDisks
{
    Task FormatAsync(string device, DBusCallContext context = default);
}

public sealed class Disks : IDisks
{
    public List<string> Formatted { get; } = [];

    public async Task FormatAsync(string device, DBusCallContext context)
    {
        await context.RequirePolkitAsync("org.example.disks.format", new Dictionary<string, string> { ["device"] = device });
        Formatted.Add(device);
    }
}

// end-snippet

public sealed class SystemFakeSnippets
{
    // begin-snippet: systemd-fake-test
    [Fact]
    public async Task ASiteThatDoesNotStartIsReplacedByTheNotice()
    {
        await using var bus = new InMemoryBus();
        await using var systemd = await FakeSystemd.StartAsync(bus.Address);
        systemd.AddUnit("site", UnitActiveState.Active);
        FakeUnit notice = systemd.AddUnit("maintenance-page");
        systemd.FailNextJob("site", exitStatus: 78);

        string report = await new Deployer(await bus.ConnectAsync()).DeployAsync();

        Assert.Equal("the site exited with 78", report);
        Assert.Equal(UnitActiveState.Active, notice.Status.ActiveState);
    }

    // end-snippet

    // begin-snippet: polkit-fake-test
    [Fact]
    public async Task NothingIsFormattedIfThePromptIsDismissed()
    {
        await using var bus = new InMemoryBus();
        await using var polkit = await FakePolkit.StartAsync(bus.Address);
        polkit.Challenge("org.example.disks.format");
        var disks = new Disks();
        var service = await bus.ConnectAsync();
        service.Export("/disks", new DisksStub(disks));

        var client = new DisksProxy(await bus.ConnectAsync(), service.UniqueName, "/disks");
        Task format = client.FormatAsync("sda", new() { Flags = DBusMessageFlags.AllowInteractiveAuthorization });
        FakePolkitCheck prompt = await polkit.NextPromptAsync();
        prompt.Answer(PolkitResult.Dismissed);

        Assert.Equal(DBusErrors.AccessDenied, (await Assert.ThrowsAsync<DBusException>(() => format)).ErrorName);
        Assert.Equal("sda", prompt.Details["device"]);
        Assert.Empty(disks.Formatted);
    }

    // end-snippet
}
