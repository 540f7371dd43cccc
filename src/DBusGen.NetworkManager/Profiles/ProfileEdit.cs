namespace DBusGen.NetworkManager;

/// <summary>What to change in a profile. Null leaves a setting as it is.</summary>
public sealed record ProfileEdit
{
    /// <summary>A new name.</summary>
    public string? Name { get; init; }

    /// <summary>Whether NetworkManager activates it by itself.</summary>
    public bool? AutoConnect { get; init; }

    /// <summary>Replaces the IPv4 method, addresses, gateway and name servers.</summary>
    public IPSettings? IPv4 { get; init; }

    /// <summary>Replaces the same for IPv6.</summary>
    public IPSettings? IPv6 { get; init; }
}
