using System.IO.Pipelines;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Testing;

/// <summary>Each wait is set to last days, so only the test's clock can end it.</summary>
public sealed class ClockTests
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(1);

    [Fact]
    public async Task EachCallTimesOutAtItsOwnMillisecond()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { CallTimeout = Day });
        using MessageTap held = rig.Bus.Hold(message => message.Member == "Run");
        Task first = rig.Proxy.RunAsync("first");
        Task second = rig.Proxy.RunAsync("second", new() { Timeout = Day + Tick });
        Task<string> third = rig.Proxy.RunAsync("third", new() { Timeout = Day + Tick + Tick });

        rig.Clock.Advance(Day);
        rig.Clock.Advance(Tick);
        held.Release();

        Assert.IsType<TimeoutException>((await Expect.ErrorAsync(DBusErrors.NoReply, first)).InnerException);
        await Expect.ErrorAsync(DBusErrors.NoReply, second);
        Assert.Equal("third", await third.Guarded());
    }

    [Fact]
    public async Task ABlockingCallTimesOutOnlyByTheClock()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { CallTimeout = Tick });
        using MessageTap held = rig.Bus.Hold(message => message.Member == "Echo");
        Task<string> answered = ScriptedPeer.OnOwnThread(() => rig.Proxy.Echo("in time"));
        await held.NextAsync().Guarded();

        // Real time has to pass here, to show that it does not count.
        await Task.Delay(50);
        held.Release();
        Assert.Equal("in time", await answered.Guarded());

        Task late = ScriptedPeer.OnOwnThread(() => rig.Proxy.Echo("late"));
        await held.NextAsync().Guarded();
        rig.Clock.Advance(Tick);
        await Expect.ErrorAsync(DBusErrors.NoReply, late);
    }

    [Fact]
    public async Task ConnectingAndAcceptingTimeOut()
    {
        var clock = new FakeTimeProvider();
        var options = new DBusConnectionOptions { TimeProvider = clock, ConnectTimeout = Day };
        Task connecting = DBusConnection.ConnectAsync(new DuplexPipe(new Pipe().Reader, new Pipe().Writer), options);
        Task accepting = DBusServer.AcceptAsync(
            new DuplexPipe(new Pipe().Reader, new Pipe().Writer),
            new() { AuthTimeout = Day, Connection = options }
        );

        clock.Advance(Day);

        await Expect.ErrorAsync(DBusErrors.NoReply, connecting);
        await Expect.ErrorAsync(DBusErrors.NoReply, accepting);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ASenderGivesUpOnAPeerThatReadsNothing(bool blocks)
    {
        var clock = new FakeTimeProvider();
        using ScriptedPeer peer = await ScriptedPeer.StartAsync(new() { TimeProvider = clock, SendTimeout = Day });
        DBusMessage bulk = DBusMessage.CreateSignal("/", "a.b", "Bulk", new byte[16 << 20]);
        peer.Connection.Send(bulk);

        Task sending = blocks ? ScriptedPeer.OnOwnThread(() => peer.Connection.Send(bulk)) : peer.Connection.SendAsync(bulk).AsTask();
        await clock.TurnUntilAsync(sending, Day);

        Assert.Contains("read nothing", (await Expect.ErrorAsync(DBusErrors.Disconnected, sending)).Message);
    }

    [Fact]
    public async Task ReconnectingWaitsForTheClock()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(
            new()
            {
                Reconnect = new() { InitialDelay = Day, MaxDelay = 4 * Day },
            }
        );
        var states = new Inbox<DBusConnectionState>();
        rig.Client.StateChanged += (_, state) => states.Add(state);

        await rig.Bus.RestartAsync();
        Assert.Equal(DBusConnectionState.Reconnecting, await states.NextAsync());
        rig.Clock.Advance(Day);

        Assert.Equal(DBusConnectionState.Connected, await states.NextAsync());
    }

    [Fact]
    public async Task AReloadIsTriedAgainByTheClock()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync();
        using MessageTap failures = rig.Bus.Record(message => message.ErrorName == DBusErrors.UnknownObject);
        DBusConnection successor = await rig.Bus.ConnectAsync();
        await successor.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting);

        // Ten failures take well over a minute.
        TimeSpan taken = await rig.Clock.TurnUntilAsync(TakeAsync(11), TimeSpan.FromSeconds(10));
        successor.Export(Player.Path, new PlayerStub(new Player { Title = "second" }));
        Task<string> title = titles.ReadAsync().AsTask();
        await rig.Clock.TurnUntilAsync(title, TimeSpan.FromSeconds(10));

        Assert.True(taken > TimeSpan.FromMinutes(1), $"{taken}");
        Assert.Equal("second", await title);

        Task TakeAsync(int count) => Task.WhenAll(Enumerable.Range(0, count).Select(_ => failures.NextAsync()));
    }

    [Fact]
    public async Task IdleTimeIsTheClocks()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();

        rig.Clock.Advance(Day);

        Assert.Equal(Day, rig.Service.IdleTime);
    }

    [Fact]
    public async Task AClockThatMovesAtEachReadingFiresNoTimerInsideALock()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { CallTimeout = 20 * Tick }, systemLimits: true);
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Seek");
        rig.Clock.AutoAdvanceAmount = Tick;

        Task[] calls = [.. Enumerable.Range(0, 300).Select(_ => rig.Proxy.SeekAsync(1))];
        await rig.Clock.TurnUntilAsync(Task.WhenAll(calls), Day);

        Assert.All(calls, call => Assert.IsType<DBusException>(call.Exception?.InnerException));
    }

    [Fact]
    public void TheOneRetryScheduleDoublesUpToHalfAMinute() =>
        Assert.Equal(
            [0.1, 0.2, 0.4, 25.6, 30, 30],
            ((int[])[1, 2, 3, 9, 10, int.MaxValue]).Select(failures => Backoff.After(failures).TotalSeconds)
        );

    [Fact]
    public void AMissingClockIsRefused() =>
        Assert.Equal(
            "TimeProvider",
            Assert.Throws<ArgumentNullException>(() => new DBusConnectionOptions { TimeProvider = null! }).ParamName
        );
}
