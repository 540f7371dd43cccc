namespace DBusGen.NetworkManager;

/// <summary>Moves a Wi-Fi device to another profile, and puts all back as it was if that fails or is cancelled.</summary>
internal sealed class Switchover(Radio radio)
{
    private readonly ObjectPath? _previous = radio.ActiveProfile;
    private Func<Task>? _undo;
    private ObjectPath? _active;

    private Attempt Attempt => radio.Attempt;

    // NetworkManager would finish a call that nobody waits for, and then there would be nothing to undo it by.
    private Attempt Uncancelled => Attempt.Uncancelled;

    /// <summary>Gives the new profile's path.</summary>
    /// <param name="settings">The profile.</param>
    /// <param name="isForGood">Whether it is saved once it has worked. Until then it is volatile, so that not even a crash leaves it behind.</param>
    /// <param name="actions">The polkit actions that it needs besides.</param>
    public async Task<ObjectPath> AddAsync(ProfileSettings settings, bool isForGood, params string[] actions)
    {
        ObjectPath profile = ObjectPath.Root;
        await RunAsync(BeginAsync, () => isForGood ? SavedProfile.UpdateAsync(Uncancelled, profile, null, isForGood) : Task.CompletedTask)
            .ConfigureAwait(false);
        return profile;

        async Task<ObjectPath> BeginAsync()
        {
            Values options = new() { ["persist"] = isForGood ? "volatile" : "memory" };
            var added = await Uncancelled
                .ChangeAsync(
                    call => Attempt.Manager.AddAndActivateConnection2Async(settings.Sections, radio.Path, ObjectPath.Root, options, call),
                    [Daemon.ControlAction, .. actions, Daemon.ModifyAction]
                )
                .ConfigureAwait(false);
            profile = added.Profile;
            _undo = () => SavedProfile.DeleteAsync(Uncancelled, profile);
            return added.Active;
        }
    }

    /// <summary>Tries changed settings in memory, and saves them only once they have worked.</summary>
    public Task ChangeAsync(SavedProfile profile, ProfileSettings old, ProfileSettings changed)
    {
        ObjectPath path = profile.Summary.Path;
        return RunAsync(BeginAsync, () => SavedProfile.UpdateAsync(Uncancelled, path, changed, isForGood: true));

        async Task<ObjectPath> BeginAsync()
        {
            await SavedProfile.UpdateAsync(Uncancelled, path, changed, isForGood: false).ConfigureAwait(false);
            _undo = () => SavedProfile.UpdateAsync(Uncancelled, path, old, profile.IsOnDisk);
            return await Activation.BeginAsync(Uncancelled, path, radio.Path).ConfigureAwait(false);
        }
    }

    public Task ActivateAsync(SavedProfile profile) =>
        RunAsync(() => Activation.BeginAsync(Uncancelled, profile.Summary.Path, radio.Path), () => Task.CompletedTask);

    private async Task RunAsync(Func<Task<ObjectPath>> begin, Func<Task> save)
    {
        try
        {
            await Activation
                .RunAsync(Attempt, radio.Path, async () => (_active = await begin().ConfigureAwait(false)).Value)
                .ConfigureAwait(false);
            await save().ConfigureAwait(false);
        }
        catch (Exception error) when (error is not NetworkException { Error: NetworkError.ServiceUnavailable })
        {
            await ServiceErrors.CleanUpAsync(_undo ?? (() => Task.CompletedTask)).ConfigureAwait(false);

            // Whoever has interrupted it wants the device for something else.
            if (_active is { } active && error is not NetworkException { Error: NetworkError.Interrupted })
            {
                await ServiceErrors.CleanUpAsync(() => GoBackAsync(active)).ConfigureAwait(false);
            }

            throw;
        }
    }

    private Task GoBackAsync(ObjectPath active)
    {
        if (_previous is not { } previous)
        {
            return Attempt.Manager.DeactivateConnectionAsync(active);
        }

        // A caller who has cancelled is not kept waiting until the old network is up.
        return Attempt.Token.IsCancellationRequested
            ? Activation.BeginAsync(Uncancelled, previous, radio.Path)
            : Activation.RunAsync(Uncancelled, previous, radio.Path);
    }
}
