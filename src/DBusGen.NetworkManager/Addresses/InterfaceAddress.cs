using System.Globalization;

namespace DBusGen.NetworkManager;

/// <summary>An address with the size of its network, as in <c>192.168.1.20/24</c>.</summary>
public sealed record InterfaceAddress
{
    /// <summary>Creates one.</summary>
    /// <param name="address">The machine's own address.</param>
    /// <param name="prefixLength">How many of its first bits name the network.</param>
    public InterfaceAddress(IPAddress address, int prefixLength)
    {
        ArgumentNullException.ThrowIfNull(address);
        ArgumentOutOfRangeException.ThrowIfNegative(prefixLength);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(prefixLength, CountBits(address));
        Address = address;
        PrefixLength = prefixLength;
    }

    /// <summary>The machine's own address.</summary>
    public IPAddress Address { get; }

    /// <summary>How many of its first bits name the network.</summary>
    public int PrefixLength { get; }

    /// <summary>Reads an address, a slash and a length.</summary>
    /// <exception cref="FormatException">The text has another form.</exception>
    public static InterfaceAddress Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return
            text.Split('/') is [var first, var second]
            && AddressForms.ParseOrNull(first) is { } address
            && byte.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out byte length)
            && length <= CountBits(address)
            ? new(address, length)
            : throw new FormatException($"'{text}' is not an address with the length of its prefix, such as '192.168.1.20/24'.");
    }

    /// <summary>Gives the form that <see cref="Parse"/> reads.</summary>
    public override string ToString() => $"{Address}/{PrefixLength}";

    private static int CountBits(IPAddress address) => address.GetAddressBytes().Length * 8;
}
