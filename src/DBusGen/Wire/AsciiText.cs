using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;

namespace DBusGen;

/// <summary>Works with received text that is known to be ASCII, such as names and paths.</summary>
internal static class AsciiText
{
    // Every name fits, and nearly every path.
    private const int StackLength = 256;

    public static string Decode(ReadOnlySpan<byte> ascii) =>
        string.Create(ascii.Length, ascii, static (chars, bytes) => Ascii.ToUtf16(bytes, chars, out _));

    /// <summary>Looks a key up without making a string of it.</summary>
    [SkipLocalsInit]
    public static bool TryFind<T>(Dictionary<string, T> table, ReadOnlySpan<byte> ascii, [MaybeNullWhen(false)] out T value)
    {
        Span<char> key = ascii.Length <= StackLength ? stackalloc char[StackLength] : new char[ascii.Length];
        Ascii.ToUtf16(ascii, key, out int length);
        return table.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key[..length], out value);
    }
}
