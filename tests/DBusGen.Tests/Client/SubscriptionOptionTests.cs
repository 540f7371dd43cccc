using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>Whom a subscription hears, when it ends, and how its callbacks run.</summary>
public sealed class SubscriptionOptionTests
{
    private static readonly DBusSubscriptionOptions UntilItLeaves = new() { EndWhenServiceLeaves = true };

    [Fact]
    public async Task AnySenderHearsStrangersAndNamesThem()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using var fromAll = await rig.Proxy.Signals.Seeked.SubscribeTreeAsync("/", new() { AnySender = true });
        await using var fromOwner = await rig.Proxy.Signals.Seeked.SubscribeTreeAsync("/", new() { Capacity = 9 });
        DBusConnection stranger = await rig.Bus.ConnectAsync();

        stranger.Send(DBusMessage.CreateSignal("/x", Player.Name, "Seeked", 1L));
        Assert.Equal(new DBusSignalEvent<long>("/x", 1) { Sender = stranger.UniqueName }, await fromAll.ReadAsync().Guarded());
        rig.Player.RaiseSeeked(2);

        Assert.Equal(new DBusSignalEvent<long>(Player.Path, 2), await fromOwner.ReadAsync().Guarded());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ASubscriptionCanEndWithItsServiceAfterWhatHadArrived(bool isReplaced)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync(UntilItLeaves);
        DBusSubscription watch = await rig.Proxy.Properties.Title.WatchAsync(_ => { }, UntilItLeaves);
        DBusSubscription rule = await rig.Client.SubscribeAsync(new DBusMatchRule { Sender = Player.Name }, _ => { }, UntilItLeaves);

        rig.Player.RaiseSeeked(1);
        await rig.SyncAsync();
        await (isReplaced ? rig.ReplaceServiceAsync(new Player()) : rig.Service.DisposeAsync().AsTask());

        Assert.Equal(1, await seeks.ReadAsync().Guarded());
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, seeks.ReadAsync().AsTask());
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, watch.Completion);
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, rule.Completion);
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
    }

    [Fact]
    public async Task AServiceThatHasYetToStartIsWaitedFor()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await rig.Service.ReleaseNameAsync(Player.Name);
        await using DBusSubscription<long> seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync(UntilItLeaves);
        using var cancellation = new CancellationTokenSource();
        Task<string> owner = rig.Client.WaitForNameAsync(Player.Name);
        Task never = rig.Client.WaitForNameAsync("org.example.Never", cancellation.Token);

        await rig.Service.RequestNameAsync(Player.Name);
        rig.Player.RaiseSeeked(1);
        await cancellation.CancelAsync();

        Assert.Equal(rig.Service.UniqueName, await owner.Guarded());
        Assert.Equal(rig.Service.UniqueName, await rig.Client.WaitForNameAsync(Player.Name).Guarded());
        Assert.Equal(1, await seeks.ReadAsync().Guarded());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => never.Guarded());
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, rig.Client.WaitForNameAsync(":1.999"));
    }

    [Fact]
    public async Task SignalsSentBeforeTheReplyThatNamesTheirObjectArriveInOrder()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var browser = new Player();
        rig.Player.OnRun = (_, _) =>
        {
            rig.Service.Export("/browser", new PlayerStub(browser));
            browser.RaiseSeeked(1);
            rig.Player.RaiseSeeked(666);
            browser.RaiseStopped();
            browser.RaiseSeeked(2);
            return Task.FromResult("/browser");
        };
        var heard = new Inbox<string>();

        PlayerProxy proxy = await rig.Proxy.ListenAndCallAsync<PlayerProxy>(
            async () => await rig.Proxy.RunAsync(""),
            async created =>
            {
                await created.Signals.Seeked.SubscribeAsync(position => heard.Add($"{position}"));
                browser.RaiseSeeked(3);
                await rig.SyncAsync();
                created.Stopped += () => heard.Add("stopped");
            }
        );
        browser.RaiseSeeked(4);

        Assert.Equal("/browser", proxy.Path.Value);
        Assert.Equal(["1", "stopped", "2", "3", "4"], await heard.TakeAsync(5));
    }

    [Fact]
    public async Task AServiceThatLeavesRightAfterNamingItsObjectEndsTheSubscription()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        DBusSubscription<long> seeks = await rig.Proxy.ListenAndCallAsync(CallAndLeaveAsync, (PlayerProxy created) =>
            created.Signals.Seeked.SubscribeAsync(UntilItLeaves)
        );

        Assert.Equal(5, await seeks.ReadAsync().Guarded());
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, seeks.ReadAsync().AsTask());
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));

        async Task<ObjectPath> CallAndLeaveAsync()
        {
            await rig.Proxy.SeekAsync(5);
            await rig.Service.ReleaseNameAsync(Player.Name);
            return Player.Path;
        }
    }

    [Fact]
    public async Task EveryKindOfCallbackCanBeAsyncAndItsFailureIsReported()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");

        view.Watch<PlayerProxy>(async _ => await FailAsync("view"), null, null);
        view.Watch<PlayerProxy>(async _ => await FailAsync("mixed"), _ => { });
        await rig.Client.WatchNameAsync(Player.Name, async _ => await FailAsync("name"));
        await rig.Client.SubscribeAsync(new DBusMatchRule { Member = "Seeked" }, async _ => await FailAsync("rule"));
        await rig.Proxy.Properties.Title.WatchAsync(async _ => await FailAsync("read-only"));
        await rig.Proxy.Properties.Lyrics.WatchAsync(async _ => await FailAsync("writable"));
        await rig.Proxy.Signals.Seeked.SubscribeTreeAsync("/", async _ => await FailAsync("tree"));
        await rig.Proxy.Signals.Stopped.SubscribeTreeAsync("/", async _ => await FailAsync("bare tree"));
        rig.Player.RaiseSeeked(1);
        rig.Player.RaiseStopped();
        rig.Player.RaiseChanged(null);

        Assert.Equal(
            ["bare tree", "mixed", "name", "read-only", "rule", "tree", "view", "writable"],
            (await rig.ClientErrors.TakeAsync(8)).Select(report => report.Exception.Message).Order()
        );

        static async Task FailAsync(string kind)
        {
            await Task.Yield();
            throw new InvalidOperationException(kind);
        }
    }

    [Fact]
    public async Task AwaitedCallbacksRunOneAtATimeAndHoldUpNoOtherSubscription()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        TaskCompletionSource release = Expect.Gate();
        var steps = new Inbox<string>();
        DBusSubscription awaited = await rig.Proxy.Signals.Seeked.SubscribeAsync(
            async position =>
            {
                steps.Add($"start {position}");
                await release.Task;
                steps.Add($"end {position}");
            },
            UntilItLeaves with
            {
                AwaitCallbacks = true,
            }
        );
        await rig.Proxy.Signals.Stopped.SubscribeAsync(release.SetResult);

        rig.Player.RaiseSeeked(1);
        rig.Player.RaiseSeeked(2);
        rig.Player.RaiseStopped();
        await rig.Service.DisposeAsync();

        Assert.Equal(["start 1", "end 1", "start 2", "end 2"], await steps.TakeAsync(4));
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, awaited.Completion);
    }

    [Fact]
    public async Task CallerGoneCostsNothingUntilAskedForAndFiresWhenTheCallerLeaves()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var calls = new Inbox<DBusCallContext>();
        rig.Player.OnRun = (argument, call) =>
        {
            calls.Add(call);
            return Task.FromResult(argument);
        };
        DBusConnection early = await rig.Bus.ConnectAsync();
        await new PlayerProxy(early, Player.Name, Player.Path).RunAsync("");
        await early.DisposeAsync();
        await rig.Proxy.RunAsync("");
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Service));

        await Task.Delay(Timeout.Infinite, (await calls.NextAsync()).CallerGone).ContinueWith(_ => { }, TaskScheduler.Default).Guarded();
        DBusCallContext staying = await calls.NextAsync();
        TaskCompletionSource gone = Expect.Gate();
        staying.CallerGone.Register(gone.SetResult);
        Assert.Equal(1, await BusStatistics.CountMatchRulesAsync(rig.Service));
        Assert.False(gone.Task.IsCompleted);
        await rig.Client.DisposeAsync();

        await gone.Task.Guarded();
        Assert.False(staying.CancellationToken.IsCancellationRequested);
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Service));
    }
}
