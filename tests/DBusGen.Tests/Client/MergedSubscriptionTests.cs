using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

public sealed class MergedSubscriptionTests
{
    [Fact]
    public async Task ItemsKeepWireOrderWhetherTheyCameBeforeOrAfterMerging()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var titles = await rig.Proxy.Properties.Title.WatchAsync();
        var random = new Random(1);
        Task sending = Task.Run(() =>
        {
            for (int i = 0; i < 20_000; i++)
            {
                if (random.Next(2) == 0)
                {
                    rig.Player.RaiseSeeked(i);
                }
                else
                {
                    rig.Player.Title = $"{i}";
                }
            }
        });

        await rig.SyncAsync();
        await using var merged = new DBusMergedSubscription<string>(rig.Client);
        merged.Add(seeks, position => $"{position}");
        merged.Add(titles, title => title);

        Assert.Equal(Enumerable.Range(0, 20_000).Select(i => $"{i}"), await merged.Take(20_000).ToArrayAsync().Guarded());
        await sending;
    }

    [Fact]
    public async Task AMergeThatIsMergedPassesOnWhatALaterSourceHadQueued()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var outer = new DBusMergedSubscription<string>(rig.Client);
        var inner = new DBusMergedSubscription<string>(rig.Client);
        outer.Add(inner, title => $"outer {title}");

        inner.Add(await rig.Proxy.Properties.Title.WatchAsync(new DBusSubscriptionOptions { StartWithCurrentValue = true }), title =>
            $"inner {title}"
        );
        rig.Player.Title = "second";

        Assert.Equal(["outer inner first", "outer inner second"], await outer.Take(2).ToArrayAsync().Guarded());
    }

    [Fact]
    public async Task APostedResultGoesBehindTheSignalsOfItsCall()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var merged = new DBusMergedSubscription<string>(rig.Client);
        merged.Add(await rig.Proxy.Signals.Seeked.SubscribeAsync(), position => $"signal {position}");

        merged.Post($"reply {await rig.Proxy.SeekAsync(5)}");

        Assert.Equal(["signal 5", "reply 5"], await merged.Take(2).ToArrayAsync().Guarded());
    }

    [Fact]
    public async Task TheFirstEndComesAfterAllThatHadArrivedAndEndsTheRest()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var merged = new DBusMergedSubscription<long>(rig.Client);
        merged.Add(seeks, position => position);
        merged.Add(await rig.Proxy.Signals.Stopped.SubscribeAsync(new() { EndWhenServiceLeaves = true }), _ => 0);

        rig.Player.RaiseSeeked(7);
        await rig.Service.DisposeAsync();
        await seeks.Completion.Guarded();

        Assert.Equal(7, await merged.ReadAsync().Guarded());
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, merged.ReadAsync().AsTask());
        Assert.Equal(DBusEndReason.ServiceLeft, merged.EndReason);
    }

    [Fact]
    public async Task ASubscriptionThatHasEndedStillGivesWhatItHad()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync(new() { Capacity = 1 });
        rig.Player.RaiseSeeked(1);
        rig.Player.RaiseSeeked(2);
        await rig.SyncAsync();

        var merged = new DBusMergedSubscription<long>(rig.Client);
        merged.Add(seeks, position => position);

        Assert.Equal(1, await merged.ReadAsync().Guarded());
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, merged.ReadAsync().AsTask());
    }

    [Fact]
    public async Task AConversionThatThrowsCostsOneItem()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var inner = new DBusMergedSubscription<long>(rig.Client);
        await using var outer = new DBusMergedSubscription<string>(rig.Client);
        inner.Add(await rig.Proxy.Signals.Seeked.SubscribeAsync(), position => 10 / position);
        outer.Add(inner, quotient => $"{quotient}");

        rig.Player.RaiseSeeked(0);
        rig.Player.RaiseSeeked(2);

        Assert.Equal("5", await outer.ReadAsync().Guarded());
        Assert.IsType<DivideByZeroException>((await rig.ClientErrors.NextAsync()).Exception);
    }

    [Fact]
    public async Task ASubscriptionThatCannotBeMergedIsRefused()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var merged = new DBusMergedSubscription<long>(rig.Client);
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var foreign = await new PlayerProxy(rig.Service, Player.Name, Player.Path).Signals.Seeked.SubscribeAsync();
        merged.Add(seeks, position => position);

        Assert.Throws<InvalidOperationException>(() => merged.Add(seeks, position => position));
        Assert.Throws<ArgumentException>(() => merged.Add(foreign, position => position));
        Assert.Throws<ArgumentException>(() => merged.Add(merged, position => position));
        await Assert.ThrowsAsync<InvalidOperationException>(() => seeks.ReadAsync().Guarded());
    }
}
