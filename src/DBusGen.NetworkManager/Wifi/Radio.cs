namespace DBusGen.NetworkManager;

/// <summary>A Wi-Fi device for the length of one attempt, with a view of what is around it.</summary>
internal sealed class Radio(Attempt attempt, DBusObjectView view, NetworkDevice device) : IDisposable
{
    // A device takes some seconds to become usable after its radio is turned on, or NetworkManager has started.
    private static readonly TimeSpan LongestWaking = TimeSpan.FromSeconds(20);

    // NetworkManager lets several seconds pass between two scans, and holds one back while it connects.
    private static readonly TimeSpan LongestScan = TimeSpan.FromSeconds(45);

    // NetworkManager 1.52 shows a device's addresses a moment after it has said that the device is up.
    private static readonly TimeSpan LongestAddressLag = TimeSpan.FromSeconds(3);

    public Attempt Attempt => attempt;

    public DBusObjectView View => view;

    public ObjectPath Path => device.Path;

    public string Name => device.Name;

    public DeviceProperties? Now => Confirm(view.Find<DeviceProperties>(Path));

    /// <summary>The profile that it is connected with, or is connecting with.</summary>
    public ObjectPath? ActiveProfile => Confirm(view.Find<ActiveProperties>(Now?.ActiveConnection))?.Profile;

    /// <param name="attempt">What it is for.</param>
    /// <param name="name">Null takes the first that NetworkManager manages.</param>
    public static async Task<Radio> OpenAsync(Attempt attempt, string? name)
    {
        DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        try
        {
            return new Radio(attempt, view, Choose(attempt, attempt.Confirm(view, NetworkDevice.ListFrom(view)), name));
        }
        catch
        {
            view.Dispose();
            throw;
        }
    }

    public async Task WaitUntilUsableAsync()
    {
        NetworkState state = Confirm(NetworkState.From(view));
        if (state.IsWifiBlocked || !state.IsWifiEnabled)
        {
            throw attempt.Fail(
                NetworkError.DeviceUnavailable,
                state.IsWifiBlocked ? "a hardware switch blocks Wi-Fi" : "Wi-Fi is turned off"
            );
        }

        using var changes = attempt.Watch<DeviceProperties>(view, Path);
        if (
            !await attempt
                .WaitAsync(changes, change => NetworkDevice.ParseState(change.Properties.State) > DeviceState.Unavailable, LongestWaking)
                .ConfigureAwait(false)
        )
        {
            bool isManaged = NetworkDevice.ParseState(Now?.State) != DeviceState.Unmanaged;
            throw attempt.Fail(
                NetworkError.DeviceUnavailable,
                isManaged ? $"{Name} is not ready. It needs wpa_supplicant or iwd" : $"NetworkManager does not manage {Name}"
            );
        }
    }

    /// <summary>Gives null if none comes, as on a network with only IPv6.</summary>
    public async Task<InterfaceAddress?> WaitForIPv4AddressAsync()
    {
        using var changes = attempt.Watch<Ip4ConfigProxy.PropertySnapshot>(view, null);
        await attempt.Uncancelled.WaitAsync(changes, _ => Find() is not null, LongestAddressLag).ConfigureAwait(false);
        return Find();

        InterfaceAddress? Find() =>
            AddressForms.ReadAddresses(Confirm(view.Find<Ip4ConfigProxy.PropertySnapshot>(Now?.Ip4Config))?.AddressData).FirstOrDefault();
    }

    public WifiNetwork[] ListNetworks() => Confirm(WifiNetwork.ListFrom(view, Path));

    public async Task ScanAsync()
    {
        long? last = view.Find<WirelessProxy.PropertySnapshot>(Path)?.LastScan;
        using var changes = attempt.Watch<WirelessProxy.PropertySnapshot>(view, Path);
        await attempt
            .ChangeAsync(call => Daemon.Open<WirelessProxy>(attempt.Bus, Path).RequestScanAsync([], call), Daemon.ScanAction)
            .ConfigureAwait(false);
        if (!await attempt.WaitAsync(changes, change => change.Properties.LastScan != last, LongestScan).ConfigureAwait(false))
        {
            throw attempt.Fail(NetworkError.Failed, $"{Name} has not finished a scan. Some devices cannot while they are a hotspot");
        }
    }

    /// <summary>Lists the profiles with which this device would join a network, the last used first.</summary>
    public async Task<SavedProfile[]> ListProfilesAsync(Ssid ssid) =>
        [
            .. (await SavedProfile.ListAsync(attempt, view).ConfigureAwait(false))
                .Where(profile => profile.Summary.Ssid == ssid && (profile.Summary.DeviceName ?? Name) == Name && !profile.IsVolatile)
                .OrderByDescending(profile => profile.Summary.Path == ActiveProfile)
                .ThenByDescending(profile => profile.Settings.LastUsed),
        ];

    public void Dispose() => view.Dispose();

    private static NetworkDevice Choose(Attempt attempt, IEnumerable<NetworkDevice> devices, string? name)
    {
        NetworkDevice[] all = [.. devices.Where(found => found.Kind == NetworkKind.Wifi)];
        if (all.Where(found => name is null || found.Name == name).MinBy(found => found.State == DeviceState.Unmanaged) is { } chosen)
        {
            return chosen;
        }

        string others = string.Join(", ", all.Select(found => found.Name));
        throw attempt.Fail(
            NetworkError.NotFound,
            all.Length == 0 ? "there is no Wi-Fi device" : $"there is no Wi-Fi device {name}, only {others}"
        );
    }

    private T Confirm<T>(T found) => attempt.Confirm(view, found);
}
