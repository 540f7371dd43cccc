namespace DBusGen.NetworkManager;

/// <summary>How a profile gets its addresses, for one version of IP.</summary>
public sealed record IPSettings
{
    /// <summary>By DHCP or from the router, with nothing added.</summary>
    public static IPSettings Automatic { get; } = new() { Method = IPMethod.Automatic };

    /// <summary>Where the addresses come from.</summary>
    public required IPMethod Method { get; init; }

    /// <summary>Fixed addresses. With <see cref="IPMethod.Automatic"/>, they are added to the others.</summary>
    public IReadOnlyList<InterfaceAddress> Addresses
    {
        get;
        init => field = new ValueList<InterfaceAddress>(value);
    } = ValueList<InterfaceAddress>.Empty;

    /// <summary>A fixed router, which needs a fixed address.</summary>
    public IPAddress? Gateway { get; init; }

    /// <summary>Fixed name servers. With <see cref="IPMethod.Automatic"/>, they come before the others.</summary>
    public IReadOnlyList<IPAddress> DnsServers
    {
        get;
        init => field = new ValueList<IPAddress>(value);
    } = ValueList<IPAddress>.Empty;

    /// <summary>Gives the settings for one fixed address.</summary>
    /// <param name="address">Such as <c>192.168.1.20/24</c>.</param>
    /// <param name="gateway">The router, if there is one.</param>
    /// <param name="dnsServers">The name servers.</param>
    /// <exception cref="FormatException">A text is no address.</exception>
    public static IPSettings Static(string address, string? gateway = null, params string[] dnsServers) =>
        new()
        {
            Method = IPMethod.Static,
            Addresses = [InterfaceAddress.Parse(address)],
            Gateway = gateway is null ? null : AddressForms.Parse(gateway),
            DnsServers = [.. dnsServers.Select(AddressForms.Parse)],
        };
}

/// <summary>Where a profile's addresses come from.</summary>
public enum IPMethod
{
    /// <summary>A rarer way. An edit leaves it as it is.</summary>
    Other,

    /// <summary>From DHCP or the router.</summary>
    Automatic,

    /// <summary>From the profile.</summary>
    Static,

    /// <summary>The machine makes one up, for this link only.</summary>
    LinkLocal,

    /// <summary>The machine is the router, and gives addresses to others.</summary>
    Shared,

    /// <summary>This version of IP is off.</summary>
    Disabled,
}
