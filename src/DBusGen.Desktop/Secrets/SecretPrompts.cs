namespace DBusGen.Desktop;

/// <summary>Unlocks, and shows the prompts with which the service answers.</summary>
internal sealed class SecretPrompts(SecretServiceProxy service, ParentWindow parent, bool isAllowed)
{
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

        if (!isAllowed)
        {
            throw new SecretLockedException($"The keyring needs to ask the user, and {nameof(SecretStore.AllowPrompts)} is off.");
        }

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
        var question = DBusMessage.CreateCall(service.Destination, service.Path, "org.freedesktop.DBus.Introspectable", "Introspect");
        using DBusMessage reply = await service.Connection.CallAsync(question, CommonOptions.NoAutoStart).ConfigureAwait(false);
        if (!reply.GetBodyReader("s").ReadString().Contains("\"org.gnome.keyring.", StringComparison.Ordinal))
        {
            await prompt.DismissAsync().ConfigureAwait(false);
        }
    }
}
