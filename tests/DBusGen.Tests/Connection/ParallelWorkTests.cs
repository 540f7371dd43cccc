using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

[Collection(nameof(Alone))]
public sealed class ParallelWorkTests
{
    [Fact]
    public async Task LongContinuationsRunSideBySideAndShortOnesComeBackToTheReader()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        int onPool = 0;

        // The work is shorter than the watchdog's tick, so no takeover could spread it.
        await Parallel
            .ForAsync(0, 400, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (i, _) =>
            {
                await rig.Proxy.AddAsync(i, 1);
                Interlocked.Add(ref onPool, ReadPump.IsReader ? 0 : 1);
                Thread.Sleep(1);
            })
            .Guarded();

        Assert.InRange(onPool, 300, 400);
        Assert.InRange(await Task.Run(CountOnReaderAsync).Guarded(), 100, 1000);

        async Task<int> CountOnReaderAsync()
        {
            int onReader = 0;
            for (int i = 0; i < 1000; i++)
            {
                await rig.Proxy.AddAsync(i, 1);
                onReader += ReadPump.IsReader ? 1 : 0;
            }

            return onReader;
        }
    }
}
