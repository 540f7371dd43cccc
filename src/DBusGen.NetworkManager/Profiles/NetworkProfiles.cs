namespace DBusGen.NetworkManager;

/// <summary>The saved profiles. Each method throws <see cref="NetworkException"/> if NetworkManager refuses.</summary>
public sealed class NetworkProfiles
{
    private readonly DBusConnection _bus;

    internal NetworkProfiles(DBusConnection bus) => _bus = bus;

    /// <summary>Lists those that this user may see, by name.</summary>
    public async Task<IReadOnlyList<NetworkProfile>> ListAsync(CancellationToken cancellationToken = default)
    {
        var attempt = new Attempt(_bus, "list the profiles", cancellationToken);
        using DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        SavedProfile[] all = await SavedProfile.ListAsync(attempt, view).ConfigureAwait(false);
        return [.. all.Select(profile => profile.Summary).OrderBy(profile => profile.Name, StringComparer.Ordinal)];
    }

    /// <summary>Activates a profile, anew if it is active, and waits until it is up.</summary>
    /// <param name="id">The profile.</param>
    /// <param name="deviceName">Null lets NetworkManager choose.</param>
    /// <param name="cancellationToken">Ends the wait. The activation goes on.</param>
    public async Task ActivateAsync(Guid id, string? deviceName = null, CancellationToken cancellationToken = default)
    {
        var attempt = new Attempt(_bus, $"activate the profile {id}", cancellationToken);
        using DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        SavedProfile profile = await RequireAsync(attempt, view, id).ConfigureAwait(false);
        ObjectPath device = deviceName is null
            ? ObjectPath.Root
            : attempt.Confirm(view, NetworkDevice.ListFrom(view)).FirstOrDefault(found => found.Name == deviceName)?.Path
                ?? throw attempt.Fail(NetworkError.NotFound, $"there is no device {deviceName}");
        await Activation.RunAsync(attempt, profile.Summary.Path, device).ConfigureAwait(false);
    }

    /// <summary>Deactivates a profile, and waits until it is down. Another may then be activated in its place.</summary>
    /// <returns>False if it was not active.</returns>
    public async Task<bool> DeactivateAsync(Guid id, CancellationToken cancellationToken = default)
    {
        var attempt = new Attempt(_bus, $"deactivate the profile {id}", cancellationToken);
        using DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        SavedProfile profile = await RequireAsync(attempt, view, id).ConfigureAwait(false);
        ObjectPath[] active =
        [
            .. attempt
                .Confirm(view, view.GetSnapshots<ActiveProperties>())
                .Where(found => found.Value.Profile == profile.Summary.Path)
                .Select(found => found.Key),
        ];
        foreach (ObjectPath path in active)
        {
            await Deactivation
                .RunAsync(attempt, view, path, call => attempt.Manager.DeactivateConnectionAsync(path, call))
                .ConfigureAwait(false);
        }

        return active.Length > 0;
    }

    /// <summary>Deletes a profile with its secrets, which also deactivates it.</summary>
    /// <returns>False if there was none.</returns>
    public async Task<bool> DeleteAsync(Guid id, CancellationToken cancellationToken = default)
    {
        var attempt = new Attempt(_bus, $"delete the profile {id}", cancellationToken);
        using DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        return await SavedProfile.FindAsync(attempt, view, id).ConfigureAwait(false) is { } profile
            && await SavedProfile.DeleteAsync(attempt, profile.Summary.Path).ConfigureAwait(false);
    }

    /// <summary>Changes a profile on disk, and applies new addresses where it is active. All else stays, secrets included.</summary>
    /// <param name="id">The profile.</param>
    /// <param name="edit">What to change.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="ArgumentException">An address is of the other version of IP, or static settings have none.</exception>
    public async Task EditAsync(Guid id, ProfileEdit edit, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(edit);
        var attempt = new Attempt(_bus, $"edit the profile {id}", cancellationToken);
        using DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        ObjectPath path = await Turns.RunAsync(attempt, "edit", SaveAsync).ConfigureAwait(false);
        if (edit is { IPv4: null, IPv6: null })
        {
            return;
        }

        var applying = new Attempt(_bus, $"apply the profile {id}, which was saved and counts from its next activation", cancellationToken);
        foreach (NetworkDevice device in applying.Confirm(view, NetworkDevice.ListFrom(view)).Where(device => device.ProfileId == id))
        {
            await ApplyAsync(applying, path, device.Path).ConfigureAwait(false);
        }

        async Task<ObjectPath> SaveAsync()
        {
            SavedProfile profile = await RequireAsync(attempt, view, id).ConfigureAwait(false);
            profile.Settings.Apply(edit);
            await SavedProfile.SaveAsync(attempt, profile.Summary.Path, profile.Settings).ConfigureAwait(false);
            return profile.Summary.Path;
        }
    }

    private static async Task<SavedProfile> RequireAsync(Attempt attempt, DBusObjectView view, Guid id) =>
        await SavedProfile.FindAsync(attempt, view, id).ConfigureAwait(false)
        ?? throw attempt.Fail(NetworkError.NotFound, "there is no such profile");

    private static async Task ApplyAsync(Attempt attempt, ObjectPath profile, ObjectPath device)
    {
        try
        {
            NetworkDeviceProxy proxy = Daemon.Open<NetworkDeviceProxy>(attempt.Bus, device);
            await attempt.ChangeAsync(call => proxy.ReapplyAsync([], 0, 0, call), Daemon.ControlAction).ConfigureAwait(false);
        }
        catch (NetworkException error) when (error.ErrorName.EndsWith(".IncompatibleConnection", StringComparison.Ordinal))
        {
            // The profile has an earlier change that cannot be applied to a running connection.
            await Activation.RunAsync(attempt, profile, device).ConfigureAwait(false);
        }
    }
}
