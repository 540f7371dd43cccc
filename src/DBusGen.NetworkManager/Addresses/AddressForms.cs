namespace DBusGen.NetworkManager;

/// <summary>The forms in which NetworkManager sends addresses.</summary>
internal static class AddressForms
{
    public static IEnumerable<InterfaceAddress> ReadAddresses(Values[]? entries) =>
        from entry in entries ?? []
        from address in ParseAll([entry.ReadText("address")])
        select new InterfaceAddress(address, (int)entry.ReadNumber("prefix"));

    public static Values[] WriteAddresses(IEnumerable<InterfaceAddress> addresses) =>
        [.. addresses.Select(entry => new Values { ["address"] = Format(entry.Address), ["prefix"] = (uint)entry.PrefixLength })];

    /// <summary>It leaves out what is no address. A name server may be a URI, and may have its name behind a hash.</summary>
    public static IEnumerable<IPAddress> ParseAll(IEnumerable<string?> texts) =>
        texts
            .Select(text => text?.Split('#')[0].Split("://")[^1])
            .Select(text => IPEndPoint.TryParse(text ?? "", out IPEndPoint? server) ? server.Address : null)
            .OfType<IPAddress>();

    /// <summary>For what a person has typed. The framework would read "192.168.20" as 192.168.0.20, and "010" as 8.</summary>
    public static IPAddress? ParseOrNull(string text) =>
        IPAddress.TryParse(text, out IPAddress? address) && (text.Contains(':', StringComparison.Ordinal) || address.ToString() == text)
            ? address
            : null;

    public static IPAddress Parse(string text) =>
        ParseOrNull(text) ?? throw new FormatException($"'{text}' is not an address, such as '192.168.1.1'.");

    public static IEnumerable<IPAddress> FromBytes(byte[][]? addresses) => (addresses ?? []).Select(bytes => new IPAddress(bytes));

    /// <summary>NetworkManager takes no scope, since a profile's addresses all belong to its device.</summary>
    public static string Format(IPAddress address) => new IPAddress(address.GetAddressBytes()).ToString();
}
