using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

public sealed class SignalTests
{
    [Fact]
    public async Task AnEventSubscribesBeforeLaterCallsAndEndsWithItsLastHandler()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var (first, second) = (new Inbox<long>(), new Inbox<long>());
        rig.Proxy.Seeked += first.Add;
        rig.Proxy.Seeked += second.Add;

        await rig.Proxy.SeekAsync(1);
        Assert.Equal((1, 1), (await first.NextAsync(), await second.NextAsync()));
        rig.Proxy.Seeked -= first.Add;
        await rig.Proxy.SeekAsync(1);

        Assert.Equal((2, 0), (await second.NextAsync(), first.Count));
        rig.Proxy.Seeked -= second.Add;
        Assert.Null(rig.Client.Subscriptions.FindTracker(Player.Name));
    }

    [Fact]
    public async Task ACallbackThatThrowsIsReportedAndHarmsNoOther()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var seen = new Inbox<long>();
        await rig.Proxy.Signals.Seeked.SubscribeAsync(void (position) => throw new InvalidOperationException($"sync {position}"));
        await rig.Proxy.Signals.Seeked.SubscribeAsync(async position =>
        {
            await Task.Yield();
            throw new InvalidOperationException($"async {position}");
        });
        rig.Proxy.Seeked += position => throw new InvalidOperationException($"event {position}");
        rig.Proxy.Seeked += seen.Add;

        await rig.Proxy.SeekAsync(1);
        await rig.Proxy.SeekAsync(1);

        Assert.Equal([1, 2], await seen.TakeAsync(2));
        Assert.Equal(
            ["async 1", "async 2", "event 1", "event 2", "sync 1", "sync 2"],
            (await rig.ClientErrors.TakeAsync(6)).Select(report => report.Exception.Message).Order()
        );
    }

    [Fact]
    public async Task DisposingInsideTheCallbackStopsWhatIsAlreadyQueued()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var seen = new Inbox<long>();
        TaskCompletionSource queued = Expect.Gate();
        DBusSubscription? subscription = null;
        subscription = await rig.Proxy.Signals.Seeked.SubscribeAsync(position =>
        {
            queued.Task.Block();
            subscription!.Dispose();
            seen.Add(position);
        });
        await rig.Proxy.Signals.Stopped.SubscribeAsync(() => seen.Add(-1));

        rig.Player.RaiseSeeked(1);
        rig.Player.RaiseSeeked(2);
        rig.Player.RaiseStopped();
        await rig.SyncAsync();
        queued.SetResult();

        Assert.Equal([1, -1], await seen.TakeAsync(2));
        await subscription.Completion.Guarded();
    }

    [Fact]
    public async Task SubscribingAndDisposingDuringAFloodDisturbsNobody()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using DBusSubscription<long> steady = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        Task churn = Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(_ =>
                    Task.Run(async () =>
                    {
                        for (int i = 0; i < 200; i++)
                        {
                            (await rig.Proxy.Signals.Seeked.SubscribeAsync(_ => { })).Dispose();
                        }
                    })
                )
        );

        for (int i = 0; i < 5000; i++)
        {
            rig.Player.RaiseSeeked(i);
        }

        await churn.Guarded();
        Assert.Equal(Enumerable.Range(0, 5000).Select(i => (long)i), await steady.Take(5000).ToListAsync().Guarded());
    }

    [Fact]
    public async Task ATreeSubscriptionHearsEachObjectBelowItsRootOnly()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var stopped = new Inbox<ObjectPath>();
        await using DBusSubscription<DBusSignalEvent<long>> seeks = await rig.Proxy.Signals.Seeked.SubscribeTreeAsync("/a");
        await rig.Proxy.Signals.Stopped.SubscribeTreeAsync("/", stopped.Add);
        foreach (string path in (string[])["/ab", "/a", "/a/b/c"])
        {
            rig.Service.Export(path, rig.Stub);
        }

        rig.Player.RaiseSeeked(7);
        rig.Player.RaiseStopped();

        Assert.Equal([new("/a", 7), new("/a/b/c", 7)], await seeks.Take(2).ToListAsync().Guarded());
        Assert.Equal([Player.Path, "/ab", "/a", "/a/b/c"], await stopped.TakeAsync(4));
    }

    [Fact]
    public async Task EachOverloadOfASignalHearsOnlyItsOwnSignature()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        var proxy = new OverloadsProxy(peer.Connection, null, "/");
        var seen = new Inbox<int>();
        proxy.Changed += () => seen.Add(0);
        await proxy.Signals.Changed2.SubscribeAsync(seen.Add);

        peer.Send(DBusMessage.CreateSignal("/", "org.example.Overloads", "Changed", 5));
        peer.Send(DBusMessage.CreateSignal("/", "org.example.Overloads", "Changed"));
        await peer.SyncAsync();
        peer.Connection.Errors.Report("first", new InvalidOperationException());

        Assert.Equal([5, 0], await seen.TakeAsync(2));
        Assert.Equal("first", (await peer.Errors.NextAsync()).Description);
    }

    [Fact]
    public async Task ASignalToOneDestinationReachesNoOther()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using DBusSubscription<long> addressed = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        await using DBusSubscription<long> other = await new PlayerProxy(
            await rig.Bus.ConnectAsync(),
            Player.Name,
            Player.Path
        ).Signals.Seeked.SubscribeAsync();

        rig.Stub.EmitSeekedTo(rig.Client.UniqueName!, 1);
        rig.Player.RaiseSeeked(2);

        Assert.Equal((1, 2), (await addressed.ReadAsync().Guarded(), await other.ReadAsync().Guarded()));
    }

    [Fact]
    public async Task ThePortalPatternGetsAResponseThatCameBeforeTheReply()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (token, context) =>
        {
            var request = new PlayerStub(new Player());
            using (rig.Service.Export($"/request/{token}", request))
            {
                request.EmitSeekedTo(context.Sender!, token.Length);
            }

            return Task.FromResult(token);
        };

        for (string token = "t"; token.Length < 50; token += "t")
        {
            await using DBusSubscription<long> response = await new PlayerProxy(
                rig.Client,
                Player.Name,
                $"/request/{token}"
            ).Signals.Seeked.SubscribeAsync();
            await rig.Proxy.RunAsync(token);
            Assert.Equal(token.Length, await response.ReadAsync().Guarded());
        }
    }

    [Fact]
    public async Task CancellingAReadLeavesTheStreamUsableByOneReaderAtATime()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        using var cancellation = new CancellationTokenSource();
        Task reading = seeks.ReadAsync(cancellation.Token).AsTask();

        await Assert.ThrowsAsync<InvalidOperationException>(() => seeks.ReadAsync().AsTask());
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading.Guarded());
        rig.Player.RaiseSeeked(3);
        Assert.Equal(3, await seeks.ReadAsync().Guarded());
    }
}
