using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>State that a method returns.</summary>
public sealed class StateWatchTests
{
    private static readonly DBusSubscriptionOptions Loaded = new() { StartWithCurrentValue = true };

    [Fact]
    public async Task ItLoadsAtTheStartOnEachChosenSignalAndForANewOwner()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        int loads = 0;
        rig.Player.OnRun = (_, _) => Task.FromResult($"load {++loads}");
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        await using var states = await WatchAsync(rig, Loaded);
        states.ReloadOn(seeks, position => position > 0);
        Assert.Equal("load 1", await states.ReadAsync().Guarded());

        rig.Player.RaiseSeeked(0);
        rig.Player.RaiseSeeked(1);
        Assert.Equal("load 2", await states.ReadAsync().Guarded());

        await rig.ServeAsync(Player.Name, new Player { OnRun = (_, _) => Task.FromResult("other") });
        Assert.Equal("other", await states.ReadAsync().Guarded());
        Assert.Equal(2, loads);
    }

    [Fact]
    public async Task NothingIsMissedBeforeALateSubscription()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var states = await WatchAsync(rig, Loaded);
        await states.ReadAsync().Guarded();

        rig.Player.OnRun = (_, _) => Task.FromResult("unheard");
        states.ReloadOn(await rig.Proxy.Signals.Stopped.SubscribeAsync());

        Assert.Equal("unheard", await states.ReadAsync().Guarded());
    }

    [Fact]
    public async Task ASubscriptionThatIsTakenIsRefused()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var states = await WatchAsync(rig, Loaded);
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        states.ReloadOn(seeks);

        Assert.Throws<InvalidOperationException>(() => states.ReloadOn(seeks));

        Assert.Null(states.EndReason);
    }

    [Fact]
    public async Task LoadsOfDisposedWatchesDoNotHoldUpANewOne()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using var cache = await rig.Proxy.CachePropertiesAsync();
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "GetAll");
        List<DBusSubscription> hung = [.. await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => rig.Proxy.Properties.WatchAllAsync()))];
        hung.ForEach(watch => watch.Dispose());

        await using var states = await WatchAsync(rig, null);

        Assert.Equal("state", await states.ReadAsync().Guarded());
    }

    [Fact]
    public async Task AChangeDuringALoadCausesAnother()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var states = await WatchAsync(rig, Loaded);
        await states.ReadAsync().Guarded();
        using MessageTap replies = rig.Bus.Hold(message => message.Type == DBusMessageType.MethodReturn, rig.Client);
        states.Reload();
        await replies.NextAsync().Guarded();

        rig.Player.OnRun = (_, _) => Task.FromResult("newer");
        states.Reload();
        states.Reload();
        using MessageTap laterLoads = rig.Bus.Record(message => message.Member == "Run");
        replies.Dispose();

        await states.FirstAsync(state => state == "newer").Guarded();
        Assert.Single(laterLoads.Messages);
    }

    [Fact]
    public async Task AFailureIsThrownAtTheStartOnlyIfAskedAndOtherwiseRetried()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Player.OnRun = (_, _) => throw new DBusException(DBusErrors.Failed, "Not yet.");
        await Expect.ErrorAsync(DBusErrors.Failed, WatchAsync(rig, Loaded));
        await using var states = await WatchAsync(rig, null);

        Task<DBusErrorEventArgs> report = rig.ClientErrors.NextAsync();
        await rig.Clock.TurnUntilAsync(report, TimeSpan.FromSeconds(1));
        Assert.Equal("Not yet.", (await report).Exception.Message);

        rig.Player.OnRun = (_, _) => Task.FromResult("ready");
        Task<string> first = states.ReadAsync().AsTask();
        await rig.Clock.TurnUntilAsync(first, TimeSpan.FromSeconds(10));
        Assert.Equal("ready", await first);
    }

    [Fact]
    public async Task AFormerOwnersLateAnswerIsDropped()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var loading = new Inbox<TaskCompletionSource<string?>>();
        await using var states = await rig.Proxy.WatchStateAsync(_ =>
        {
            var result = new TaskCompletionSource<string?>();
            loading.Add(result);
            return result.Task;
        });
        TaskCompletionSource<string?> former = await loading.NextAsync();
        await rig.ServeAsync(Player.Name, new Player());
        TaskCompletionSource<string?> present = await loading.NextAsync();

        present.SetResult(null);
        Assert.Null(await states.ReadAsync().Guarded());
        former.SetResult("stale");
        states.Reload();
        (await loading.NextAsync()).SetResult("fresh");

        Assert.Equal("fresh", await states.ReadAsync().Guarded());
    }

    [Fact]
    public async Task ALoadMayBlockOnTheConnection()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var states = await rig.Proxy.WatchStateAsync(_ => Task.FromResult(rig.Proxy.Title));
        Assert.Equal("first", await states.ReadAsync().Guarded());

        await rig.ServeAsync(Player.Name, new Player { Title = "next" });

        Assert.Equal("next", await states.ReadAsync().Guarded());
    }

    [Fact]
    public async Task AReaderThatIsBehindGetsOnlyTheLatest()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var loads = new Inbox<int>();
        int count = 0;
        await using var states = await rig.Proxy.WatchStateAsync(_ =>
        {
            loads.Add(++count);
            return count < 4 ? Task.FromResult(count) : new TaskCompletionSource<int>().Task;
        });

        // A load begins only when the one before it has been posted.
        while (await loads.NextAsync() < 4)
        {
            states.Reload();
        }

        Assert.Equal(3, await states.ReadAsync().Guarded());
    }

    [Fact]
    public async Task ItEndsWithItsSubscriptionsAndTheyWithIt()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var stops = await rig.Proxy.Signals.Stopped.SubscribeAsync();
        var states = await WatchAsync(rig, Loaded);
        states.ReloadOn(stops);
        states.ReloadOn(seeks, _ => throw new FormatException());

        rig.Player.RaiseSeeked(1);

        await Assert.ThrowsAsync<FormatException>(() => states.ToArrayAsync().Guarded());
        await stops.Completion.Guarded();
        Assert.Equal(DBusEndReason.Failed, states.EndReason);
    }

    private static Task<DBusStateWatch<string>> WatchAsync(MemoryRig rig, DBusSubscriptionOptions? options) =>
        rig.Proxy.WatchStateAsync(call => rig.Proxy.RunAsync("state", call), options);
}
