namespace DBusGen.Polkit;

/// <summary>One question to polkit about the sender of a call.</summary>
internal sealed class PolkitCheck(DBusConnection bus, DBusCallContext call, string action)
{
    public const string BusName = "org.freedesktop.PolicyKit1";
    public const string Path = "/org/freedesktop/PolicyKit1/Authority";

    private const uint AllowUserInteraction = 1;

    private readonly AuthorityProxy _authority = new(bus, BusName, Path);
    private readonly string _id = Guid.NewGuid().ToString("N");

    public async Task<PolkitAnswer> RunAsync(IReadOnlyDictionary<string, string> details)
    {
        if (call.Sender is not { } caller)
        {
            throw Deny("polkit knows callers only by their bus name, and this one is on no bus.");
        }

        CancellationToken callerGone = call.CallerGone;
        using var unwanted = CancellationTokenSource.CreateLinkedTokenSource(call.CancellationToken, callerGone);
        try
        {
            PolkitAnswer result = await AskAsync(caller, details, unwanted.Token).ConfigureAwait(false);

            // polkit before 0.119 took a caller who left during the check for root.
            callerGone.ThrowIfCancellationRequested();
            return result;
        }
        catch (OperationCanceledException)
        {
            Withdraw();
            call.CancellationToken.ThrowIfCancellationRequested();
            throw Deny("the caller has left.");
        }
        catch (DBusException error)
        {
            if (error.ErrorName == DBusErrors.NoReply && !error.MeansNoService())
            {
                Withdraw();
            }

            throw Deny($"polkit is not available or failed. {error.Message}", error);
        }
    }

    private async Task<PolkitAnswer> AskAsync(
        string caller,
        IReadOnlyDictionary<string, string> details,
        CancellationToken cancellationToken
    )
    {
        bool mayPrompt = call.Flags.HasFlag(DBusMessageFlags.AllowInteractiveAuthorization);

        // The bus never gives a name to a second connection, whereas a process id can come to mean another program.
        var answer = await _authority
            .CheckAuthorizationAsync(
                ("system-bus-name", new() { ["name"] = caller }),
                action,
                details,
                mayPrompt ? AllowUserInteraction : 0,
                _id,
                mayPrompt ? CommonOptions.NoTimeout(cancellationToken) : cancellationToken
            )
            .ConfigureAwait(false);
        PolkitResult result = answer switch
        {
            { IsAuthorized: true } => PolkitResult.Authorized,
            { IsChallenge: true } => PolkitResult.NeedsAuthentication,
            _ when answer.Details.ContainsKey("polkit.dismissed") => PolkitResult.Dismissed,
            _ => PolkitResult.Denied,
        };

        // polkit sends our own details back too.
        return new PolkitAnswer(result, answer.Details.Where(detail => !details.ContainsKey(detail.Key)).ToDictionary());
    }

    /// <summary>Closes the prompt. Nothing waits for that, since polkit may be the one that is stuck.</summary>
    private void Withdraw() => _ = ServiceErrors.CleanUpAsync(() => _authority.CancelCheckAuthorizationAsync(_id));

    private DBusException Deny(string cause, Exception? inner = null) =>
        new(DBusErrors.AccessDenied, $"The action {action} is denied, because {cause}", inner);
}
