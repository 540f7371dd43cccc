using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>A service that hangs or is slow to start costs only the calls to it. The clock stands still unless a test turns it.</summary>
public sealed class HungServiceTests
{
    private const string Hung = "org.example.Hung";

    [Fact]
    public async Task TheReloadsOfAServiceThatNeverAnswersAreFewAndNotRepeated()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        DBusConnection first = await rig.ServeAsync(Hung, new Player());
        string[] paths = [.. Enumerable.Range(0, 200).Select(i => $"/p{i}")];
        Array.ForEach(paths, path => first.Export(path, new PlayerStub(new Player())));
        await Task.WhenAll(paths.Select(path => new PlayerProxy(rig.Client, Hung, path).CachePropertiesAsync())).Guarded();
        using MessageTap reloads = rig.Bus.Drop(message => message.Destination == Hung);
        await rig.ServeAsync(Hung, new Player());

        for (int i = 0; i < 30; i++)
        {
            await rig.SyncAsync();
            rig.Clock.Advance(TimeSpan.FromSeconds(26));
            Assert.Equal(3, await rig.Proxy.AddAsync(1, 2).Guarded());
        }

        Assert.InRange(reloads.Messages.Count, 1, 32);
        Assert.Equal(reloads.Messages.Count, reloads.Messages.DistinctBy(message => message.Path).Count());
        Assert.Contains("overdue", (await rig.ClientErrors.NextAsync()).Description);
        Assert.Equal(0, rig.ClientErrors.Count);
    }

    [Fact]
    public async Task AnAnswerThatComesAfterTheTimeoutStillLoadsAWatch()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync();
        using MessageTap held = rig.Bus.Hold(message => message.Member == "Get");
        await rig.ServeAsync(Player.Name, new Player { Title = "late" });
        await held.NextAsync().Guarded();

        rig.Clock.Advance(TimeSpan.FromMinutes(5));
        held.Release();

        Assert.Equal("late", await titles.ReadAsync().Guarded());
        Assert.Single(held.Messages);
    }

    [Theory]
    [InlineData(16, true)]
    [InlineData(16, false)]
    [InlineData(200, true)]
    public async Task UnansweredReloadsDoNotHoldUpAPromptObjectsWatch(int unanswered, bool areCaches)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        string[] paths = [.. Enumerable.Range(0, unanswered).Select(i => $"/hung/p{i}")];
        foreach (string path in paths)
        {
            rig.Service.Export(path, new PlayerStub(new Player()));
            var proxy = new PlayerProxy(rig.Client, Player.Name, path);
            await (areCaches ? (Task)proxy.CachePropertiesAsync() : proxy.Properties.Title.WatchAsync());
        }

        await using DBusSubscription<string> lyrics = await rig.Proxy.Properties.Lyrics.WatchAsync();
        using MessageTap lost = rig.Bus.Drop(message => message.Path?.IsWithin("/hung") == true);
        var successor = new Player { Lyrics = "first" };
        await rig.ServeAsync(Player.Name, successor);

        Assert.Equal("first", await lyrics.ReadAsync().Guarded());
        successor.Lyrics = "second";
        Assert.Equal("second", await lyrics.ReadAsync().Guarded());
    }

    [Fact]
    public async Task AnObjectThatSignalsIsLoadedHoweverManyOthersHang()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        var hung = new Player();
        foreach (string path in Enumerable.Range(0, 200).Select(i => $"/hung/p{i}"))
        {
            rig.Service.Export(path, new PlayerStub(hung));
            await new PlayerProxy(rig.Client, Player.Name, path).Properties.Lyrics.WatchAsync();
        }

        await using DBusSubscription<string> lyrics = await rig.Proxy.Properties.Lyrics.WatchAsync();
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Get" && message.Path?.IsWithin("/hung") == true);
        var successor = new Player { Lyrics = "unseen" };
        await rig.ServeAsync(Player.Name, successor);
        await rig.SyncAsync();

        foreach (string text in (string[])["first", "second"])
        {
            successor.Lyrics = text;
            string next = await lyrics.ReadAsync().Guarded();
            Assert.Equal(text, next == "unseen" ? await lyrics.ReadAsync().Guarded() : next);
        }
    }

    [Fact]
    public async Task AWatchWhoseReloadWasLostAsksAgainOnceItsObjectSignals()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using DBusSubscription<string> lyrics = await rig.Proxy.Properties.Lyrics.WatchAsync();
        using (MessageTap lost = rig.Bus.Drop(message => message.Member == "Get"))
        {
            rig.Player.Lyrics = "lost";
            await lost.NextAsync().Guarded();
        }

        rig.Player.Lyrics = "found";
        Task<string> next = lyrics.ReadAsync().AsTask();
        await rig.Clock.TurnUntilAsync(next, TimeSpan.FromSeconds(10));

        Assert.Equal("found", await next);
    }

    [Fact]
    public async Task AnObjectThatSignalsAndNeverAnswersCostsFewSlotsInADay()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        await using DBusSubscription<string> lyrics = await rig.Proxy.Properties.Lyrics.WatchAsync();
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Get");

        for (int minutes = 0; minutes < 24 * 60; minutes += 5)
        {
            rig.Player.Lyrics = $"{minutes}";
            await rig.SyncAsync();
            rig.Clock.Advance(TimeSpan.FromMinutes(5));
        }

        Assert.InRange(lost.Messages.Count, 2, 14);
    }

    [Fact]
    public async Task ANewOwnerIsNotBlamedForTheSlotsOfTheFormerOne()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Seek");
        Task abandoned = Task.WhenAll(CallMany(rig.Proxy, 120));
        await rig.Clock.TurnUntilAsync(abandoned, TimeSpan.FromSeconds(5));
        await rig.SyncAsync();
        await rig.ServeAsync(Player.Name, new Player());

        await Task.WhenAll(Enumerable.Range(0, 200).Select(_ => rig.Proxy.RunAsync(""))).Guarded();
    }

    [Theory]
    [InlineData(4, 4)]
    [InlineData(16, 15)]
    [InlineData(1000, 988)]
    public async Task TheReserveIsATenthOfAGivenLimitAndAtMostTwelve(int limit, int sent)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { MaxPendingCalls = limit });
        using MessageTap arrived = rig.Bus.Drop(message => message.Member == "Seek");

        CallMany(rig.Proxy, limit + 10);
        await rig.SyncAsync();

        Assert.Equal(sent, arrived.Messages.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public async Task ServicesThatHangDoNotGetTheLastSlots(int count)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Seek");
        foreach (string name in Enumerable.Range(0, count).Select(i => $"{Hung}{i}"))
        {
            await rig.ServeAsync(name, new Player());
            CallMany(new PlayerProxy(rig.Client, name, Player.Path), 300);
        }

        string[] echoes = await Task.WhenAll(Enumerable.Range(0, 500).Select(i => rig.Proxy.RunAsync($"{i}"))).Guarded();

        Assert.Equal(Enumerable.Range(0, 500).Select(i => $"{i}"), echoes);
    }

    [Fact]
    public async Task TheLineOfAServiceThatHangsDoesNotTakeAllTheBytes()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { MaxQueuedBytes = 1 << 20 }, systemLimits: true);
        await rig.ServeAsync(Hung, new Player());
        using MessageTap lost = rig.Bus.Drop(message => message.Destination == Hung);
        var hung = new PlayerProxy(rig.Client, Hung, Player.Path);
        Task[] crowd = [.. Enumerable.Range(0, 400).Select(_ => hung.RunAsync(new string('x', 10_000)))];

        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, crowd[^1]);
        await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => rig.Proxy.RunAsync(""))).Guarded();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task CallsThatWaitForAServiceToStartHoldUpNoOther(bool systemLimits)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: systemLimits);
        rig.Bus.AddActivatableService(Hung, _ => Task.CompletedTask);
        Task<long>[] waiting = CallMany(new PlayerProxy(rig.Client, Hung, Player.Path), 150);

        Assert.Equal(3, await rig.Proxy.AddAsync(1, 2).Guarded());

        await rig.ServeAsync(Hung, new Player());
        Assert.Equal(Enumerable.Range(1, 150).Select(i => (long)i), await Task.WhenAll(waiting).Guarded());
    }

    [Fact]
    public async Task ASessionBusGivesARunningServiceAllItNeedsWhileAnotherStarts()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Bus.AddActivatableService(Hung, _ => Task.CompletedTask);
        using MessageTap arrived = rig.Bus.Drop(message => message.Member == "Seek");
        CallMany(new PlayerProxy(rig.Client, Hung, Player.Path), 150);

        CallMany(rig.Proxy, 1000);

        await Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => arrived.NextAsync())).Guarded();
        Assert.All(arrived.Messages, message => Assert.Equal(Player.Name, message.Destination));
    }

    [Fact]
    public async Task ALostAnswerOfTheBusDoesNotStopTheCalls()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { CallTimeout = Timeout.InfiniteTimeSpan });
        using MessageTap arrived = rig.Bus.Drop(message => message.Member == "Seek");
        using (MessageTap lost = rig.Bus.Drop(recipient: rig.Client))
        {
            CallMany(rig.Proxy, 130);
            await lost.NextAsync().Guarded();
        }

        Task allArrived = Task.WhenAll(Enumerable.Range(0, 130).Select(_ => arrived.NextAsync()));
        await rig.Clock.TurnUntilAsync(allArrived, TimeSpan.FromSeconds(1));

        Assert.Equal(3, await rig.Proxy.AddAsync(1, 2).Guarded());
    }

    [Fact]
    public async Task CallsBehindAbandonedOnesFailWithTheCauseUntilTheServiceAnswers()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        using MessageTap held = rig.Bus.Hold(message => message.Member == "Seek");
        Task abandoned = Task.WhenAll(CallMany(rig.Proxy, 200));
        await rig.Clock.TurnUntilAsync(abandoned, TimeSpan.FromSeconds(5));

        Task clogged = rig.Proxy.RunAsync("", new() { Timeout = Timeout.InfiniteTimeSpan });
        await rig.Clock.TurnUntilAsync(clogged, TimeSpan.FromSeconds(1));
        Assert.Contains($"of them to {Player.Name}", (await Expect.ErrorAsync(DBusErrors.LimitsExceeded, clogged)).Message);

        held.Release();
        Assert.Equal("again", await rig.Proxy.RunAsync("again").Guarded());
    }

    private static Task<long>[] CallMany(PlayerProxy proxy, int count) => [.. Enumerable.Range(0, count).Select(_ => proxy.SeekAsync(1))];
}
