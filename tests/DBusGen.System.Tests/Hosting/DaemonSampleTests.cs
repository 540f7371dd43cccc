using System.Text.RegularExpressions;

namespace DBusGen.SystemTests.Hosting;

[DBusInterface("org.example.Counter1", Generate = DBusGenerate.Proxy)]
internal interface ICounter
{
    ulong Value { get; }

    Task<ulong> IncrementAsync();
}

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed partial class DaemonSampleTests : MachineTest
{
    private const string Name = "org.example.Counter1";
    private const string Send = $"dbus-send --system --print-reply=literal --dest={Name} /org/example/Counter1 {Name}";

    private static readonly Lazy<Task<string>> Installation = new(InstallAsync);

    private CounterProxy Counter => new(Bus, Name, "/org/example/Counter1");

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Installation.Value;
    }

    [Fact]
    public async Task TheStepsOfTheReadmeEndInACallThatStartsTheDaemon()
    {
        Assert.EndsWith("t 1", await Installation.Value);
        Assert.Equal("active", await ShellAsync("systemctl is-active dbus-broker"));
    }

    [Fact]
    public async Task PolkitLetsAnyoneCountButOnlyTheGroupReset()
    {
        await ShellAsync("usermod --append --groups counter-admin insider");

        Assert.Contains("uint64", await RunAsAsync("outsider", $"{Send}.Increment"));
        Assert.Contains(DBusErrors.InteractiveAuthorizationRequired, await RunAsAsync("outsider", $"{Send}.Reset"));
        Assert.NotEqual(0UL, await Counter.Properties.Value.GetAsync());

        Assert.Equal("", await RunAsAsync("insider", $"{Send}.Reset"));
        Assert.Equal(0UL, await Counter.Properties.Value.GetAsync());
    }

    [Theory]
    [InlineData("Type=dbus\nNotifyAccess=main")]
    [InlineData("Type=dbus\nNotifyAccess=none")]
    [InlineData("Type=notify")]
    public async Task NoCallIsLostAcrossManyExits(string settings)
    {
        const int Exits = 15;
        const int IdleMilliseconds = 40;
        await ShellAsync("systemctl stop counterd; mkdir -p /etc/systemd/system/counterd.service.d");
        await File.WriteAllTextAsync(
            "/etc/systemd/system/counterd.service.d/restless.conf",
            $"[Unit]\nStartLimitIntervalSec=0\n[Service]\nEnvironment=IdleSeconds={IdleMilliseconds / 1000.0}\n{settings}\n"
        );
        await ShellAsync("systemctl daemon-reload");
        var states = Read(new SystemdManager(Bus).WatchAsync("counterd"));
        int exits = 0;
        using DBusSubscription watch = await new DBusDaemonProxy(Bus).Signals.NameOwnerChanged.SubscribeAsync(change =>
            Interlocked.Add(ref exits, change is (Name, _, "") ? 1 : 0)
        );

        // The pauses lie around the idle time, so that calls come just before, during and just after an exit.
        ulong count = await Counter.IncrementAsync();
        for (int pause = 0; Volatile.Read(ref exits) < Exits; pause++)
        {
            await Task.Delay(IdleMilliseconds - 10 + (pause * 7 % 45));
            ulong[] answers = await Task.WhenAll(Counter.IncrementAsync(), Counter.IncrementAsync(), Counter.IncrementAsync());
            Assert.Equal([count + 1, count + 2, count + 3], answers);
            count += 3;
        }

        await Eventually.HoldsAsync(async () =>
            await ShellAsync("systemctl show --value -p ActiveState counterd") == "inactive" ? null : "It runs on."
        );
        while (states.Count > 0)
        {
            Assert.NotEqual(UnitActiveState.Failed, (await states.NextAsync()).ActiveState);
        }
    }

    /// <summary>Runs the README's commands. The daemon was published beforehand, and this is root already.</summary>
    private static async Task<string> InstallAsync()
    {
        string commands = ShellBlock().Match(await File.ReadAllTextAsync("samples/README.md")).Groups[1].Value;
        return await ShellAsync("dotnet() { :; }; sudo() { \"$@\"; }\n" + commands);
    }

    [GeneratedRegex("## Installing the daemon.*?```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();
}
