namespace DBusGen.NetworkManager;

/// <summary>A network that this machine offers. It lasts until it is disposed, the device joins another, or the machine restarts.</summary>
public sealed class WifiHotspot : IAsyncDisposable
{
    private readonly NetworkProfiles _profiles;

    internal WifiHotspot(NetworkProfiles profiles, Guid profileId, InterfaceAddress? address)
    {
        _profiles = profiles;
        ProfileId = profileId;
        Address = address;
    }

    /// <summary>Its profile, which is not on disk.</summary>
    public Guid ProfileId { get; }

    /// <summary>Where those who join can reach this machine. Null only if the hotspot has ended at once.</summary>
    public InterfaceAddress? Address { get; }

    /// <summary>Ends it, and deletes its profile. NetworkManager then goes back to a saved network by itself.</summary>
    public ValueTask DisposeAsync() => new(ServiceErrors.CleanUpAsync(() => _profiles.DeleteAsync(ProfileId)));
}
