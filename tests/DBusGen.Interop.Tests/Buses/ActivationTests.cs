namespace DBusGen.Interop.Tests.Buses;

public sealed class ActivationTests
{
    [Fact]
    public async Task ACallStartsOurServiceUnlessItForbidsThat()
    {
        using var services = new TempFolder();
        await using PrivateBus bus = await StartAsync(services, OwnProgram.Command("starter", "serve"));
        MirrorProxy mirror = MirrorClient.ProxyOn(await bus.ConnectAsync());

        await Expect.ErrorAsync(
            DBusErrors.NameHasNoOwner,
            mirror.ExchangeAsync(Sample.Agreed, new() { Flags = DBusMessageFlags.NoAutoStart })
        );

        // The subscription is older than the service, and must find its owner.
        using DBusSubscription<(string, uint)> shouts = await mirror.Signals.Shouted.SubscribeAsync();
        await mirror.ShoutAsync("up");
        Assert.Equal(("UP", 2u), await shouts.ReadAsync().Guarded());
    }

    [Fact]
    public async Task StartServiceSaysWhetherItStartedAnything()
    {
        using var services = new TempFolder();
        await using PrivateBus bus = await StartAsync(services, OwnProgram.Command("starter", "serve"));
        DBusConnection connection = await bus.ConnectAsync();

        Assert.Contains(Mirror.Name, await new DBusDaemonProxy(connection).ListActivatableNamesAsync());
        Assert.True(await connection.StartServiceAsync(Mirror.Name));
        Assert.False(await connection.StartServiceAsync(Mirror.Name));
        await Expect.ErrorAsync(DBusErrors.ServiceUnknown, connection.StartServiceAsync("org.example.Missing"));
    }

    [Fact]
    public async Task AServiceThatFailsToStartGivesTheDaemonsError()
    {
        using var services = new TempFolder();
        await using PrivateBus bus = await StartAsync(services, ["/bin/false"]);

        await Expect.ErrorAsync(DBusErrors.SpawnChildExited, MirrorClient.ProxyOn(await bus.ConnectAsync()).ShoutAsync("anyone"));
    }

    [Fact]
    public async Task MoreCallsThanMayBePendingCanWaitForTheServiceToStart()
    {
        using var services = new TempFolder();
        await using PrivateBus bus = await StartAsync(services, OwnProgram.Command("starter", "serve"));
        MirrorProxy mirror = MirrorClient.ProxyOn(await bus.ConnectAsync());

        byte[][] replies = await Task.WhenAll(Enumerable.Range(0, 500).Select(_ => mirror.ReverseAsync([1, 2]))).Guarded();

        Assert.All(replies, reply => Assert.Equal([2, 1], reply));
    }

    // The variables that systemd gives a service, which is all that one gets under dbus-broker.
    [Theory]
    [InlineData("INVOCATION_ID=1 SYSTEMD_EXEC_PID=$$", "system")]
    [InlineData("INVOCATION_ID=1 SYSTEMD_EXEC_PID=$$ MANAGERPID=700", "session")]
    [InlineData("INVOCATION_ID=1 MANAGERPID=$PPID", "session")]
    [InlineData("INVOCATION_ID=1 SYSTEMD_EXEC_PID=$$ DBUS_STARTER_BUS_TYPE=session", "session")]
    [InlineData("INVOCATION_ID=1 SYSTEMD_EXEC_PID=$PPID MANAGERPID=700", null)]
    [InlineData("", null)]
    public async Task TheStarterBusIsThatOfTheManagerThatStartedThisVeryProcess(string variables, string? expected)
    {
        await using PrivateBus session = await PrivateBus.StartAsync();
        await using PrivateBus system = await PrivateBus.StartAsync();
        using ChildProgram service = ChildProgram.Start(
            session.Address,
            "sh",
            ["-c", $"exec env {variables} \"$@\"", "sh", .. OwnProgram.Command("starter", "report")],
            new Dictionary<string, string?>
            {
                ["DBUS_SYSTEM_BUS_ADDRESS"] = system.Address,
                ["INVOCATION_ID"] = null,
                ["SYSTEMD_EXEC_PID"] = null,
                ["MANAGERPID"] = null,
            }
        );

        (_, string output) = await service.FinishAsync();

        if (expected is null)
        {
            Assert.Contains("ConnectSystemAsync", service.Errors);
        }
        else
        {
            Assert.StartsWith(DBusAddress.Parse((expected == "system" ? system : session).Address).Parameters["guid"], output);
        }
    }

    private static async Task<PrivateBus> StartAsync(TempFolder services, string[] command)
    {
        await File.WriteAllTextAsync(
            services[$"{Mirror.Name}.service"],
            $"[D-BUS Service]\nName={Mirror.Name}\nExec=/usr/bin/env '{string.Join("' '", command)}'\n"
        );
        return await PrivateBus.StartAsync(new() { ServiceDirectory = services.Path, SystemBusLimits = true });
    }
}
