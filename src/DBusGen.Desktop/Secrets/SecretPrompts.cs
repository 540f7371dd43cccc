namespace DBusGen.Desktop;

/// <summary>Unlocks, and shows the prompts with which the service answers.</summary>
internal sealed class SecretPrompts(SecretServiceProxy service, ParentWindow parent, bool isAllowed)
{
    private static readonly TimeSpan LongestSilentPrompt = TimeSpan.FromSeconds(25);

    public bool IsAllowed => isAllowed;

    public async Task UnlockAsync(ObjectPath[] objects, CancellationToken cancellationToken)
    {
        if (objects.Length > 0)
        {
            (_, ObjectPath prompt) = await service.UnlockAsync(objects, cancellationToken).ConfigureAwait(false);
            await CompleteAsync(prompt, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Gives the prompt's result, or null if the path says that none was needed.</summary>
    public async Task<Variant?> CompleteAsync(ObjectPath path, CancellationToken cancellationToken)
    {
        if (path == ObjectPath.Root)
        {
            return null;
        }

        return isAllowed ? await ShowAsync(path, cancellationToken).ConfigureAwait(false) : throw NotAllowed();
    }

    /// <summary>
    /// Completes the prompt for a new entry in an unlocked keyring. KeePassXC 2.7 always gives one, and shows nothing for it. So with prompts
    /// off, it gets the time of a call.
    /// </summary>
    public async Task CompleteCreationAsync(ObjectPath path, CancellationToken cancellationToken)
    {
        if (isAllowed || path == ObjectPath.Root)
        {
            await CompleteAsync(path, cancellationToken).ConfigureAwait(false);
            return;
        }

        using var timeout = new CancellationTokenSource(LongestSilentPrompt, service.Connection.TimeProvider);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellationToken);
        try
        {
            await ShowAsync(path, either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw NotAllowed();
        }
    }

    private static SecretLockedException NotAllowed() =>
        new($"The keyring needs to ask the user, and {nameof(SecretStore.AllowPrompts)} is off.");

    private async Task<Variant> ShowAsync(ObjectPath path, CancellationToken cancellationToken)
    {
        var prompt = new SecretPromptProxy(service.Connection, service.Destination, path) { CallDefaults = CommonOptions.NoAutoStart };
        using var answers = await prompt
            .Signals.Completed.SubscribeAsync(CommonOptions.UntilServiceLeaves, cancellationToken)
            .ConfigureAwait(false);
        try
        {
            // Some services reply only once their dialog has closed.
            await prompt.PromptAsync(parent.PromptId, CommonOptions.NoTimeout(cancellationToken)).ConfigureAwait(false);
            (bool isDismissed, Variant result) = await answers.ReadAsync(cancellationToken).ConfigureAwait(false);
            if (isDismissed)
            {
                throw new SecretLockedException("The keyring's prompt was dismissed, or could not be shown.");
            }

            return result;
        }
        catch (OperationCanceledException)
        {
            _ = ServiceErrors.CleanUpAsync(() => DismissAsync(prompt));
            throw;
        }
    }

    // GNOME Keyring aborts when an open prompt is dismissed, which would lock every keyring of the user. So its prompts are left open.
    private async Task DismissAsync(SecretPromptProxy prompt)
    {
        if (!await KeyringProgram.IsGnomeKeyringAsync(service).ConfigureAwait(false))
        {
            await prompt.DismissAsync().ConfigureAwait(false);
        }
    }
}
