using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

/// <summary>What leaves a service, and in which order.</summary>
public sealed class OutboxTests
{
    [Theory]
    [InlineData(10, 20, 30)]
    [InlineData(30, 10, 20)]
    [InlineData(20, 0, 10)]
    [InlineData(10, 20, 0)]
    public async Task OverlappingSetsEndOnTheValueThatWasSetLast(int first, int second, int last)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        Dictionary<int, TaskCompletionSource> gates = new[] { first, second, last }
            .Order()
            .ToDictionary(level => level, _ => Expect.Gate());
        meters.Meter.BeforeSetLevel = level => gates[level].Task;
        await meters.Proxy.CachePropertiesAsync();
        Dictionary<int, Task> sets = gates.Keys.ToDictionary(level => level, level => meters.Proxy.SetLevelAsync(level));
        await meters.Rig.SyncAsync();

        foreach (int level in new[] { first, second, last })
        {
            gates[level].SetResult();
            await sets[level].Guarded();
            Assert.Equal(level, meters.Proxy.Level);
        }
    }

    [Fact]
    public async Task ASetterThatChangesTheValueAndThenThrowsIsAnnounced()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Meter.BeforeSetLevel = level =>
        {
            meters.Meter.Level = level / 2;
            throw new DBusException(DBusErrors.Failed, "Only half way.");
        };

        await Expect.ErrorAsync(DBusErrors.Failed, meters.Proxy.SetLevelAsync(10));

        Assert.Equal(["""{"Level": <5>} []"""], await meters.TakeSentAsync());
    }

    [Fact]
    public async Task AFlushSendsTheHandlersChanges()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Meter.OnRun = () =>
        {
            meters.Meter.Text = "last words";
            meters.Rig.Service.FlushAsync().Block();

            // As if the process had exited.
            meters.Rig.Service.Link.Lose(new IOException());
            return Task.CompletedTask;
        };

        await Expect.ErrorAsync(DBusErrors.NoReply, meters.Proxy.RunAsync());

        Assert.Equal("""{"Text": <"last words">} []""", await meters.NextSentAsync());
    }

    [Theory]
    [InlineData("Add")]
    [InlineData("Echo")]
    [InlineData("Poke")]
    public async Task ACallDoesNotOvertakeAnEarlierChange(string method)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Rig.Client.Export("/", new PlayerStub(new Player()));
        var caller = new PlayerProxy(meters.Rig.Service, meters.Rig.Client.UniqueName, "/");
        meters.Meter.OnRun = () =>
        {
            meters.Meter.Text = "changed";
            return method switch
            {
                "Add" => caller.AddAsync(1, 2).AsTask(),
                "Echo" => Task.FromResult(caller.Echo("")),
                _ => caller.PokeAsync(1),
            };
        };

        await meters.Proxy.RunAsync().Guarded();

        Assert.Equal(["""{"Text": <"changed">} []""", method], await meters.TakeSentAsync());
    }

    [Theory]
    [InlineData("Get")]
    [InlineData("GetAll")]
    public async Task AChangeKeepsItsValueWhileAnotherClientPolls(string poll)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        int producer = Environment.CurrentManagedThreadId;
        meters.Meter.AfterReadText = () =>
        {
            if (Environment.CurrentManagedThreadId == producer)
            {
                Task reply = poll == "Get" ? meters.Proxy.Properties.Text.GetAsync() : meters.GetAllAsync();
                reply.Block();
            }
        };

        meters.Meter.Text = "polled";
        meters.Meter.AfterReadText = null;

        Assert.Equal(["""{"Text": <"polled">} []"""], await meters.TakeSentAsync());
    }

    [Theory]
    [InlineData("the test")]
    [InlineData("a handler that has ended")]
    [InlineData("the pending handler")]
    [InlineData("the pending handler's task")]
    [InlineData("the pending handler's async method")]
    public async Task EveryChangeOfABackgroundThreadArrivesWhileACallIsPending(string startedBy)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        TaskCompletionSource start = Expect.Gate();
        TaskCompletionSource done = Expect.Gate();
        if (startedBy == "a handler that has ended")
        {
            meters.Meter.OnRun = () => Task.FromResult(Task.Run(Connect));
            await meters.Proxy.RunAsync().Guarded();
        }

        meters.Meter.OnRun = () =>
        {
            switch (startedBy)
            {
                case "the pending handler":
                    new Thread(Connect).Start();
                    break;
                case "the pending handler's task":
                    _ = Task.Run(Connect);
                    break;
                case "the pending handler's async method":
                    _ = ConnectAsync();
                    break;
            }

            return done.Task;
        };
        Task pending = meters.Proxy.RunAsync();
        await meters.Rig.SyncAsync();
        start.SetResult();
        if (startedBy == "the test")
        {
            Connect();
        }

        await pending.Guarded();
        Assert.Equal(
            ["""{"Text": <"connecting">} []""", """{"Text": <"failed">} []""", """{"Text": <"idle">} []"""],
            await meters.TakeSentAsync()
        );

        async Task ConnectAsync()
        {
            await start.Task;
            foreach (string state in new[] { "connecting", "failed", "idle" })
            {
                meters.Meter.Text = state;
                await Task.Yield();
            }

            done.SetResult();
        }

        void Connect()
        {
            start.Task.Block();
            meters.Meter.Text = "connecting";
            meters.Meter.Text = "failed";
            meters.Meter.Text = "idle";
            done.SetResult();
        }
    }

    [Theory]
    [InlineData("the test")]
    [InlineData("an earlier call of the same method")]
    public async Task EveryChangeOfATaskThatAHandlerWakesInlineArrives(string startedBy)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        var wake = new TaskCompletionSource();
        meters.Rig.Player.OnPoke = step => _ = step == 0 ? CountAsync() : Task.FromResult(wake.TrySetResult());

        // The first calls warm the method up, until it allocates nothing.
        for (int i = 0; i < 3; i++)
        {
            await meters.Rig.Proxy.AddAsync(1, 2);
        }

        _ = startedBy == "the test" ? CountAsync() : meters.Rig.Proxy.PokeAsync(0);
        await meters.Rig.Proxy.PokeAsync(1);
        await meters.Rig.SyncAsync();

        Assert.Equal(["""{"Text": <"1">} []""", """{"Text": <"2">} []""", """{"Text": <"3">} []"""], await meters.TakeSentAsync());

        async Task CountAsync()
        {
            await wake.Task.ConfigureAwait(false);
            meters.Meter.Text = "1";
            meters.Meter.Text = "2";
            meters.Meter.Text = "3";
        }
    }

    [Fact]
    public async Task OneHandlersChangeDoesNotReplaceAnothers()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        TaskCompletionSource done = Expect.Gate();
        int runs = 0;
        meters.Meter.OnRun = () =>
        {
            meters.Meter.Text = $"{++runs}";
            return runs == 1 ? done.Task : Task.FromResult(done.TrySetResult());
        };

        await Task.WhenAll(meters.Proxy.RunAsync(), meters.Proxy.RunAsync()).Guarded();

        Assert.Equal(["""{"Text": <"1">} []""", """{"Text": <"2">} []"""], await meters.TakeSentAsync());
    }

    [Fact]
    public async Task ADataChannelSendsEveryValueOnce()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        await using DBusSubscription<byte[]> values = await meters.Proxy.Properties.Value.WatchAsync();
        meters.Meter.OnRun = () =>
        {
            meters.Meter.Value = [7];
            meters.Meter.Value = [8];
            meters.Meter.Value = [8];
            return Task.CompletedTask;
        };

        await meters.Proxy.RunAsync().Guarded();
        await meters.Proxy.Properties.Value.SetAsync([8]);
        meters.Meter.IsMuted = true;
        await meters.Proxy.Properties.Value.SetAsync([8]);

        Assert.Equal(5, (await meters.TakeSentAsync()).Count);
        Assert.Equal(
            [
                [7],
                [8],
                [8],
                [8],
                [8],
            ],
            await values.Take(5).ToListAsync().Guarded()
        );
    }

    [Theory]
    [InlineData("Get")]
    [InlineData("GetAll")]
    public async Task AnAnnouncementIsNeverOlderThanAReplyBeforeIt(string method)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Meter.AfterReadText = () =>
        {
            meters.Meter.AfterReadText = null;
            meters.Meter.IsMuted = true;
            meters.Meter.Text = "newer";
            Task reply = method == "Get" ? meters.Proxy.Properties.Text.GetAsync() : meters.GetAllAsync();
            reply.Block();
        };

        await Task.Run(() => meters.Meter.Text = "older").Guarded();

        Assert.Equal(["""{"Text": <"newer">} []"""], await meters.TakeSentAsync());
    }

    [Fact]
    public async Task AListingIsNeverOlderThanAnAnnouncementBeforeIt()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Meter.AfterReadText = () =>
        {
            meters.Meter.AfterReadText = null;
            Task.Run(() => meters.Meter.Text = "newer").Block();
        };

        Assert.Contains("\"Text\": <\"newer\">", await meters.GetAllAsync());
    }
}
