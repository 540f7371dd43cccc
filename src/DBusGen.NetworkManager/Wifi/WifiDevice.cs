namespace DBusGen.NetworkManager;

/// <summary>
/// A Wi-Fi device. It stays good when NetworkManager restarts. Each method throws <see cref="NetworkException"/> if it cannot be done.
/// </summary>
public sealed class WifiDevice
{
    private readonly DBusConnection _bus;

    internal WifiDevice(DBusConnection bus, string name)
    {
        _bus = bus;
        Name = name;
    }

    /// <summary>The kernel's name for it, such as <c>wlan0</c>.</summary>
    public string Name { get; }

    /// <summary>Scans, which takes some seconds, and lists the networks in range with the strongest first. Hidden ones are left out.</summary>
    public async Task<IReadOnlyList<WifiNetwork>> ScanAsync(CancellationToken cancellationToken = default)
    {
        using Radio radio = await OpenAsync($"scan with {Name}", cancellationToken).ConfigureAwait(false);
        await radio.WaitUntilUsableAsync().ConfigureAwait(false);
        await radio.ScanAsync().ConfigureAwait(false);
        return radio.ListNetworks();
    }

    /// <summary>Lists the networks that the last scans have found, at once.</summary>
    public async Task<IReadOnlyList<WifiNetwork>> GetNetworksAsync(CancellationToken cancellationToken = default)
    {
        using Radio radio = await OpenAsync($"list the networks of {Name}", cancellationToken).ConfigureAwait(false);
        return radio.ListNetworks();
    }

    /// <summary>
    /// Joins a network, waits until it is up, and saves it. If that fails or is cancelled, the profiles are as before and the old network
    /// comes back.
    /// </summary>
    /// <param name="ssid">The network's name.</param>
    /// <param name="password">Null or empty for an open network, or to use the saved one.</param>
    /// <param name="options">For a hidden network, or a static address.</param>
    /// <param name="cancellationToken">Gives up.</param>
    /// <returns>The id of its profile, which is the same for each join of that network.</returns>
    public Task<Guid> JoinAsync(
        Ssid ssid,
        string? password = null,
        WifiJoinOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(ssid);
        return InTurnAsync(
            $"join '{ssid}'",
            radio => new Joining(radio, ssid, password is "" ? null : password, options ?? new()).RunAsync(),
            cancellationToken
        );
    }

    /// <summary>Leaves the present network, and waits for that. The device joins none by itself until it is told to, or NetworkManager restarts.</summary>
    /// <returns>False if it was not connected.</returns>
    public async Task<bool> DisconnectAsync(CancellationToken cancellationToken = default)
    {
        using Radio radio = await OpenAsync($"disconnect {Name}", cancellationToken).ConfigureAwait(false);
        if (radio.Now?.ActiveConnection is not { } active || active == ObjectPath.Root)
        {
            return false;
        }

        await Deactivation
            .RunAsync(radio.Attempt, radio.View, active, Daemon.Open<NetworkDeviceProxy>(_bus, radio.Path).DisconnectAsync)
            .ConfigureAwait(false);
        return true;
    }

    /// <summary>Deletes the profiles with which this device would join a network, and so leaves it.</summary>
    /// <returns>False if there was none.</returns>
    public Task<bool> ForgetAsync(Ssid ssid, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(ssid);
        return InTurnAsync(
            $"forget '{ssid}'",
            radio => DeleteProfilesAsync(radio, ssid, profile => profile.Settings.IsClient),
            cancellationToken
        );
    }

    /// <summary>Leaves the present network, and offers one of its own, with DHCP. It needs dnsmasq.</summary>
    /// <param name="ssid">The network's name.</param>
    /// <param name="password">For WPA2. With null, anybody can join.</param>
    /// <param name="cancellationToken">Gives up.</param>
    /// <exception cref="ArgumentException">The password is too short or too long.</exception>
    public Task<WifiHotspot> StartHotspotAsync(Ssid ssid, string? password, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(ssid);
        WifiSecurity security = password is null ? WifiSecurity.Open : WifiSecurity.Wpa2;
        if (WifiSettings.FindFault(security, password) is { } fault)
        {
            throw new ArgumentException($"This cannot be the hotspot's password: {fault}.", nameof(password));
        }

        ProfileSettings settings = WifiSettings.Create(ssid, $"{ssid} (hotspot)", "ap");
        settings.Sections["connection"]["interface-name"] = Name;

        // NetworkManager 1.42 may choose channel 12 or 13, on which a machine with no country set must not send.
        settings.Sections[ProfileSettings.WifiSection]["band"] = "bg";
        settings.Sections[ProfileSettings.WifiSection]["channel"] = 6u;
        settings.Apply(
            new()
            {
                AutoConnect = false,
                IPv4 = new() { Method = IPMethod.Shared },
            }
        );
        settings.SetSecurity(security, password);
        if (settings.Find(ProfileSettings.SecuritySection) is { } section)
        {
            // Otherwise it would also offer the first WPA, and WPA3 with it, which many drivers cannot.
            section["proto"] = Variant.CreateArray("rsn");
            section["pairwise"] = section["group"] = Variant.CreateArray("ccmp");
            section["pmf"] = 1;
        }

        return InTurnAsync($"start the hotspot '{ssid}'", StartAsync, cancellationToken);

        async Task<WifiHotspot> StartAsync(Radio radio)
        {
            await radio.WaitUntilUsableAsync().ConfigureAwait(false);
            string action = password is null ? Daemon.ShareOpenAction : Daemon.ShareAction;
            NetworkProfile made = settings.Describe(await new Switchover(radio).AddForNowAsync(settings, action).ConfigureAwait(false));

            // An earlier run may have ended without disposing its hotspot.
            await ServiceErrors
                .CleanUpAsync(() =>
                    DeleteProfilesAsync(radio, ssid, old => !old.IsOnDisk && old.Summary.Name == made.Name && old.Summary.Id != made.Id)
                )
                .ConfigureAwait(false);
            InterfaceAddress? address = await radio.WaitForIPv4AddressAsync().ConfigureAwait(false);
            return new WifiHotspot(new NetworkProfiles(_bus), made.Id, address);
        }
    }

    /// <summary>Gives the name.</summary>
    public override string ToString() => Name;

    private static async Task<bool> DeleteProfilesAsync(Radio radio, Ssid ssid, Predicate<SavedProfile> isUnwanted)
    {
        SavedProfile[] unwanted = Array.FindAll(await radio.ListProfilesAsync(ssid).ConfigureAwait(false), isUnwanted);
        await Task.WhenAll(unwanted.Select(profile => SavedProfile.DeleteAsync(radio.Attempt, profile.Summary.Path))).ConfigureAwait(false);
        return unwanted.Length > 0;
    }

    private Task<Radio> OpenAsync(string purpose, CancellationToken cancellationToken) =>
        Radio.OpenAsync(new Attempt(_bus, purpose, cancellationToken), Name);

    private Task<T> InTurnAsync<T>(string purpose, Func<Radio, Task<T>> work, CancellationToken cancellationToken)
    {
        var attempt = new Attempt(_bus, purpose, cancellationToken);
        return Turns.RunAsync(attempt, $"device {Name}", async () =>
        {
            using Radio radio = await Radio.OpenAsync(attempt, Name).ConfigureAwait(false);
            return await work(radio).ConfigureAwait(false);
        });
    }
}
