using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class LoadTests
{
    private static readonly DBusMessage Bulky = DBusMessage.CreateSignal("/", "a.b", "C", Variant.CreateArray(new byte[50_000]));

    [Fact]
    public async Task APeerThatNeverReadsIsDisconnectedWithTheReason()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync(
            new() { SendTimeout = TimeSpan.FromMilliseconds(50), MaxQueuedBytes = 1 << 20 }
        );
        int sent = 0;

        Task<int> sending = ScriptedPeer.OnOwnThread(() =>
        {
            while (sent < 10_000)
            {
                peer.Connection.Send(Bulky);
                sent++;
            }

            return sent;
        });
        await Expect.ErrorAsync(DBusErrors.Disconnected, sending);

        Assert.Contains("read nothing for 50 ms", (await peer.Connection.Closed.Guarded())?.Message);
        Assert.InRange(sent, 1, 300);
    }

    [Fact]
    public async Task CallsToAPeerThatNeverReadsFailOnceTheQueueIsFull()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync(new() { MaxQueuedBytes = 1 << 20 });
        var proxy = new PlayerProxy(peer.Connection, null, "/");

        Task[] calls = [.. Enumerable.Range(0, 300).Select(_ => proxy.RunAsync(new string('x', 50_000)))];

        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, calls[^1]);
        Assert.False(calls[0].IsCompleted);
        Assert.Equal(DBusConnectionState.Connected, peer.Connection.State);
    }

    [Fact]
    public async Task AnAsyncSenderWaitsForASlowReaderAndLosesNothing()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync(new() { MaxQueuedBytes = 1 << 20 });
        async Task SendAllAsync()
        {
            for (int i = 0; i < 400; i++)
            {
                await peer.Connection.SendAsync(Bulky);
            }
        }

        Task sending = SendAllAsync();

        Assert.False(sending.IsCompleted);
        Assert.Equal(
            Enumerable.Range(1, 400),
            await ScriptedPeer.OnOwnThread(() => Enumerable.Range(0, 400).Select(_ => (int)peer.Receive().Serial).ToList()).Guarded()
        );
        await sending.Guarded();
    }

    [Fact]
    public async Task AFloodOfCallsIsSlowedDownNotRefused()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync(new() { MaxIncomingCalls = 64 });
        var poked = new Inbox<int>();
        TaskCompletionSource release = Expect.Gate();
        peer.Connection.Export(
            Player.Path,
            new PlayerStub(
                new Player
                {
                    OnPoke = number =>
                    {
                        release.Task.Block();
                        poked.Add(number);
                    },
                }
            )
        );
        void Poke(int number) =>
            peer.Send(DBusMessage.CreateCall(null, Player.Path, null, "Poke", number) with { Flags = DBusMessageFlags.NoReplyExpected });
        await using DBusSubscription<DBusMessage> arrivals = peer.Connection.ReceiveAll();

        Task flood = ScriptedPeer.OnOwnThread(() =>
        {
            Enumerable.Range(0, 5000).ToList().ForEach(Poke);
            return true;
        });
        await arrivals.Take(9).CountAsync().Guarded();
        release.SetResult();

        Assert.Equal(Enumerable.Range(0, 5000), await poked.TakeAsync(5000));
        Assert.Equal(0, peer.Errors.Count);
        await flood.Guarded();
    }

    [Fact]
    public async Task TooManyUnansweredCallsAreRefusedOrReported()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(service: new() { MaxIncomingCalls = 4 });
        var answer = new TaskCompletionSource<string>();
        rig.Player.OnRun = (_, _) => answer.Task;
        Task<string>[] calls = [.. Enumerable.Range(0, 5).Select(_ => rig.Proxy.RunAsync(""))];
        await rig.Proxy.PokeAsync(1);

        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, calls[4]);
        Assert.Contains("Poke on /org/example/Player was dropped", (await rig.ServiceErrors.NextAsync()).Description);
        answer.SetResult("ok");
        Assert.All(await Task.WhenAll(calls[..4]).Guarded(), result => Assert.Equal("ok", result));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task TwoConnectionsFloodingEachOtherDoNotDeadlock(bool inline)
    {
        var options = new DBusConnectionOptions { RunInline = inline };
        (DBusConnection left, DBusConnection right) = DBusConnection.CreatePair(options, options);
        string text = new('x', 20_000);
        async Task<int> FloodAsync(DBusConnection connection)
        {
            var proxy = new PlayerProxy(connection, null, Player.Path);
            return (await Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => proxy.RunAsync(text)))).Count(text.Equals);
        }

        await using (left)
        await using (right)
        {
            left.Export(Player.Path, new PlayerStub(new Player()));
            right.Export(Player.Path, new PlayerStub(new Player()));

            int[] echoed = await Task.WhenAll(Task.Run(() => FloodAsync(left)), Task.Run(() => FloodAsync(right))).Guarded();

            Assert.Equal([1000, 1000], echoed);
        }
    }

    [Fact]
    public async Task TwoConnectionsThatFillTheirQueuesWithCallsKeepReading()
    {
        var options = new DBusConnectionOptions
        {
            MaxQueuedBytes = 4 << 20,
            CallTimeout = Timeout.InfiniteTimeSpan,
            SendTimeout = Timeout.InfiniteTimeSpan,
        };
        (DBusConnection left, DBusConnection right) = DBusConnection.CreatePair(options, options);
        string text = new('x', 60_000);
        Task<Exception?[]> FloodAsync(DBusConnection connection) =>
            ScriptedPeer
                .OnOwnThread(() =>
                    Task.WhenAll(
                        Enumerable
                            .Range(0, 5000)
                            .Select(_ => Record.ExceptionAsync(() => new PlayerProxy(connection, null, Player.Path).RunAsync(text)))
                            .ToList()
                    )
                )
                .Unwrap();

        await using (left)
        await using (right)
        {
            left.Export(Player.Path, new PlayerStub(new Player()));
            right.Export(Player.Path, new PlayerStub(new Player()));

            Exception?[][] outcomes = await Task.WhenAll(FloodAsync(left), FloodAsync(right)).Guarded();

            Assert.All(outcomes.SelectMany(side => side).OfType<Exception>(), error =>
                Assert.Equal(DBusErrors.LimitsExceeded, ((DBusException)error).ErrorName)
            );
        }
    }

    [Theory]
    [InlineData(DBusOverflow.DropOldest, 7, 8, 9)]
    [InlineData(DBusOverflow.DropNewest, 0, 1, 2)]
    public async Task ADroppingSubscriberCountsAndReportsItsLosses(DBusOverflow overflow, long first, long second, long third)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        await using DBusSubscription<long> seeks = await OverfillAsync(rig, overflow);

        Assert.Equal([first, second, third], await seeks.Take(3).ToListAsync().Guarded());
        Assert.Equal(7, seeks.DroppedCount);
        Assert.Contains("is dropping items", (await rig.ClientErrors.NextAsync()).Description);
    }

    [Fact]
    public async Task ByDefaultAnOverflowEndsTheStreamAfterWhatWasQueued()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        await using DBusSubscription<long> seeks = await OverfillAsync(rig, default);

        Assert.Equal([0, 1, 2], await seeks.Take(3).ToListAsync().Guarded());
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, seeks.ReadAsync().AsTask());
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, seeks.Completion);
        Assert.Contains("queue was full", (await rig.ClientErrors.NextAsync()).Description);
    }

    [Fact]
    public async Task AWaitingSubscriberLosesNothingAndDelaysNoReply()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        await using DBusSubscription<long> seeks = await OverfillAsync(rig, DBusOverflow.Wait);
        for (int i = 10; i < 1000; i++)
        {
            rig.Player.RaiseSeeked(i);
        }

        Assert.Equal(Enumerable.Range(0, 1000).Select(i => (long)i), await seeks.Take(1000).ToListAsync().Guarded());
        Assert.Equal(0, seeks.DroppedCount);
    }

    [Fact]
    public async Task ErrorsThatOutrunTheirHandlerAreCounted()
    {
        var reporter = new ErrorReporter(this);
        var descriptions = new Inbox<string>();
        TaskCompletionSource release = Expect.Gate();
        reporter.Reported += (_, report) =>
        {
            release.Task.Block();
            descriptions.Add(report.Description);
        };

        for (int i = 0; i < 2000; i++)
        {
            reporter.Report("one", new InvalidOperationException());
        }

        release.SetResult();
        Assert.Matches(@"^97[56] more errors", await descriptions.NextAsync(description => description != "one"));
    }

    private static async Task<DBusSubscription<long>> OverfillAsync(PlayerRig rig, DBusOverflow overflow)
    {
        DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync(
            new DBusSubscriptionOptions { Capacity = 3, Overflow = overflow }
        );
        for (int i = 0; i < 10; i++)
        {
            rig.Player.RaiseSeeked(i);
        }

        await rig.SyncAsync();
        return seeks;
    }
}
