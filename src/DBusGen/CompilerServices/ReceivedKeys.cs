using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DBusGen.CompilerServices;

/// <summary>For generated code. Keeps decoding linear when a peer picks numeric keys that all fall into one bucket.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ReceivedKeys
{
    // Up to here even the worst case is cheap, and the default comparer is faster.
    private const int MaxUnseededCount = 128;

    /// <summary>The comparer for so many numbers or enum values, or null for the default one.</summary>
    public static IEqualityComparer<T>? Comparer<T>(int count)
        where T : unmanaged => count > MaxUnseededCount ? SeededComparer<T>.Instance : null;

    private sealed class SeededComparer<T> : IEqualityComparer<T>
        where T : unmanaged
    {
        public static SeededComparer<T> Instance { get; } = new();

        public bool Equals(T x, T y) => EqualityComparer<T>.Default.Equals(x, y);

        public int GetHashCode(T key)
        {
            // The two zeros are equal, and so are all NaNs, whatever their bits.
            if (typeof(T) == typeof(double) && Unsafe.BitCast<T, double>(key) is 0 or double.NaN)
            {
                return 0;
            }

            // The hash of strings is the framework's one keyed hash.
            return string.GetHashCode(MemoryMarshal.Cast<T, char>(new ReadOnlySpan<T>(in key)));
        }
    }
}
