namespace DBusGen.NetworkManager;

/// <summary>For <see cref="WifiDevice.JoinAsync"/>.</summary>
public sealed record WifiJoinOptions
{
    /// <summary>Whether the network does not announce its name, so that no scan shows it.</summary>
    public bool IsHidden { get; init; }

    /// <summary>Null takes what the scan shows, and for a hidden network WPA2 if there is a password.</summary>
    public WifiSecurity? Security { get; init; }

    /// <summary>More settings for the profile, such as the static address that a network with no DHCP needs.</summary>
    public ProfileEdit? Profile { get; init; }
}
