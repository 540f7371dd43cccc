using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace DBusGen.Bluetooth;

/// <summary>
/// The id of a service, characteristic or descriptor. It converts from a short number such as <c>0x180F</c>, from text and from a
/// <see cref="Guid"/>, and a short one equals its long form.
/// </summary>
/// <param name="LongId">The long form.</param>
public readonly record struct BluetoothUuid(Guid LongId)
{
    /// <summary>Creates the long form of a 16-bit or 32-bit id.</summary>
    public BluetoothUuid(uint shortId)
        : this(new Guid(shortId, 0x0000, 0x1000, 0x80, 0x00, 0x00, 0x80, 0x5F, 0x9B, 0x34, 0xFB)) { }

    /// <summary>The short form, or null if there is none.</summary>
    public uint? ShortId
    {
        get
        {
            uint candidate = BinaryPrimitives.ReadUInt32BigEndian(LongId.ToByteArray(bigEndian: true));
            return new BluetoothUuid(candidate) == this ? candidate : null;
        }
    }

    /// <inheritdoc cref="BluetoothUuid(uint)"/>
    public static implicit operator BluetoothUuid(uint shortId) => new(shortId);

    /// <summary>Takes the long form.</summary>
    public static implicit operator BluetoothUuid(Guid value) => new(value);

    /// <inheritdoc cref="Parse"/>
    public static implicit operator BluetoothUuid(string text) => Parse(text);

    /// <summary>Reads 4 or 8 hexadecimal digits, with or without <c>0x</c>, or the long form.</summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static BluetoothUuid Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (!TryParse(text, out BluetoothUuid uuid))
        {
            throw new FormatException($"'{text}' is not a Bluetooth UUID, such as '180F' or '6e400001-b5a3-f393-e0a9-e50e24dcca9e'.");
        }

        return uuid;
    }

    /// <summary>Does what <see cref="Parse"/> does, and gives false for other text.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out BluetoothUuid uuid)
    {
        ReadOnlySpan<char> digits = text;
        if (digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
        {
            digits = digits[2..];
        }

        if (
            digits.Length is 4 or 8
            && uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint shortId)
        )
        {
            uuid = new(shortId);
            return true;
        }

        bool isLong = Guid.TryParse(text, out Guid value);
        uuid = new(value);
        return isLong;
    }

    /// <summary>Gives the long form, in lower case.</summary>
    public override string ToString() => LongId.ToString();
}
