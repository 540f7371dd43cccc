using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>A bus that does not answer has not said no.</summary>
public sealed class StalledBusTests
{
    private static readonly TimeSpan PastTheTimeout = TimeSpan.FromSeconds(30);

    [Fact]
    public async Task DisposingAViewEndsNoWatchAndLeavesNoRuleTwice()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        DBusSubscription<string> first = await rig.Proxy.Properties.Title.WatchAsync();
        using (Stall(rig))
        {
            view.Dispose();
            Task overdue = rig.SyncAsync();
            rig.Clock.Advance(PastTheTimeout);
            await Expect.ErrorAsync(DBusErrors.NoReply, overdue);
        }

        DBusSubscription<string> second = await rig.Proxy.Properties.Title.WatchAsync().Guarded();
        rig.Player.Title = "second";

        Assert.Equal(("second", "second"), (await first.ReadAsync().Guarded(), await second.ReadAsync().Guarded()));
        first.Dispose();
        second.Dispose();
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
        Assert.Equal(0, rig.ClientErrors.Count);
    }

    [Fact]
    public async Task ASubscriberDoesNotTimeOutWithAnEarlierOneWhoseRequestItShares()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        Task<DBusSubscription<long>> later;
        using (Stall(rig))
        {
            Task earlier = rig.Proxy.Signals.Seeked.SubscribeAsync();
            rig.Clock.Advance(TimeSpan.FromSeconds(24));
            later = rig.Proxy.Signals.Seeked.SubscribeAsync();
            rig.Clock.Advance(TimeSpan.FromSeconds(2));
            await Expect.ErrorAsync(DBusErrors.NoReply, earlier);
        }

        await using DBusSubscription<long> seeks = await later.Guarded();
        rig.Player.RaiseSeeked(5);
        Assert.Equal(5, await seeks.ReadAsync().Guarded());
    }

    [Fact]
    public async Task AnEventHandlerThatWasAddedMeanwhileWorksAfterwards()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var seeks = new Inbox<long>();
        using (Stall(rig))
        {
            rig.Proxy.Seeked += seeks.Add;
            rig.Clock.Advance(PastTheTimeout);
            await rig.ClientErrors.NextAsync();
        }

        Task<long> heard = seeks.NextAsync();
        await Eventually.HoldsAsync(() =>
        {
            rig.Clock.Advance(PastTheTimeout);
            rig.Player.RaiseSeeked(5);
            return Task.FromResult(heard.IsCompleted ? null : "Nothing was heard.");
        });
        Assert.Equal(5, await heard);
    }

    [Fact]
    public async Task SubscribingThatTimesOutLeavesNothing()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using (Stall(rig))
        {
            Task[] attempts =
            [
                rig.Proxy.Signals.Seeked.SubscribeAsync(),
                rig.Proxy.Properties.Title.WatchAsync(),
                rig.Proxy.CachePropertiesAsync(),
            ];
            rig.Clock.Advance(PastTheTimeout);
            await Task.WhenAll(attempts.Select(attempt => Expect.ErrorAsync(DBusErrors.NoReply, attempt)));
        }

        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
    }

    [Fact]
    public async Task AStrangersSignalsCostOneQuestionEachHoweverManyNamesAreFollowed()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await Task.WhenAll(
            Enumerable.Range(0, 300).Select(i => new PlayerProxy(rig.Client, $"org.example.N{i}", "/").Signals.Seeked.SubscribeAsync())
        );
        DBusConnection stranger = await rig.Bus.ConnectAsync();
        using MessageTap questions = rig.Bus.Record(message => message.Member == "GetNameOwner");

        for (int i = 0; i < 5; i++)
        {
            stranger.Send(DBusMessage.CreateSignal("/", Player.Name, "Seeked", 1L) with { Destination = rig.Client.UniqueName });
            await rig.SyncAsync();
            await rig.SyncAsync();
            rig.Clock.Advance(TimeSpan.FromSeconds(2));
        }

        Assert.InRange(questions.Messages.Count, 1, 5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ReplacingObjectsStaysWithinTheLimitAndIsReportedOnce(bool usesEachPathOnce)
    {
        const int Limit = 1 << 20;
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync(new() { MaxQueuedBytes = Limit });
        var stub = new PlayerStub(new Player());

        for (int i = 0; i < 100_000; i++)
        {
            bus.Connection.Export(usesEachPathOnce ? $"/p{i}" : "/p", stub).Dispose();
        }

        string refusal = (await Expect.ErrorAsync(DBusErrors.LimitsExceeded, new DBusDaemonProxy(bus.Connection).GetIdAsync())).Message;
        Assert.Matches(@" 10[45]\d{4} bytes are already waiting", refusal);
        Assert.Contains("held back", (await bus.Errors.NextAsync()).Description);
        Assert.Equal(0, bus.Errors.Count);
    }

    [Fact]
    public async Task SignalsThatCannotBeSentAreReportedOnceAndThenCounted()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync(new() { SendTimeout = TimeSpan.FromMilliseconds(20) });
        var player = new Player();
        bus.Connection.Export("/", new PlayerStub(player));
        bus.Connection.Send(DBusMessage.CreateSignal("/", "a.b", "Bulk", new byte[32 << 20]));

        await ScriptedPeer.OnOwnThread(() => Enumerable.Range(0, 500).Count(RaiseStopped)).Guarded();
        await bus.ReceiveAsync();
        await Eventually.HoldsAsync(() => Task.FromResult(bus.Connection.Link.Sender.IsCongested ? "It is still congested." : null));
        player.RaiseStopped();

        List<DBusErrorEventArgs> reports = await bus.Errors.TakeAsync(2);
        Assert.Equal(
            ["The signal org.example.Player.Stopped was not sent.", "500 signals in all were not sent."],
            reports.Select(report => report.Description)
        );

        bool RaiseStopped(int _)
        {
            player.RaiseStopped();
            return true;
        }
    }

    private static MessageTap Stall(MemoryRig rig) => rig.Bus.Hold(message => message.Destination == ScriptedPeer.BusName);
}
