namespace DBusGen.NetworkManager;

/// <summary>A saved way to connect, which NetworkManager calls a connection. It holds no secrets.</summary>
public sealed record NetworkProfile
{
    /// <summary>Its id, which never changes.</summary>
    public required Guid Id { get; init; }

    /// <summary>Its name, which need not be unique.</summary>
    public required string Name { get; init; }

    /// <summary>Its object, for a <see cref="ProfileProxy"/>. It can change when NetworkManager restarts.</summary>
    public ObjectPath Path { get; init; }

    /// <summary>What it is for.</summary>
    public NetworkKind Kind { get; init; }

    /// <summary>The one device that it is for, if it names one.</summary>
    public string? DeviceName { get; init; }

    /// <summary>Its network, if it is for Wi-Fi.</summary>
    public Ssid? Ssid { get; init; }

    /// <summary>Whether NetworkManager activates it by itself when it can.</summary>
    public bool AutoConnect { get; init; }

    /// <summary>Its IPv4 settings.</summary>
    public IPSettings IPv4 { get; init; } = IPSettings.Automatic;

    /// <summary>Its IPv6 settings.</summary>
    public IPSettings IPv6 { get; init; } = IPSettings.Automatic;
}
