namespace DBusGen;

/// <summary>
/// Reuses the buffers that are too large to pool, since fresh memory costs a page fault for every 4 KiB. They are held weakly, so the
/// collector takes them as it otherwise would.
/// </summary>
internal static class HugeBuffers
{
    // A message coming in, one going out, and one of each that is growing.
    private const int Capacity = 4;

    private static readonly RankedLock Gate = new(LockRank.Leaf);
    private static readonly List<WeakReference<byte[]>> Idle = [];

    public static byte[] Rent(int size)
    {
        using (Gate.Enter())
        {
            for (int i = Idle.Count - 1; i >= 0; i--)
            {
                // Like the pool's, a buffer is less than twice as large as was asked for.
                if (Idle[i].TryGetTarget(out byte[]? buffer) && buffer.Length >= size && buffer.Length / 2 < size)
                {
                    Idle.RemoveAt(i);
                    return buffer;
                }
            }
        }

        return GC.AllocateUninitializedArray<byte>(size);
    }

    public static void Return(byte[] buffer)
    {
        using (Gate.Enter())
        {
            if (Idle.Count == Capacity)
            {
                Idle.RemoveAt(0);
            }

            Idle.Add(new WeakReference<byte[]>(buffer));
        }
    }
}
