using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// Allocates the arrays of numbers that user code receives. A run of large ones starts a full collection every few megabytes, which gives
/// the free end of the large object heap back to the kernel; the next arrays then pay a page fault for every 4 KiB. So the array nearest
/// to that end outlives the collections that these allocations start, and the room below it is used again. Any other collection takes it.
/// </summary>
internal static unsafe class LargeArrays
{
    // The collector's default threshold for the large object heap.
    private const int MinBytes = 85_000;

    // An array that nobody uses must not stay in memory for the sake of speed if it is larger than this.
    private const int MaxBytes = 16 << 20;

    // Threads may race for it. A wrong winner costs only page faults.
    private static readonly WeakReference<Array?> Highest = new(null);

    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        if ((long)length * sizeof(T) is < MinBytes or > MaxBytes)
        {
            return GC.AllocateUninitializedArray<T>(length);
        }

        try
        {
            return AllocateBesideHighest<T>(length);
        }
        catch (OutOfMemoryException)
        {
            // The collector's last try at making room could not take the array that was being kept.
            return GC.AllocateUninitializedArray<T>(length);
        }
    }

    /// <summary>A method of its own, since its local variable is what keeps that array alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T[] AllocateBesideHighest<T>(int length)
        where T : unmanaged
    {
        Highest.TryGetTarget(out Array? highest);
        T[] array = GC.AllocateUninitializedArray<T>(length);
        if (highest is null || AddressOf(array) > AddressOf(highest))
        {
            Highest.SetTarget(array);
        }

        return array;
    }

    private static nuint AddressOf(Array array)
    {
        fixed (byte* start = &MemoryMarshal.GetArrayDataReference(array))
        {
            return (nuint)start;
        }
    }
}
