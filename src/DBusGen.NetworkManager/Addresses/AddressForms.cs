namespace DBusGen.NetworkManager;

/// <summary>The forms in which NetworkManager sends addresses.</summary>
internal static class AddressForms
{
    public static IEnumerable<InterfaceAddress> ReadAddresses(Values[]? entries) =>
        from entry in entries ?? []
        from address in ParseAll([entry.Read<string>("address")])
        select new InterfaceAddress(address, (int)entry.Read<uint>("prefix"));

    public static Values[] WriteAddresses(IEnumerable<InterfaceAddress> addresses) =>
        [.. addresses.Select(entry => new Values { ["address"] = Format(entry.Address), ["prefix"] = (uint)entry.PrefixLength })];

    /// <summary>It leaves out what is no address. A name server may have its name behind a hash.</summary>
    public static IEnumerable<IPAddress> ParseAll(IEnumerable<string?> texts) =>
        texts.Select(text => IPAddress.TryParse(text?.Split('#')[0], out IPAddress? address) ? address : null).OfType<IPAddress>();

    public static IEnumerable<IPAddress> FromBytes(byte[][]? addresses) => (addresses ?? []).Select(bytes => new IPAddress(bytes));

    /// <summary>NetworkManager takes no scope, since a profile's addresses all belong to its device.</summary>
    public static string Format(IPAddress address) => new IPAddress(address.GetAddressBytes()).ToString();
}
