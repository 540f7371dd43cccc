using System.Buffers;

namespace DBusGen;

/// <summary>Message buffers. Their content is not cleared, so writers fill every byte they send.</summary>
internal static class BufferPool
{
    // The shared pool keeps dozens of arrays of each size; a burst of huge messages must not pin gigabytes.
    private const int MaxPooledSize = 4 << 20;

    public static byte[] Rent(int size) => size <= MaxPooledSize ? ArrayPool<byte>.Shared.Rent(size) : HugeBuffers.Rent(size);

    public static void Return(byte[] buffer)
    {
        if (buffer.Length <= MaxPooledSize)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
        else
        {
            HugeBuffers.Return(buffer);
        }
    }

    public static void Resize(ref byte[] buffer, int used, int size)
    {
        byte[] larger = Rent(size);
        buffer.AsSpan(0, used).CopyTo(larger);
        Return(buffer);
        buffer = larger;
    }
}
