namespace DBusGen.Interop.Tests.Limits;

/// <summary>More subscriptions than a bus lets a connection have match rules, and rules that it cannot tell apart.</summary>
public sealed class ManyRulesTests
{
    [Theory]
    [OnSystemDaemon, OnBroker]
    public async Task ThousandsOfCachesWatchesAndSubscriptionsEachGetEveryChangeOnce(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        string[] paths = [.. Enumerable.Range(0, 2000).Select(i => $"/group{i % 7}/item{i}")];
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync(), paths);
        DBusConnection client = await bus.ConnectAsync();
        CounterProxy[] proxies = Array.ConvertAll(paths, path => Counter.ProxyOn(client, path));
        var heard = new Inbox<string>();

        IDisposable[][] followers = await Task.WhenAll(proxies.Select(FollowAsync)).Guarded();
        counter.Tick(1);
        Assert.Equal(Expected(paths, 1), (await heard.TakeAsync(2 * paths.Length)).Order());

        // With few left, the bus's rules may be narrow again.
        Array.ForEach([.. followers[10..].SelectMany(ofOne => ofOne)], follower => follower.Dispose());
        counter.Tick(2);
        Assert.Equal(Expected(paths[..10], 2), (await heard.TakeAsync(20)).Order());
        Assert.All(proxies[..10], proxy => Assert.Equal(2, proxy.Value));
        Assert.Equal(0, heard.Count);

        async Task<IDisposable[]> FollowAsync(CounterProxy proxy) =>
            [
                await proxy.CachePropertiesAsync(),
                await proxy.Properties.Value.WatchAsync(value => heard.Add($"{proxy.Path} holds {value}")),
                await proxy.Signals.Ticked.SubscribeAsync(value => heard.Add($"{proxy.Path} ticked {value}")),
            ];

        static IEnumerable<string> Expected(string[] paths, int value) =>
            paths.SelectMany(path => new[] { $"{path} holds {value}", $"{path} ticked {value}" }).Order();
    }

    [Theory]
    [OnSystemDaemon, OnBroker]
    public async Task AStreamHasNoGapAndNoDuplicateWhileTheRulesWidenAndGo(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync());
        DBusConnection client = await bus.ConnectAsync();
        await using DBusSubscription<int> ticks = await Counter.ProxyOn(client).Signals.Ticked.SubscribeAsync();
        List<IDisposable> others = [];

        for (int i = 0; i < 700; i++)
        {
            Task<DBusSubscription> subscribing = Counter.ProxyOn(client, $"/other{i}").Signals.Ticked.SubscribeAsync(_ => { });
            counter.Tick(i);
            others.Add(await subscribing.Guarded());
        }

        for (int i = 0; i < 700; i++)
        {
            others[i].Dispose();
            counter.Tick(700 + i);
        }

        Assert.Equal(Enumerable.Range(0, 1400), await ticks.Take(1400).ToListAsync().Guarded());
    }

    [Theory]
    [OnDaemon(0), OnDaemon(1), OnDaemon(2), OnBroker(0), OnBroker(1), OnBroker(2)]
    public async Task EndingOneTreesSubscriptionLeavesTheOthers(BusKind kind, int ended)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        List<string> roots = ["/a", "/b", "/c"];
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync(), [.. roots.Select(root => $"{root}/x")]);
        CounterProxy proxy = Counter.ProxyOn(await bus.ConnectAsync());
        var heard = new Inbox<string>();
        DBusSubscription[] trees = await Task.WhenAll(
            roots.Select(root => proxy.Signals.Ticked.SubscribeTreeAsync(root, signal => heard.Add(signal.Path.Value)))
        );

        trees[ended].Dispose();
        roots.RemoveAt(ended);
        await TestBus.SyncAsync(proxy.Connection);
        counter.Tick(1);

        Assert.Equal(roots.Select(root => $"{root}/x"), (await heard.TakeAsync(2)).Order());
    }

    [Theory]
    [OnDaemon, OnBroker]
    public async Task APathThatIsTooLongForARuleCanBeFollowed(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        string path = "/" + new string('p', 2000);
        Counter counter = await Counter.ServeAsync(await bus.ConnectAsync(), "/other", path);
        await using DBusSubscription<int> ticks = await Counter.ProxyOn(await bus.ConnectAsync(), path).Signals.Ticked.SubscribeAsync();

        counter.Tick(1);
        counter.Tick(2);

        Assert.Equal([1, 2], await ticks.Take(2).ToListAsync().Guarded());
    }
}
