using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class ReconnectTests
{
    private static readonly DBusConnectionOptions Reconnecting = new()
    {
        Reconnect = new() { InitialDelay = TimeSpan.FromMilliseconds(5), MaxDelay = TimeSpan.FromMilliseconds(40) },
    };

    [Fact]
    public async Task ExportsNamesSubscriptionsAndCachesComeBackAfterEachRestart()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(Reconnecting, Reconnecting);
        rig.Service.ExportObjectManager("/");
        Inbox<DBusConnectionState> service = StatesOf(rig.Service);
        Inbox<DBusConnectionState> client = StatesOf(rig.Client);
        await using DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        var (changes, added) = (new Inbox<string?>(), new Inbox<PlayerProxy>());
        view.Watch<PlayerProxy>(added.Add);
        await added.NextAsync();
        await rig.Proxy.CachePropertiesAsync();
        rig.Proxy.PropertyChanged += (_, change) => changes.Add(change.PropertyName);

        for (int round = 1; round <= 3; round++)
        {
            rig.Bus.Kill();
            Assert.Equal(
                [DBusConnectionState.Reconnecting, DBusConnectionState.Reconnecting],
                [await service.NextAsync(), await client.NextAsync()]
            );
            rig.Player.Volume = round / 10.0;
            await rig.Bus.RestartAsync();

            Assert.Equal(
                [DBusConnectionState.Connected, DBusConnectionState.Connected],
                [await service.NextAsync(), await client.NextAsync()]
            );
            await changes.NextAsync(name => name == "Volume");
            Assert.Equal((round / 10.0, round / 10.0), (rig.Proxy.Volume, (await added.NextAsync()).Volume));
            Assert.Equal(round, await rig.Proxy.SeekAsync(1));
            Assert.Equal(round, await seeks.ReadAsync().Guarded());
        }
    }

    [Fact]
    public async Task ACallIsNeverRepeated()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(Reconnecting, Reconnecting);
        Inbox<DBusConnectionState> service = StatesOf(rig.Service);
        Inbox<DBusConnectionState> client = StatesOf(rig.Client);
        var runs = new Inbox<string>();
        var answer = new TaskCompletionSource<string>();
        rig.Player.OnRun = (argument, context) =>
        {
            runs.Add($"{argument} {context.CancellationToken.IsCancellationRequested}");
            return argument == "cut off" ? answer.Task : Task.FromResult(argument);
        };
        Task cutOff = rig.Proxy.RunAsync("cut off");
        await runs.NextAsync();

        rig.Bus.Kill();
        await Expect.ErrorAsync(DBusErrors.Disconnected, cutOff);
        await Expect.ErrorAsync(DBusErrors.Disconnected, rig.Proxy.RunAsync("meanwhile"));
        await rig.Bus.RestartAsync();
        await Task.WhenAll(service.TakeAsync(2), client.TakeAsync(2));
        answer.SetResult("belongs to the old bus");

        Assert.Equal("after", await rig.Proxy.RunAsync("after"));
        Assert.Equal("after False", await runs.NextAsync());
    }

    [Fact]
    public async Task ASignalRaisedWhileDisconnectedIsReportedNotThrown()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(Reconnecting);
        var lost = new Inbox<string>();
        rig.Service.NameLost += (_, name) => lost.Add(name);
        rig.Bus.Kill();
        Assert.Equal(Player.Name, await lost.NextAsync());

        rig.Player.RaiseStopped();

        Assert.Contains("Stopped was not sent", (await rig.ServiceErrors.NextAsync()).Description);
        Assert.Equal(DBusConnectionState.Reconnecting, rig.Service.State);
        Assert.NotNull(rig.Service.LastFailure);
        await rig.Service.DisposeAsync();
        Assert.Equal(DBusConnectionState.Closed, rig.Service.State);
    }

    [Fact]
    public async Task AReleasedNameAndAUniqueNamesSubscriptionStayGone()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(client: Reconnecting);
        Inbox<DBusConnectionState> states = StatesOf(rig.Client);
        await rig.Client.RequestNameAsync("org.example.Kept");
        await Task.WhenAll(
            Enumerable
                .Range(0, 20)
                .SelectMany(i =>
                    (Task[])[rig.Client.RequestNameAsync($"org.example.Gone{i}"), rig.Client.ReleaseNameAsync($"org.example.Gone{i}")]
                )
        );
        DBusSubscription<long> seeks = await new PlayerProxy(
            rig.Client,
            rig.Service.UniqueName,
            Player.Path
        ).Signals.Seeked.SubscribeAsync();

        await rig.Bus.RestartAsync();
        await states.TakeAsync(2);

        Assert.Equal(
            ["org.example.Kept"],
            (await new DBusDaemonProxy(rig.Client).ListNamesAsync()).Where(name => name.StartsWith("org.example", StringComparison.Ordinal))
        );
        Assert.Contains("bus was restarted", (await Expect.ErrorAsync(DBusErrors.Disconnected, seeks.Completion)).Message);
    }

    [Fact]
    public async Task RestoringManyNamesDoesNotDeadlockWithTheirAcquisition()
    {
        await using SuiteBus bus = await SuiteBus.StartAsync(systemLimits: false);

        // Not the bus's own, since after a failure its disposal would join the deadlock.
        DBusConnection connection = await DBusConnection.ConnectAsync(bus.Address, Reconnecting);
        Inbox<DBusConnectionState> states = StatesOf(connection);
        await connection.WatchNameAsync("org.example.Other", _ => { });
        await Task.WhenAll(Enumerable.Range(0, 3000).Select(i => connection.RequestNameAsync($"org.example.N{i}")));

        await bus.RestartAsync();
        await states.TakeAsync(2);

        Assert.Equal(3002, (await new DBusDaemonProxy(connection).ListNamesAsync()).Length);
        await connection.DisposeAsync();
    }

    [Fact]
    public async Task APeerToPeerClientReconnectsAndReloadsItsCache()
    {
        var player = new Player();
        using var server = DBusServer.Listen(
            $"unix:abstract=dbusgen-test-{Guid.NewGuid():N}",
            new() { Connection = new() { Setup = peer => peer.Export(Player.Path, new PlayerStub(player)) } }
        );
        await using DBusConnection client = await DBusConnection.ConnectAsync(server.Address, Reconnecting with { PeerToPeer = true });
        Inbox<DBusConnectionState> states = StatesOf(client);
        DBusConnection first = await server.AcceptAsync();
        var proxy = new PlayerProxy(client, null, Player.Path);
        await proxy.CachePropertiesAsync();

        await first.DisposeAsync();
        player.Title = "second";
        await using DBusConnection second = await server.AcceptAsync().Guarded();
        await states.TakeAsync(2);

        player.OnReadTitle = () => throw new InvalidOperationException("The cache should have answered.");
        Assert.Equal("second", proxy.Title);
    }

    [Fact]
    public void OnlyAnAddressCanBeReconnectedTo() =>
        Assert.Contains("from an address", Assert.Throws<InvalidOperationException>(() => DBusConnection.CreatePair(Reconnecting)).Message);

    private static Inbox<DBusConnectionState> StatesOf(DBusConnection connection)
    {
        var states = new Inbox<DBusConnectionState>();
        connection.StateChanged += (_, state) => states.Add(state);
        return states;
    }
}
