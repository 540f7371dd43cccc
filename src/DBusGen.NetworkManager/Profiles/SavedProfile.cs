namespace DBusGen.NetworkManager;

/// <summary>A profile that NetworkManager has, and the calls that change it.</summary>
internal sealed class SavedProfile(ProfileProxy proxy, uint flags, ProfileSettings settings)
{
    private const uint Unsaved = 1;
    private const uint Volatile = 4;
    private const uint ToDisk = 1;

    public NetworkProfile Summary { get; } = settings.Describe(proxy.Path);

    public ProfileSettings Settings => settings;

    public bool IsOnDisk => (flags & Unsaved) == 0;

    /// <summary>Such a one belongs to a join that is under way, or to another program's device.</summary>
    public bool IsVolatile => (flags & Volatile) != 0;

    public static async Task<SavedProfile[]> ListAsync(Attempt attempt, DBusObjectView view)
    {
        SavedProfile?[] all = await attempt
            .ReadAsync(
                Task.WhenAll(
                    view.GetSnapshots<ProfileProxy.PropertySnapshot>().Select(found => ReadAsync(found.Key, found.Value.Flags ?? 0))
                )
            )
            .ConfigureAwait(false);
        return [.. attempt.Confirm(view, all).OfType<SavedProfile>()];

        async Task<SavedProfile?> ReadAsync(ObjectPath path, uint flags)
        {
            try
            {
                ProfileProxy profile = Daemon.Open<ProfileProxy>(attempt.Bus, path);
                return new(profile, flags, new(await profile.GetSettingsAsync(attempt.Token).ConfigureAwait(false)));
            }
            catch (DBusException error)
                when (error.MeansNoMember() || error.ErrorName.EndsWith(".PermissionDenied", StringComparison.Ordinal))
            {
                // It has just been deleted, or is private to another user.
                return null;
            }
        }
    }

    public static async Task<SavedProfile?> FindAsync(Attempt attempt, DBusObjectView view, Guid id) =>
        Array.Find(await ListAsync(attempt, view).ConfigureAwait(false), profile => profile.Summary.Id == id);

    /// <summary>NetworkManager keeps the secrets that it has if the settings hold none at all.</summary>
    /// <param name="attempt">What it is for.</param>
    /// <param name="path">The profile.</param>
    /// <param name="changed">Its new settings, or null to keep them.</param>
    public static Task SaveAsync(Attempt attempt, ObjectPath path, ProfileSettings? changed) =>
        attempt.ChangeAsync(
            call => Daemon.Open<ProfileProxy>(attempt.Bus, path).Update2Async(changed?.Sections ?? [], ToDisk, [], call),
            Daemon.ModifyAction
        );

    /// <summary>Gives false if it had gone already.</summary>
    public static async Task<bool> DeleteAsync(Attempt attempt, ObjectPath path)
    {
        try
        {
            await attempt.ChangeAsync(Daemon.Open<ProfileProxy>(attempt.Bus, path).DeleteAsync, Daemon.ModifyAction).ConfigureAwait(false);
            return true;
        }
        catch (NetworkException error) when (error.Error == NetworkError.NotFound)
        {
            return false;
        }
    }

    public async Task<ProfileSettings> CopyWithWifiSecretsAsync(Attempt attempt)
    {
        ProfileSettings copy = settings.Copy();
        foreach (
            (string name, Values section) in copy.Sections.Where(section => section.Key is ProfileSettings.SecuritySection or "802-1x")
        )
        {
            try
            {
                Sections secrets = await attempt
                    .ChangeAsync(call => proxy.GetSecretsAsync(name, call), Daemon.ModifyAction)
                    .ConfigureAwait(false);
                foreach ((string key, Variant value) in secrets.GetValueOrDefault(name) ?? [])
                {
                    section[key] = value;
                }
            }
            catch (NetworkException error) when (error.ErrorName.EndsWith(".NoSecrets", StringComparison.Ordinal))
            {
                // A desktop's agent keeps them, and there is none.
            }
        }

        return copy;
    }
}
