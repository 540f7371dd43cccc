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

        await Expect.ErrorAsync(
            "org.freedesktop.DBus.Error.Spawn.ChildExited",
            MirrorClient.ProxyOn(await bus.ConnectAsync()).ShoutAsync("anyone")
        );
    }

    private static async Task<PrivateBus> StartAsync(TempFolder services, string[] command)
    {
        await File.WriteAllTextAsync(
            services[$"{Mirror.Name}.service"],
            $"[D-BUS Service]\nName={Mirror.Name}\nExec=/usr/bin/env '{string.Join("' '", command)}'\n"
        );
        return await PrivateBus.StartAsync(new() { ServiceDirectory = services.Path });
    }
}
