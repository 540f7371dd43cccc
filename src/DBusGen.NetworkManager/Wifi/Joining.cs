namespace DBusGen.NetworkManager;

/// <summary>Decides with which profile a network is joined.</summary>
internal sealed class Joining(Radio radio, Ssid ssid, string? password, WifiJoinOptions options)
{
    private Attempt Attempt => radio.Attempt;

    /// <summary>Gives the profile's id.</summary>
    public async Task<Guid> RunAsync()
    {
        await radio.WaitUntilUsableAsync().ConfigureAwait(false);
        SavedProfile? saved = Array.Find(await radio.ListProfilesAsync(ssid).ConfigureAwait(false), profile => profile.Settings.IsClient);
        bool isHidden = options.IsHidden || (saved?.Settings.Find(ProfileSettings.WifiSection).ReadFlag("hidden") ?? false);
        WifiNetwork? seen = isHidden ? null : await FindAsync().ConfigureAwait(false);
        try
        {
            Guid id = await JoinAsync(saved, seen).ConfigureAwait(false);
            if ((options.Profile?.IPv4 ?? saved?.Summary.IPv4)?.Method is null or IPMethod.Automatic or IPMethod.Static)
            {
                await radio.WaitForIPv4AddressAsync().ConfigureAwait(false);
            }

            return id;
        }
        catch (NetworkException error) when (error.Error == NetworkError.NotFound && IsProtectedAndInRange())
        {
            // With WPA3, a wrong password fails before the step at which NetworkManager 1.52 counts the network as found. One that had
            // gone would have left the list during its tries.
            throw Attempt.Fail(NetworkError.WrongPassword, "it is in range and refuses, so the password is probably wrong");
        }
    }

    private bool IsProtectedAndInRange() =>
        Array.Exists(radio.ListNetworks(), network => network.Ssid == ssid && network.Security is WifiSecurity.Wpa2 or WifiSecurity.Wpa3);

    private async Task<Guid> JoinAsync(SavedProfile? saved, WifiNetwork? seen)
    {
        if (saved is null)
        {
            ProfileSettings fresh = WifiSettings.Create(ssid, ssid.ToString(), "infrastructure");
            Fill(fresh, options.Security ?? seen?.Security, writesSecurity: true);
            return fresh.Describe(await new Switchover(radio).AddAsync(fresh).ConfigureAwait(false)).Id;
        }

        await JoinSavedAsync(saved, options.Security ?? seen?.Security).ConfigureAwait(false);
        return saved.Summary.Id;
    }

    private static bool AreSame(ProfileSettings first, ProfileSettings second) =>
        first.Sections.Count == second.Sections.Count
        && first.Sections.All(section =>
            second.Find(section.Key) is { } other && other.Count == section.Value.Count && !other.Except(section.Value).Any()
        );

    private async Task JoinSavedAsync(SavedProfile saved, WifiSecurity? security)
    {
        // With no password, the saved security stays, so that an open network of the same name cannot take its place.
        bool writesSecurity = password is not null || options.Security is not null;
        bool mayChange = writesSecurity || options.IsHidden || options.Profile is not null;
        ProfileSettings old = mayChange ? await saved.CopyWithWifiSecretsAsync(Attempt).ConfigureAwait(false) : saved.Settings;
        ProfileSettings changed = old.Copy();
        WifiSecurity? savedSecurity = old.Find(ProfileSettings.SecuritySection).ReadText("key-mgmt") switch
        {
            "sae" => WifiSecurity.Wpa3,
            _ when old.Find("802-1x") is not null => WifiSecurity.Enterprise,
            _ => null,
        };
        Fill(changed, security ?? savedSecurity, writesSecurity);
        if (!AreSame(old, changed))
        {
            await new Switchover(radio).ChangeAsync(saved, changed).ConfigureAwait(false);
            return;
        }

        if (radio.ActiveProfile != saved.Summary.Path || NetworkDevice.ParseState(radio.Now?.State) != DeviceState.Connected)
        {
            await new Switchover(radio).ActivateAsync(saved).ConfigureAwait(false);
        }

        if (!saved.IsOnDisk && mayChange)
        {
            await SavedProfile.SaveAsync(Attempt, saved.Summary.Path, changed).ConfigureAwait(false);
        }
    }

    private void Fill(ProfileSettings settings, WifiSecurity? known, bool writesSecurity)
    {
        if (writesSecurity)
        {
            WifiSecurity security = known ?? (password is null ? WifiSecurity.Open : WifiSecurity.Wpa2);
            if (security is WifiSecurity.Wep or WifiSecurity.Enterprise || !Enum.IsDefined(security))
            {
                throw Attempt.Fail(
                    NetworkError.NotSupported,
                    $"its security is {security}. Make its profile with nmcli, and join with no password"
                );
            }

            if (WifiSettings.FindFault(security, password) is { } fault)
            {
                throw Attempt.Fail(NetworkError.WrongPassword, fault);
            }

            settings.SetSecurity(security, password);
        }

        if (options.IsHidden)
        {
            settings.Sections[ProfileSettings.WifiSection]["hidden"] = true;
        }

        settings.Apply(options.Profile ?? new());
    }

    /// <summary>NetworkManager would leave the present network, and take 26 seconds to find that this one is missing.</summary>
    /// <returns>Null if it cannot be known, because the device may not scan or is a hotspot.</returns>
    private async Task<WifiNetwork?> FindAsync()
    {
        // A scan that was under way may have passed the network's channel already, so there are two.
        const int MostScans = 2;
        for (int scans = 0; ; scans++)
        {
            WifiNetwork? found = radio
                .ListNetworks()
                .Where(network => network.Ssid == ssid)
                .MinBy(network => (network.Security > WifiSecurity.EnhancedOpen) != (password is not null));
            if (found is not null)
            {
                return found;
            }

            if (await IsHotspotAsync().ConfigureAwait(false))
            {
                return null;
            }

            if (scans == MostScans)
            {
                throw Attempt.Fail(NetworkError.NotFound, "it is not in range, or it is hidden");
            }

            try
            {
                await radio.ScanAsync().ConfigureAwait(false);
            }
            catch (NetworkException error) when (error.Error is NetworkError.NotPermitted or NetworkError.Failed)
            {
                return null;
            }
        }
    }

    private async Task<bool> IsHotspotAsync() =>
        radio.ActiveProfile is { } active
        && Array.Exists(await SavedProfile.ListAsync(Attempt, radio.View).ConfigureAwait(false), profile =>
            profile.Summary.Path == active && !profile.Settings.IsClient
        );
}
