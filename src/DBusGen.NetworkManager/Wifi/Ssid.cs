using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;

namespace DBusGen.NetworkManager;

/// <summary>A Wi-Fi network's name. It is 1 to 32 bytes, which are usually UTF-8. It converts from text.</summary>
public sealed class Ssid : IEquatable<Ssid>
{
    private const int MaxLength = 32;

    private readonly byte[] _bytes;

    /// <summary>Takes the bytes as they are.</summary>
    public Ssid(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length is 0 or > MaxLength)
        {
            throw new ArgumentException($"A network's name has 1 to {MaxLength} bytes, and this one has {bytes.Length}.", nameof(bytes));
        }

        _bytes = bytes.ToArray();
    }

    /// <summary>Takes the text's UTF-8.</summary>
    public Ssid(string name)
        : this(Encoding.UTF8.GetBytes(name ?? throw new ArgumentNullException(nameof(name)))) { }

    /// <summary>The bytes.</summary>
    public ReadOnlyMemory<byte> Bytes => _bytes;

    /// <inheritdoc cref="Ssid(string)"/>
    [return: NotNullIfNotNull(nameof(name))]
    public static implicit operator Ssid?(string? name) => name is null ? null : new(name);

    /// <summary>Compares the bytes.</summary>
    public static bool operator ==(Ssid? left, Ssid? right) => Equals(left, right);

    /// <summary>Compares the bytes.</summary>
    public static bool operator !=(Ssid? left, Ssid? right) => !Equals(left, right);

    /// <summary>Compares with any text, also one that could be no name.</summary>
    public static bool operator ==(Ssid? left, string? right) =>
        left is null || right is null ? left is null && right is null : left._bytes.AsSpan().SequenceEqual(Encoding.UTF8.GetBytes(right));

    /// <summary>Compares with any text, also one that could be no name.</summary>
    public static bool operator !=(Ssid? left, string? right) => !(left == right);

    /// <inheritdoc/>
    public bool Equals(Ssid? other) => other is not null && _bytes.AsSpan().SequenceEqual(other._bytes);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Ssid);

    /// <inheritdoc/>
    public override int GetHashCode() => _bytes.Aggregate(0, HashCode.Combine);

    /// <summary>Gives text that is safe to print. Anybody nearby chooses a name, so invisible characters, backslashes and stray bytes show as <c>\xNN</c>.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        for (ReadOnlySpan<byte> rest = _bytes; !rest.IsEmpty; )
        {
            bool isPrintable = Rune.DecodeFromUtf8(rest, out Rune letter, out int length) == OperationStatus.Done && !MayMislead(letter);
            text.Append(isPrintable ? letter.ToString() : string.Concat(rest[..length].ToArray().Select(part => $"\\x{part:x2}")));
            rest = rest[length..];
        }

        return text.ToString();
    }

    private static bool MayMislead(Rune letter) =>
        letter.Value == '\\'
        || Rune.GetUnicodeCategory(letter)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;
}
