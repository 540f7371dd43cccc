using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

[Collection(nameof(Alone))]
public sealed class AllocationTests
{
    [Fact]
    public async Task AValueTaskCallWithFixedSizeArgumentsAllocatesNothingOnEitherSide()
    {
        // A bus in memory would allocate in this process too.
        await using PlayerRig rig = await PlayerRig.StartAsync(needsDaemon: true);

        await AssertAllocatesNothingAsync(() => rig.Proxy.AddAsync(1, 2));
    }

    [Fact]
    public async Task AChangeOfANumberAllocatesNothingOnItsWayToAHandler()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(needsDaemon: true);
        var dial = new Dial();
        rig.Service.Export("/dial", new DialStub(dial));
        var proxy = new DialProxy(rig.Client, Player.Name, "/dial");
        await proxy.CachePropertiesAsync();
        int seen = 0;
        proxy.PropertyChanged += (_, _) => Volatile.Write(ref seen, proxy.Level);

        await AssertAllocatesNothingAsync(() =>
        {
            dial.RaiseLevel();
            return rig.Proxy.AddAsync(1, 2);
        });

        await Eventually.HoldsAsync(() => Task.FromResult(Volatile.Read(ref seen) == dial.Level ? null : "A change is missing."));
    }

    [Fact]
    public async Task AnExportAndAnObjectInAViewEachTakeAboutAKilobyte()
    {
        const int Count = 5000;
        await using PlayerRig rig = await PlayerRig.StartAsync(needsDaemon: true);
        long empty = GC.GetTotalMemory(forceFullCollection: true);
        for (int i = 0; i < Count; i++)
        {
            rig.Service.Export($"/dials/{i}", new DialStub(new Dial()));
        }

        long perExport = (GC.GetTotalMemory(forceFullCollection: true) - empty) / Count;
        rig.Service.ExportObjectManager("/dials");

        // A listing may also grow the buffer pools, so take the least of a few.
        long perListed = long.MaxValue;
        for (int round = 0; round < 5; round++)
        {
            long before = GC.GetTotalMemory(forceFullCollection: true);
            using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/dials").Guarded();
            await rig.SyncAsync();
            perListed = Math.Min(perListed, (GC.GetTotalMemory(forceFullCollection: true) - before) / Count);
        }

        // Only upper bounds, since the buffer pools may give back what earlier tests left there.
        Assert.InRange(perExport, long.MinValue, 1300);
        Assert.InRange(perListed, long.MinValue, 1100);
    }

    [Fact]
    public async Task ADiscardedCallLeavesNothingOnALongLivedToken()
    {
        const int Calls = 20_000;
        // A bus in memory would allocate in this process too.
        await using PlayerRig rig = await PlayerRig.StartAsync(needsDaemon: true);
        using var lifetime = new CancellationTokenSource();
        var proxy = new QuickPlayerProxy(rig.Client, Player.Name, Player.Path);

        long before = await DiscardAndMeasureAsync();
        long after = await DiscardAndMeasureAsync();

        Assert.InRange(after - before, long.MinValue, Calls * 100);

        async Task<long> DiscardAndMeasureAsync()
        {
            for (int i = 0; i < Calls; i++)
            {
#pragma warning disable CA2012 // Discarding it is what is tested.
                _ = proxy.AddAsync(i, 1, lifetime.Token);
#pragma warning restore CA2012
                if (i % 100 == 99)
                {
                    await proxy.AddAsync(0, 0);
                }
            }

            return GC.GetTotalMemory(forceFullCollection: true);
        }
    }

    private static async Task AssertAllocatesNothingAsync(Func<ValueTask<int>> step)
    {
        const int Steps = 5000;
        long least = long.MaxValue;

        // The count is the whole process's, so take the round in which the test runner was quietest.
        await Task.Run(async () =>
            {
                for (int round = 0; round < 10 && least >= Steps; round++)
                {
                    long before = GC.GetTotalAllocatedBytes(precise: true);
                    for (int i = 0; i < Steps; i++)
                    {
                        await step();
                    }

                    least = Math.Min(least, GC.GetTotalAllocatedBytes(precise: true) - before);
                }
            })
            .Guarded();

        // The smallest object has 24 bytes, so this is far below one for each step.
        Assert.InRange(least, 0, Steps - 1);
    }
}

[DBusInterface(Player.Name)]
internal interface IQuickPlayer
{
    ValueTask<int> AddAsync(int a, int b, CancellationToken cancellationToken = default);
}
