using System.Text;

namespace DBusGen;

/// <summary>Converts text to and from bytes that end in NUL, which is how UDisks and the portals send paths.</summary>
/// <remarks>Use it with <see cref="DBusConverterAttribute"/>.</remarks>
public sealed class DBusByteStringConverter : IDBusConverter<string, byte[]>
{
    // A replacement character would name another file.
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private DBusByteStringConverter() { }

    /// <summary>Gives the UTF-8 of the text, and a NUL.</summary>
    /// <exception cref="ArgumentException">The text has a NUL, or half of a surrogate pair.</exception>
    public static byte[] ToWire(string value)
    {
        ArgumentNullException.ThrowIfNull(value);
        if (value.Contains('\0', StringComparison.Ordinal))
        {
            throw new ArgumentException("The text has a NUL, at which the receiver would cut it off.", nameof(value));
        }

        return Strict.GetBytes(value + '\0');
    }

    /// <summary>Gives the text before the first NUL, or all if there is none.</summary>
    /// <exception cref="ArgumentException">The bytes are not UTF-8, so .NET could not open such a path.</exception>
    public static string FromWire(byte[] value)
    {
        ArgumentNullException.ThrowIfNull(value);
        int end = Array.IndexOf(value, (byte)0);
        return Strict.GetString(value, 0, end < 0 ? value.Length : end);
    }
}
