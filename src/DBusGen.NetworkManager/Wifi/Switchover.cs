namespace DBusGen.NetworkManager;

/// <summary>Moves a Wi-Fi device to another profile, and puts all back as it was if that fails or is cancelled.</summary>
internal sealed class Switchover(Radio radio)
{
    // NetworkManager deletes such a profile when it is no longer active, so that not even a crash leaves it behind.
    private const string Volatile = "volatile";

    private readonly ObjectPath? _previous = radio.ActiveProfile;
    private ObjectPath? _added;
    private ObjectPath? _active;

    private Attempt Attempt => radio.Attempt;

    // NetworkManager would finish a call that nobody waits for, and then there would be nothing to undo it by.
    private Attempt Uncancelled => Attempt.Uncancelled;

    /// <summary>Saves a new profile once it has worked, and gives its path.</summary>
    public Task<ObjectPath> AddAsync(ProfileSettings settings) =>
        TryAsync(settings, Volatile, added => SavedProfile.SaveAsync(Uncancelled, added, null));

    /// <summary>Adds a profile that lasts until the next boot, and gives its path.</summary>
    /// <param name="settings">The profile.</param>
    /// <param name="action">The polkit action that it needs besides.</param>
    public Task<ObjectPath> AddForNowAsync(ProfileSettings settings, string action) =>
        TryAsync(settings, "memory", _ => Task.CompletedTask, action);

    /// <summary>Tries changed settings on a copy. The profile is touched only once they have worked, and then takes the copy's place.</summary>
    public Task ChangeAsync(SavedProfile profile, ProfileSettings changed)
    {
        ProfileSettings trial = changed.Copy();
        trial.Sections["connection"]["uuid"] = Guid.NewGuid().ToString();
        return TryAsync(trial, Volatile, async _ =>
        {
            await SavedProfile.SaveAsync(Uncancelled, profile.Summary.Path, changed).ConfigureAwait(false);
            await Activation.RunAsync(Uncancelled, profile.Summary.Path, radio.Path).ConfigureAwait(false);
        });
    }

    public Task ActivateAsync(SavedProfile profile) =>
        RunAsync(() => Activation.BeginAsync(Uncancelled, profile.Summary.Path, radio.Path), () => Task.CompletedTask);

    private async Task<ObjectPath> TryAsync(ProfileSettings settings, string storage, Func<ObjectPath, Task> keep, params string[] actions)
    {
        await RunAsync(BeginAsync, () => keep(_added!.Value)).ConfigureAwait(false);
        return _added!.Value;

        async Task<ObjectPath> BeginAsync()
        {
            Values options = new() { ["persist"] = storage };
            (_added, ObjectPath active, _) = await Uncancelled
                .ChangeAsync(
                    call => Attempt.Manager.AddAndActivateConnection2Async(settings.Sections, radio.Path, ObjectPath.Root, options, call),
                    [Daemon.ControlAction, .. actions, Daemon.ModifyAction]
                )
                .ConfigureAwait(false);
            return active;
        }
    }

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
            if (_added is { } added)
            {
                await ServiceErrors.CleanUpAsync(() => SavedProfile.DeleteAsync(Uncancelled, added)).ConfigureAwait(false);
            }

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
        if (Attempt.Token.IsCancellationRequested)
        {
            return Activation.BeginAsync(Uncancelled, previous, radio.Path);
        }

        Task returning = Activation.RunAsync(Uncancelled, previous, radio.Path);
        returning.IgnoreIfUnobserved();
        return returning.WaitAsync(Attempt.Token);
    }
}
