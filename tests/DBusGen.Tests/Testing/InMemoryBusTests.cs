using DBusGen.Tests.Support;

namespace DBusGen.Tests.Testing;

/// <summary>What the bus in memory has beyond a real one's behaviour, which the interop tests compare.</summary>
public sealed class InMemoryBusTests
{
    private const string OnDemand = "org.example.OnDemand";

    private static readonly DBusCredentials Guest = new()
    {
        UserId = 4321,
        ProcessId = 77,
        GroupIds = [20, 4321],
        SecurityLabel = "snap.guest",
    };

    [Fact]
    public async Task AServiceSeesTheCredentialsThatTheTestChoseAlsoAfterARestart()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        DBusConnection guest = await rig.Bus.ConnectWithCredentialsAsync(Guest, new() { Reconnect = new() });
        var states = new Inbox<DBusConnectionState>();
        guest.StateChanged += (_, state) => states.Add(state);
        rig.Player.OnRun = async (_, call) => Describe(await call.GetCredentialsAsync());
        var proxy = new PlayerProxy(guest, Player.Name, Player.Path);

        Assert.Equal(Describe(Guest), await proxy.RunAsync(""));
        Assert.Equal(Environment.ProcessId, (await rig.Service.GetCredentialsAsync(rig.Client.UniqueName!)).ProcessId);

        await rig.Bus.RestartAsync();
        await rig.ServeAsync(Player.Name, rig.Player);
        await states.NextAsync();
        rig.Clock.Advance(TimeSpan.FromMilliseconds(100));
        Assert.Equal(DBusConnectionState.Connected, await states.NextAsync());
        Assert.Equal(Describe(Guest), await proxy.RunAsync(""));

        static string Describe(DBusCredentials who) =>
            $"{who.UserId} {who.ProcessId} {string.Join(',', who.GroupIds!)} {who.SecurityLabel}";
    }

    [Fact]
    public async Task AnotherUserMayNotMonitorAndAnUnknownOneHasNoId()
    {
        await using var bus = new InMemoryBus();
        DBusConnection unknown = await bus.ConnectWithCredentialsAsync(new());

        await Expect.ErrorAsync(DBusErrors.AccessDenied, (await bus.ConnectWithCredentialsAsync(Guest)).BecomeMonitorAsync());
        Assert.Null((await unknown.GetCredentialsAsync(unknown.UniqueName!)).UserId);
        await Expect.ErrorAsync(
            DBusErrors.UnixProcessIdUnknown,
            new DBusDaemonProxy(unknown).GetConnectionUnixProcessIdAsync(unknown.UniqueName!)
        );
    }

    [Fact]
    public async Task CallsStartAServiceOnceAndAgainAfterItHasLeft()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        var started = new Inbox<DBusConnection>();
        rig.Bus.AddActivatableService(OnDemand, async _ => started.Add(await rig.ServeAsync(OnDemand, new Player())));
        var proxy = new PlayerProxy(rig.Client, OnDemand, Player.Path);

        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, proxy.RunAsync("", new() { Flags = DBusMessageFlags.NoAutoStart }));
        Assert.Contains(OnDemand, await new DBusDaemonProxy(rig.Client).ListActivatableNamesAsync());
        long[] positions = await Task.WhenAll(proxy.SeekAsync(1), proxy.SeekAsync(1), proxy.SeekAsync(1)).Guarded();
        Assert.Equal([1, 2, 3], positions);
        Assert.False(await rig.Client.StartServiceAsync(OnDemand));

        await (await started.NextAsync()).DisposeAsync();
        Assert.True(await rig.Client.StartServiceAsync(OnDemand).Guarded());
        Assert.Equal(1, await proxy.SeekAsync(1));
        await started.NextAsync();
        Assert.Equal(0, started.Count);
    }

    [Fact]
    public async Task AServiceThatThrowsFailsItsCallsWithTheCause()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Bus.AddActivatableService(OnDemand, _ => throw new IOException("The disk is full."));

        DBusException error = await Expect.ErrorAsync(DBusErrors.SpawnChildExited, new PlayerProxy(rig.Client, OnDemand, "/").SeekAsync(1));

        Assert.Contains("The disk is full.", error.Message);
    }

    [Fact]
    public async Task TheBusGivesUpOnAServiceThatNeverTakesItsName()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { CallTimeout = Timeout.InfiniteTimeSpan });
        TaskCompletionSource givenUp = Expect.Gate();
        rig.Bus.AddActivatableService(OnDemand, token => Task.FromResult(token.Register(givenUp.SetResult)));
        Task call = new PlayerProxy(rig.Client, OnDemand, "/").SeekAsync(1);

        rig.Clock.Advance(TimeSpan.FromSeconds(25));

        await Expect.ErrorAsync(DBusErrors.TimedOut, call);
        await givenUp.Task.Guarded();
    }

    [Theory]
    [InlineData(":1.5")]
    [InlineData("nodot")]
    [InlineData("org.freedesktop.DBus")]
    [InlineData(OnDemand)]
    public void ANameThatCannotBeStartedIsRefused(string name)
    {
        using var bus = new InMemoryBus();
        bus.AddActivatableService(OnDemand, _ => Task.CompletedTask);

        Assert.Contains(name, Assert.Throws<ArgumentException>(() => bus.AddActivatableService(name, _ => Task.CompletedTask)).Message);
    }

    [Fact]
    public async Task ABusThatIsGoneSaysWhy()
    {
        var bus = new InMemoryBus();
        DBusConnection own = await bus.ConnectAsync();
        await using DBusConnection byAddress = await DBusConnection.ConnectAsync(bus.Address);

        bus.Kill();
        Assert.Equal(DBusErrors.Disconnected, (await byAddress.Closed.Guarded())?.ErrorName);
        Assert.Contains("killed", (await Expect.ErrorAsync(DBusErrors.NoServer, bus.ConnectAsync())).Message);

        await bus.DisposeAsync();
        Assert.Equal(DBusConnectionState.Closed, own.State);
        Assert.Contains("disposed", (await Expect.ErrorAsync(DBusErrors.NoServer, DBusConnection.ConnectAsync(bus.Address))).Message);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => bus.ConnectAsync());
    }

    [Fact]
    public async Task AConnectionGetsTheBussClockUnlessItNamesOne()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { RunInline = true });

        Assert.Same(rig.Clock, rig.Client.TimeProvider);
        Assert.Same(TimeProvider.System, (await rig.Bus.ConnectAsync(new() { TimeProvider = TimeProvider.System })).TimeProvider);
    }

    [Fact]
    public async Task AReaderThatIsFarBehindLosesBroadcastsAndRefusesCalls()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        await using DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        DBusMessage bulk = DBusMessage.CreateSignal("/", "a.b", "Bulk", new byte[16 << 20]) with { Destination = rig.Client.UniqueName };
        using (rig.Bus.Hold(recipient: rig.Client))
        {
            // Each has its own sender, since the bus stops reading from one that has as much waiting.
            for (int i = 0; i < 8; i++)
            {
                (await rig.Bus.ConnectAsync()).Send(bulk);
            }

            rig.Player.RaiseSeeked(1);
            await Expect.ErrorAsync(DBusErrors.LimitsExceeded, new PlayerProxy(rig.Service, rig.Client.UniqueName, "/").SeekAsync(1));
        }

        await Eventually.HoldsAsync(async () =>
            await BusStatistics.ReadAsync(rig.Service, rig.Client, "OutgoingBytes") > 0 ? "It is behind." : null
        );
        rig.Player.RaiseSeeked(2);
        Assert.Equal(2, await seeks.ReadAsync().Guarded());
    }
}
