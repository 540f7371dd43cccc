namespace DBusGen.Polkit;

/// <summary>
/// Asks polkit from inside a handler, for an action that depends on the arguments. Otherwise use <see cref="PolkitPolicy"/>.
/// </summary>
public static class PolkitCallExtensions
{
    /// <summary>Returns if polkit authorizes the caller, and otherwise throws the error to answer with.</summary>
    /// <inheritdoc cref="CheckPolkitAsync" path="/param"/>
    /// <exception cref="DBusException">
    /// <c>InteractiveAuthorizationRequired</c> if allowing a prompt could help, and otherwise <c>AccessDenied</c>.
    /// </exception>
    public static async Task RequirePolkitAsync(
        this DBusCallContext call,
        string action,
        IReadOnlyDictionary<string, string>? details = null
    )
    {
        PolkitResult result = await call.CheckPolkitAsync(action, details).ConfigureAwait(false);
        switch (result)
        {
            case PolkitResult.Authorized:
                return;
            case PolkitResult.NeedsAuthentication when !call.Flags.HasFlag(DBusMessageFlags.AllowInteractiveAuthorization):
                throw new DBusException(
                    DBusErrors.InteractiveAuthorizationRequired,
                    $"The action {action} needs authentication, and the call does not allow a prompt."
                );
            case PolkitResult.NeedsAuthentication:
                throw new DBusException(
                    DBusErrors.AccessDenied,
                    $"The action {action} needs authentication, and the caller has no agent to ask for it."
                );
            case PolkitResult.Dismissed:
                throw new DBusException(DBusErrors.AccessDenied, $"The prompt for the action {action} was dismissed.");
            default:
                throw new DBusException(DBusErrors.AccessDenied, $"The caller is not authorized for the action {action}.");
        }
    }

    /// <summary>Gives polkit's answer about the caller. It may prompt for a password if the call's flags allow that.</summary>
    /// <param name="call">The context of an incoming call.</param>
    /// <param name="action">An action from an installed <c>.policy</c> file.</param>
    /// <param name="details">Values for polkit's rules, and for <c>$(name)</c> in the prompt's message. A password that is kept, as with <c>auth_admin_keep</c>, covers all other values too.</param>
    /// <exception cref="DBusException"><c>AccessDenied</c>, with the cause: polkit is absent or failed, or the caller has left.</exception>
    /// <exception cref="InvalidOperationException">The context does not belong to an incoming call.</exception>
    public static Task<PolkitResult> CheckPolkitAsync(
        this DBusCallContext call,
        string action,
        IReadOnlyDictionary<string, string>? details = null
    )
    {
        return GetResultAsync(call.GetPolkitAnswerAsync(action, details));

        static async Task<PolkitResult> GetResultAsync(Task<PolkitAnswer> asking) => (await asking.ConfigureAwait(false)).Result;
    }

    /// <summary>Does what <see cref="CheckPolkitAsync"/> does, and also gives the answer's details, such as whether it was kept.</summary>
    /// <inheritdoc cref="CheckPolkitAsync"/>
    public static Task<PolkitAnswer> GetPolkitAnswerAsync(
        this DBusCallContext call,
        string action,
        IReadOnlyDictionary<string, string>? details = null
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(action);
        if (call.Connection is not { } bus)
        {
            throw new InvalidOperationException("Only the context of an incoming call has a caller to ask polkit about.");
        }

        // Ask on the call's own bus. On any other, the caller's name would be somebody else's.
        details ??= new Dictionary<string, string>();
        return ListingAnswers.AskOnceAsync(call, action, details, () => new PolkitCheck(bus, call, action).RunAsync(details));
    }
}
