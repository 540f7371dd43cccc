namespace DBusGen.Desktop;

/// <summary>Pixels for a notification or a tray icon.</summary>
public sealed class RgbaImage
{
    internal const int BytesPerPixel = 4;

    /// <summary>Copies the pixels.</summary>
    /// <param name="width">The width in pixels.</param>
    /// <param name="height">The height in pixels.</param>
    /// <param name="pixels">Red, green, blue and alpha bytes, row by row from the top, with no padding and not premultiplied.</param>
    /// <exception cref="ArgumentException">The number of bytes does not fit the size.</exception>
    public RgbaImage(int width, int height, ReadOnlySpan<byte> pixels)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        long expected = (long)width * height * BytesPerPixel;
        if (pixels.Length != expected)
        {
            throw new ArgumentException($"{width} by {height} pixels take {expected} bytes, not {pixels.Length}.", nameof(pixels));
        }

        Width = width;
        Height = height;
        Pixels = pixels.ToArray();
    }

    /// <summary>The width in pixels.</summary>
    public int Width { get; }

    /// <summary>The height in pixels.</summary>
    public int Height { get; }

    internal byte[] Pixels { get; }

    internal byte[] ToArgb()
    {
        byte[] argb = new byte[Pixels.Length];
        for (int start = 0; start < argb.Length; start += BytesPerPixel)
        {
            argb[start] = Pixels[start + 3];
            Pixels.AsSpan(start, 3).CopyTo(argb.AsSpan(start + 1));
        }

        return argb;
    }
}
