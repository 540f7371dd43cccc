using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace DBusGen;

/// <summary>Takes the place of Wire/AsciiText.cs, which passes spans as type arguments.</summary>
internal static class AsciiText
{
    public static string Decode(ReadOnlySpan<byte> ascii) => Encoding.Latin1.GetString(ascii);

    /// <summary>Goes through the string cache, so that a key that repeats is not allocated again.</summary>
    public static bool TryFind<T>(Dictionary<string, T> table, ReadOnlySpan<byte> ascii, [MaybeNullWhen(false)] out T value) =>
        table.TryGetValue(StringCache.Decode(ascii)!, out value);
}
