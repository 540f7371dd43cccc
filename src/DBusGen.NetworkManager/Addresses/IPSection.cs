using System.Net.Sockets;

namespace DBusGen.NetworkManager;

/// <summary>Reads and edits a profile's section for one version of IP.</summary>
internal sealed class IPSection(Values values, bool isV6)
{
    private static readonly (IPMethod Method, string Word)[] Methods =
    [
        (IPMethod.Automatic, "auto"),
        (IPMethod.Static, "manual"),
        (IPMethod.LinkLocal, "link-local"),
        (IPMethod.Shared, "shared"),
        (IPMethod.Disabled, "disabled"),
    ];

    public IPSettings Read() =>
        new()
        {
            Method = Array.Find(Methods, known => known.Word == values.ReadText("method")).Method,
            Addresses = [.. AddressForms.ReadAddresses(values.ReadEntries("address-data"))],
            Gateway = AddressForms.ParseAll([values.ReadText("gateway")]).FirstOrDefault(),
            DnsServers = [.. ReadDnsServers()],
        };

    /// <summary>NetworkManager sends these lists in an old and a new form. It would prefer the old one, which holds less.</summary>
    public void DropOldForms()
    {
        values.Remove("addresses");
        values.Remove("routes");
        if (values.ContainsKey("dns-data"))
        {
            values.Remove("dns");
        }
    }

    /// <summary>What is unchanged is not written, which keeps details such as an address's label.</summary>
    public void Write(IPSettings settings)
    {
        IPSettings old = Read();
        Validate(settings.Method == IPMethod.Other ? settings with { Method = old.Method } : settings);
        if (settings.Method != IPMethod.Other)
        {
            values["method"] = Methods.First(known => known.Method == settings.Method).Word;
        }

        // NetworkManager refuses search domains for these.
        if (settings.Method is IPMethod.Disabled or IPMethod.LinkLocal)
        {
            values.Remove("dns-search");
        }

        if (!settings.Addresses.Equals(old.Addresses))
        {
            values["address-data"] = Variant.Create(AddressForms.WriteAddresses(settings.Addresses));
        }

        values.Remove("gateway");
        if (settings.Gateway is { } gateway)
        {
            values["gateway"] = AddressForms.Format(gateway);
        }

        if (!settings.DnsServers.Equals(old.DnsServers))
        {
            // Every version reads the old form. Its numbers hold the address's bytes in the network's order.
            byte[][] servers = [.. settings.DnsServers.Select(server => server.GetAddressBytes())];
            values.Remove("dns-data");
            values["dns"] = isV6
                ? Variant.Create(servers)
                : Variant.Create(Array.ConvertAll(servers, bytes => BitConverter.ToUInt32(bytes)));
        }
    }

    private IEnumerable<IPAddress> ReadDnsServers() =>
        values.ReadTexts("dns-data") is { } texts
            ? AddressForms.ParseAll(texts)
            : AddressForms.FromBytes(
                isV6 ? values.ReadByteLists("dns") : Array.ConvertAll(values.ReadNumbers("dns") ?? [], BitConverter.GetBytes)
            );

    private void Validate(IPSettings settings)
    {
        string version = isV6 ? "IPv6" : "IPv4";
        AddressFamily family = isV6 ? AddressFamily.InterNetworkV6 : AddressFamily.InterNetwork;
        IPAddress?[] all = [.. settings.Addresses.Select(entry => entry.Address), .. settings.DnsServers, settings.Gateway];
        if (Array.Find(all, address => address is not null && address.AddressFamily != family) is { } misfit)
        {
            throw new ArgumentException($"{misfit} is among the {version} settings, and is no {version} address.");
        }

        if (
            !Enum.IsDefined(settings.Method)
            || (settings.Addresses.Count == 0 && (settings.Method == IPMethod.Static || settings.Gateway is not null))
        )
        {
            throw new ArgumentException(
                $"The {version} settings need a known method, and an address if they are static or have a gateway."
            );
        }
    }
}
