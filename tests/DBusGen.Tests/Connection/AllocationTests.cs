using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

[Collection(nameof(Alone))]
public sealed class AllocationTests
{
    [Fact]
    public async Task AValueTaskCallWithFixedSizeArgumentsAllocatesNothingOnEitherSide()
    {
        const int Calls = 5000;
        // A bus in memory would allocate in this process too.
        await using PlayerRig rig = await PlayerRig.StartAsync(needsDaemon: true);
        long least = long.MaxValue;

        // The count is the whole process's, so take the round in which the test runner was quietest.
        await Task.Run(async () =>
            {
                for (int round = 0; round < 10 && least >= Calls; round++)
                {
                    long before = GC.GetTotalAllocatedBytes(precise: true);
                    for (int i = 0; i < Calls; i++)
                    {
                        await rig.Proxy.AddAsync(i, 1);
                    }

                    least = Math.Min(least, GC.GetTotalAllocatedBytes(precise: true) - before);
                }
            })
            .Guarded();

        // The smallest object has 24 bytes, so this is far below one for each call.
        Assert.InRange(least, 0, Calls - 1);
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
}

[DBusInterface(Player.Name)]
internal interface IQuickPlayer
{
    ValueTask<int> AddAsync(int a, int b, CancellationToken cancellationToken = default);
}
