namespace DBusGen.Soak;

/// <summary>
/// What the process holds. Descriptors and threads are counted before any collection, so that no finalizer can hide a leak.
/// </summary>
internal sealed record Resources(int Descriptors, int OwnThreads, long HeapKilobytes)
{
    // What the shared pools may come to hold, which depends on the deepest burst and not on the length of the run.
    private const int PoolKilobytes = 4096;

    private const int SettleSteps = 100;

    public static async Task<Resources> MeasureAsync()
    {
        // A thread's end raises no event, so this has to look again.
        for (int step = 0; step < SettleSteps && FindOwnThreads().Length > 0; step++)
        {
            await Task.Delay(50);
        }

        // The runtime keeps each assembly open from when it is first used.
        int descriptors = new DirectoryInfo("/proc/self/fd")
            .GetFiles()
            .Count(link => link.LinkTarget?.EndsWith(".dll", StringComparison.Ordinal) == false);
        return new Resources(descriptors, FindOwnThreads().Length, GC.GetTotalMemory(forceFullCollection: true) / 1024);
    }

    public void AssertNoGrowthSince(Resources baseline)
    {
        Assert.Equal((baseline.Descriptors, baseline.OwnThreads), (Descriptors, OwnThreads));
        Assert.InRange(HeapKilobytes, 0, baseline.HeapKilobytes + PoolKilobytes);
    }

    public static string[] FindOwnThreads() => Array.FindAll(Directory.GetDirectories("/proc/self/task"), thread =>
        {
            try
            {
                return File.ReadAllText(Path.Join(thread, "comm")).StartsWith("DBusGen ", StringComparison.Ordinal);
            }
            catch (IOException)
            {
                return false;
            }
        });
}
