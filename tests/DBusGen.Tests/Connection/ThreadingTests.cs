using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class ThreadingTests
{
    [Fact]
    public async Task RepliesArriveWhileAHandlerBlocks()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        TaskCompletionSource entered = Expect.Gate();
        TaskCompletionSource release = Expect.Gate();
        rig.Player.OnRun = (argument, _) =>
        {
            entered.SetResult();
            release.Task.Block();
            return Task.FromResult(argument);
        };
        Task<string> blocked = rig.Proxy.RunAsync("done");
        await entered.Task.Guarded();

        Assert.NotEmpty(await new DBusDaemonProxy(rig.Service).GetIdAsync().Guarded());

        release.SetResult();
        Assert.Equal("done", await blocked.Guarded());
    }

    [Fact]
    public async Task RepliesArriveWhileManyContinuationsBlock()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        using var allResumed = new CountdownEvent(7);

        // Each blocks until all have resumed, which takes more threads than the connection will spend.
        bool[] met = await Task.WhenAll(
                Enumerable
                    .Range(0, 7)
                    .Select(i =>
                        Task.Run(async () =>
                        {
                            await rig.Proxy.AddAsync(i, i);
                            allResumed.Signal();
                            return allResumed.Wait(Guard.Limit);
                        })
                    )
            )
            .Guarded();

        Assert.DoesNotContain(false, met);
    }

    [Fact]
    public async Task UserCodeOfEveryKindMayMakeBlockingCallsOnItsOwnConnection()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var results = new Inbox<string>();
        rig.Player.OnRun = (_, _) => Task.FromResult(new DBusDaemonProxy(rig.Service).GetNameOwnerAsync(Player.Name).Result);
        await rig.Proxy.Signals.Seeked.SubscribeAsync(_ => results.Add(rig.Proxy.Echo("callback")));

        string fromContinuation = await Task.Run(async () => rig.Proxy.Echo($"{await rig.Proxy.SeekAsync(3)}")).Guarded();

        Assert.Equal(("3", "callback"), (fromContinuation, await results.NextAsync()));
        Assert.Equal(rig.Service.UniqueName, await rig.Proxy.RunAsync("").Guarded());
    }

    [Fact]
    public async Task CallsStartInOrderAndOneAtATimeAlsoWhenOneBlocks()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        List<string> log = [];
        TaskCompletionSource finish = Expect.Gate();
        rig.Player.OnRun = async (name, _) =>
        {
            log.Add($"{name} starts at {rig.Player.Volume}");
            new DBusDaemonProxy(rig.Service).GetIdAsync().Block();
            log.Add($"{name} awaits");
            await finish.Task;
            return name;
        };

        Task[] calls = [rig.Proxy.RunAsync("a"), rig.Proxy.Properties.Volume.SetAsync(1), rig.Proxy.RunAsync("b")];
        await rig.SyncAsync();

        Assert.Equal(["a starts at 0", "a awaits", "b starts at 1", "b awaits"], log);
        finish.SetResult();
        await Task.WhenAll(calls).Guarded();
    }

    [Fact]
    public async Task CallbacksKeepWireOrderAcrossSubscriptionsAndNeverDelayAReply()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var seen = new Inbox<long>();
        TaskCompletionSource release = Expect.Gate();
        await rig.Proxy.Signals.Stopped.SubscribeAsync(() => seen.Add(-1));
        await rig.Proxy.Signals.Seeked.SubscribeAsync(position =>
        {
            release.Task.Block();
            seen.Add(position);
        });
        for (int i = 0; i < 2000; i++)
        {
            rig.Player.RaiseSeeked(i);
            rig.Player.RaiseStopped();
        }

        await rig.SyncAsync();

        Assert.Equal(0, seen.Count);
        release.SetResult();
        Assert.Equal(Enumerable.Range(0, 2000).SelectMany(i => (long[])[i, -1]), await seen.TakeAsync(4000));
    }

    [Fact]
    public async Task AReplyOvertakesASubscriberThatIsMerelySlow()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        var proxy = new PlayerProxy(peer.Connection, null, Player.Path);
        int handled = 0;
        using DBusSubscription slow = await proxy.Signals.Seeked.SubscribeAsync(_ =>
        {
            // Too short to look like blocking.
            Thread.Sleep(1);
            handled++;
        });
        Task<int> handledAtReply = Task.Run(async () => await proxy.AddAsync(0, 0) + handled);
        byte[] reply = (await peer.ReceiveAsync()).CreateReturn(0).Serialize(1);
        byte[] signal = DBusMessage.CreateSignal(Player.Path, Player.Name, "Seeked", 1L).Serialize(1);

        peer.Send([.. Enumerable.Repeat(signal, 20_000).SelectMany(bytes => bytes), .. reply]);

        Assert.InRange(await handledAtReply.Guarded(), 0, 10_000);
    }

    [Fact]
    public async Task CallbacksRunInOrderOnTheRequestedContext()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var context = new PoolContext();
        var seen = new Inbox<(long, SynchronizationContext?)>();
        await rig.Proxy.Signals.Seeked.SubscribeAsync(
            position => seen.Add((position, SynchronizationContext.Current)),
            new() { SynchronizationContext = context }
        );

        for (int i = 0; i < 500; i++)
        {
            rig.Player.RaiseSeeked(i);
        }

        Assert.Equal(Enumerable.Range(0, 500).Select(i => ((long)i, (SynchronizationContext?)context)), await seen.TakeAsync(500));
    }

    [Fact]
    public async Task WhatAHandlerRaisesGoesOutBeforeItsReply()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await rig.Client.SubscribeAsync(new DBusMatchRule { Sender = Player.Name }, _ => { });
        rig.Player.OnRun = async (argument, _) =>
        {
            rig.Player.Title = "before";
            rig.Player.RaiseStopped();
            await Task.Yield();
            return rig.Player.Title = argument;
        };
        await using DBusSubscription<DBusMessage> wire = rig.Client.ReceiveAll();

        await rig.Proxy.RunAsync("after");

        Assert.Equal(
            ["PropertiesChanged", "Stopped", "PropertiesChanged", null],
            await wire.Take(4).Select(message => message.Member).ToListAsync().Guarded()
        );
    }

    [Fact]
    public async Task WhatAHandlerSentIsNotHeldBackWhileItBlocks()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        TaskCompletionSource allSeen = Expect.Gate();
        await rig.Proxy.Signals.Seeked.SubscribeAsync(position =>
        {
            if (position == 49)
            {
                allSeen.TrySetResult();
            }
        });
        rig.Player.OnRun = (argument, _) =>
        {
            for (int i = 0; i < 50; i++)
            {
                rig.Player.RaiseSeeked(i);
            }

            allSeen.Task.Block();
            return Task.FromResult(argument);
        };

        Assert.Equal("done", await rig.Proxy.RunAsync("done").Guarded());
    }

    [Fact]
    public async Task SerialsRiseInSendOrderAndWrapPastZeroAndPendingCalls()
    {
        // xdg-dbus-proxy keeps those above it.
        const uint HighestSerial = uint.MaxValue - 65_536;
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        DBusMessage signal = DBusMessage.CreateSignal("/", "a.b", "C");
        Task<long> pending = new PlayerProxy(peer.Connection, null, "/").SeekAsync(1);
        Parallel.For(0, 2000, _ => peer.Connection.Send(signal));
        peer.Connection.Link.Sender.SetLastSerial(HighestSerial - 1);
        peer.Connection.Send(signal);
        _ = new PlayerProxy(peer.Connection, null, "/").SeekAsync(2);

        List<DBusMessage> sent = await ScriptedPeer
            .OnOwnThread(() => Enumerable.Range(0, 2003).Select(_ => peer.Receive()).ToList())
            .Guarded();

        Assert.Equal([.. Enumerable.Range(1, 2001).Select(i => (uint)i), HighestSerial, 2], sent.Select(message => message.Serial));
        peer.Send(sent[0].CreateReturn(7L));
        Assert.Equal(7, await pending.Guarded());
    }

    [Fact]
    public async Task InInlineModeABlockingCallThrowsInsteadOfHanging()
    {
        var inline = new DBusConnectionOptions { RunInline = true };
        await using PlayerRig rig = await PlayerRig.StartAsync(inline, inline);
        var outcomes = new Inbox<(string?, Exception?)>();
        await rig.Proxy.Signals.Seeked.SubscribeAsync(_ =>
            outcomes.Add((Thread.CurrentThread.Name, Record.Exception(() => rig.Proxy.Volume)))
        );

        await rig.Proxy.SeekAsync(1).Guarded();

        (string? thread, Exception? error) = await outcomes.NextAsync();
        Assert.Equal("DBusGen reader", thread);
        Assert.Contains("inline mode", Assert.IsType<InvalidOperationException>(error).Message);
        Assert.Equal("elsewhere", await Task.Run(() => rig.Proxy.Echo("elsewhere")).Guarded());
    }

    [Fact]
    public async Task OneHandlersAsyncLocalValueDoesNotReachTheNext()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var caller = new AsyncLocal<string>();
        rig.Player.OnRun = (name, _) =>
        {
            string previous = caller.Value ?? "nobody";
            caller.Value = name;
            return Task.FromResult(previous);
        };

        Assert.Equal(["nobody", "nobody"], await Task.WhenAll(rig.Proxy.RunAsync("a"), rig.Proxy.RunAsync("b")).Guarded());
    }

    /// <summary>Like a test framework's, it runs posts in parallel.</summary>
    private sealed class PoolContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) =>
            ThreadPool.QueueUserWorkItem(_ =>
            {
                SetSynchronizationContext(this);
                d(state);
            });
    }
}
