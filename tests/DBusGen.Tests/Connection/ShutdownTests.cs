using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class ShutdownTests
{
    [Fact]
    public async Task LosingTheBusEndsEverythingWithTheCause()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var tokens = new Inbox<CancellationToken>();
        rig.Player.OnRun = (_, context) =>
        {
            tokens.Add(context.CancellationToken);
            return new TaskCompletionSource<string>().Task;
        };
        DBusSubscription<long> stream = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        DBusSubscription callbacks = await rig.Proxy.Signals.Stopped.SubscribeAsync(() => { });
        await rig.Proxy.CachePropertiesAsync();
        await rig.Proxy.SeekAsync(1);
        Task pending = rig.Proxy.RunAsync("");
        CancellationToken handlerToken = await tokens.NextAsync();

        rig.Bus.Kill();

        DBusException cause = await Expect.ErrorAsync(DBusErrors.Disconnected, pending);
        Assert.Equal(1, await stream.ReadAsync().Guarded());
        Assert.Equal(cause.Message, (await Expect.ErrorAsync(DBusErrors.Disconnected, stream.ReadAsync().AsTask())).Message);
        await Expect.ErrorAsync(DBusErrors.Disconnected, callbacks.Completion);
        await Expect.ErrorAsync(DBusErrors.Disconnected, rig.Proxy.SeekAsync(1));
        await Expect.ErrorAsync(DBusErrors.Disconnected, rig.Proxy.Signals.Seeked.SubscribeAsync());
        Assert.Equal(DBusErrors.Disconnected, Assert.Throws<DBusException>(() => rig.Proxy.Title).ErrorName);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.Delay(Timeout.Infinite, handlerToken).Guarded());
        Assert.Equal((DBusConnectionState.Closed, cause.Message), (rig.Client.State, (await rig.Client.Closed)?.Message));
    }

    [Fact]
    public async Task DisposalEndsStreamsWithoutAnError()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusSubscription<long> stream = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        await rig.Proxy.SeekAsync(4);
        ValueTask<List<long>> reading = stream.ToListAsync();

        rig.Client.Dispose();

        Assert.Equal([4], await reading.Guarded());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task DisposalFlushesWhatWasQueued(bool blocking)
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        var proxy = new PlayerProxy(peer.Connection, null, "/");
        for (int i = 0; i < 200; i++)
        {
            _ = proxy.RunAsync(new string('x', 50_000));
        }

        Task disposing = blocking ? Task.Run(peer.Connection.Dispose) : peer.Connection.DisposeAsync().AsTask();

        Assert.Equal(200u, await ScriptedPeer.OnOwnThread(() => Enumerable.Range(0, 200).Max(_ => peer.Receive().Serial)).Guarded());
        await disposing.Guarded();
        await Assert.ThrowsAsync<EndOfStreamException>(peer.ReceiveAsync);
    }

    // A program may exit as soon as its own Dispose has returned, whoever began the disposal.
    [Fact]
    public async Task ASecondDisposalAlsoWaitsForWhatWasQueued()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        _ = new PlayerProxy(peer.Connection, null, "/").RunAsync(new string('x', 20 << 20));
        Task first = peer.Connection.DisposeAsync().AsTask();
        bool isReading = false;
        bool hasWaited = false;
        var second = new Thread(() =>
        {
            peer.Connection.Dispose();
            hasWaited = Volatile.Read(ref isReading);
        });

        second.Start();
        SpinWait.SpinUntil(() => (second.ThreadState & (ThreadState.WaitSleepJoin | ThreadState.Stopped)) != 0);
        Volatile.Write(ref isReading, true);
        await peer.ReceiveAsync().Guarded();

        await first.Guarded();
        second.Join();
        Assert.True(hasWaited);
    }

    [Fact]
    public async Task DisposalGivesUpOnAPeerThatDoesNotReadAndSaysSo()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        Task pending = new PlayerProxy(peer.Connection, null, "/").RunAsync(new string('x', 20 << 20));

        await peer.Connection.DisposeAsync().AsTask().Guarded();

        Assert.Contains("discarded on disposal", (await peer.Errors.NextAsync()).Description);
        await Expect.ErrorAsync(DBusErrors.Disconnected, pending);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task DisposalIsSafeFromHandlersCallbacksAndManyThreadsAtOnce(bool inline)
    {
        var options = new DBusConnectionOptions { RunInline = inline };
        await using PlayerRig rig = await PlayerRig.StartAsync(options, options);
        await rig.Proxy.Signals.Stopped.SubscribeAsync(rig.Client.Dispose);
        rig.Player.OnPoke = _ =>
        {
            rig.Player.RaiseStopped();
            rig.Service.Dispose();
        };
        DBusConnection third = await rig.Bus.ConnectAsync(options);

        await rig.Proxy.PokeAsync(0);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(third.Dispose))).Guarded();

        Assert.All(await Task.WhenAll(rig.Service.Closed, rig.Client.Closed, third.Closed).Guarded(), Assert.Null);
        Assert.Equal(0, rig.ServiceErrors.Count + rig.ClientErrors.Count);
    }

    [Fact]
    public async Task AMethodThatBringsOnDisposalStillAnswers()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (argument, context) =>
        {
            _ = rig.Service.DisposeAsync().AsTask();
            return Task.FromResult(argument);
        };

        Assert.Equal("goodbye", await rig.Proxy.RunAsync("goodbye").Guarded());
        Assert.Null(await rig.Service.Closed.Guarded());
    }

    [Fact]
    public async Task AMethodThatWaitsForASecondDisposalStillAnswers()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (argument, context) =>
        {
            _ = rig.Service.DisposeAsync().AsTask();
            var second = new Thread(rig.Service.Dispose);
            second.Start();
            second.Join();
            return Task.FromResult(argument);
        };

        Assert.Equal("goodbye", await rig.Proxy.RunAsync("goodbye").Guarded());
    }

    // The program goes on inside the handler, since the task runs its continuations at once.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AMethodThatEndsTheProgramAnswersIfThatDrains(bool awaitsFirst)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        TaskCompletionSource stopping = new();
        rig.Player.OnRun = async (argument, _) =>
        {
            await Task.CompletedTask.ConfigureAwait(awaitsFirst ? ConfigureAwaitOptions.ForceYielding : ConfigureAwaitOptions.None);
            stopping.SetResult();
            return argument;
        };
        Task program = RunProgramAsync();

        Assert.Equal("goodbye", await rig.Proxy.RunAsync("goodbye").Guarded());
        await program.Guarded();

        async Task RunProgramAsync()
        {
            await stopping.Task.ConfigureAwait(false);
            await rig.Service.DrainAsync().ConfigureAwait(false);
            rig.Service.Dispose();
        }
    }

    [Fact]
    public async Task WhatAPeerSentBeforeLeavingIsStillHandled()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        var poked = new Inbox<int>();
        peer.Connection.Export(
            Player.Path,
            new PlayerStub(
                new Player
                {
                    OnPoke = number =>
                    {
                        peer.Connection.Closed.Block();
                        poked.Add(number);
                    },
                }
            )
        );

        peer.Send(DBusMessage.CreateCall(null, Player.Path, null, "Poke", 1));
        peer.Send(DBusMessage.CreateCall(null, Player.Path, null, "Poke", 2));
        peer.HangUp();

        Assert.Equal([1, 2], await poked.TakeAsync(2));
    }

    [Fact]
    public async Task DrainingAnswersCallsInFlightAndRefusesNewOnes()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var answer = new TaskCompletionSource<string>();
        rig.Player.OnRun = (_, _) => answer.Task;
        Task<string> inFlight = rig.Proxy.RunAsync("");
        await rig.SyncAsync();

        Task draining = rig.Service.DrainAsync();

        Assert.Contains("shutting down", (await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.SeekAsync(1))).Message);
        Assert.False(draining.IsCompleted);
        answer.SetResult("finished");
        await draining.Guarded();
        rig.Service.Dispose();
        Assert.Equal("finished", await inFlight.Guarded());
    }

    [Fact]
    public async Task TheConnectionsThreadsNeverKeepTheProcessAlive()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, _) => Task.FromResult($"{Thread.CurrentThread.Name} {Thread.CurrentThread.IsBackground}");

        Assert.Equal("DBusGen reader True", await rig.Proxy.RunAsync(""));
    }
}
