using System.Collections.Concurrent;
using DBusGen.Fakes.SystemdWire;
using DBusGen.Polkit;
using Outcome = System.Threading.Tasks.TaskCompletionSource<DBusGen.Polkit.PolkitResult?>;

namespace DBusGen.Fakes.PolkitWire;

/// <summary>polkit's object on the bus.</summary>
internal sealed class Authority : IAuthority
{
    private const uint AllowUserInteraction = 1;

    private readonly Lock _gate = new();
    private readonly List<OpenCheck> _open = [];

    public event Action? Changed;

    public RuleTable Rules { get; } = new();

    public KeptTable Kept { get; } = new();

    public ConcurrentQueue<FakePolkitCheck> Checks { get; } = new();

    public Arrivals<FakePolkitCheck> Prompts { get; } = new(nameof(FakePolkit));

    public void SetRule(string action, uint? userId, PolkitResult result, bool keeps = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(action);
        Kept.SetKeeping(action, userId, keeps);
        Rules.Set(action, userId, result);
        Changed?.Invoke();
    }

    public void CancelAll()
    {
        lock (_gate)
        {
            _open.ForEach(check => check.Outcome.TrySetResult(null));
        }
    }

    public async Task<(bool IsAuthorized, bool IsChallenge, Dictionary<string, string> Details)> CheckAuthorizationAsync(
        (string Kind, Dictionary<string, Variant> Details) subject,
        string action,
        Dictionary<string, string> details,
        uint flags,
        string cancellationId,
        DBusCallContext call
    )
    {
        string caller = GetBusName(subject.Kind, subject.Details);

        // This comes before any wait, since the cancellation may be the very next call.
        OpenCheck open = Open(call.Sender!, cancellationId);
        try
        {
            uint userId = await GetUserAsync(call.Connection!, caller).ConfigureAwait(false);
            var check = new FakePolkitCheck(action, details, userId, (flags & AllowUserInteraction) != 0, open.Outcome);
            PolkitResult? rule = Rules.Decide(check);
            if (!TryDecide(check, rule, open.Outcome))
            {
                await PromptAsync(call.Connection!, check, open, caller).ConfigureAwait(false);
            }

            PolkitResult? result = await check.Outcome.ConfigureAwait(false);
            if (rule == PolkitResult.NeedsAuthentication)
            {
                details = details
                    .Concat(Kept.Record(check, result == PolkitResult.Authorized))
                    .DistinctBy(detail => detail.Key)
                    .ToDictionary();
            }

            return result switch
            {
                PolkitResult.Authorized => (true, false, details),
                PolkitResult.NeedsAuthentication => (false, true, details),
                PolkitResult.Denied => (false, false, details),

                // polkit cancels a check by closing its prompt, which the agent reports as a dismissal.
                _ => (false, false, new Dictionary<string, string> { ["polkit.dismissed"] = "true" }),
            };
        }
        finally
        {
            lock (_gate)
            {
                _open.Remove(open);
            }
        }
    }

    public void CancelCheckAuthorization(string cancellationId, DBusCallContext call)
    {
        lock (_gate)
        {
            OpenCheck check = Find(call.Sender!, cancellationId)
                ?? throw Error("Failed", $"No such cancellation_id `{cancellationId}' for name {call.Sender}");
            check.Outcome.TrySetResult(null);
        }
    }

    public async Task RevokeTemporaryAuthorizationByIdAsync(string id, DBusCallContext call)
    {
        if (!Kept.Revoke(await GetUserAsync(call.Connection!, call.Sender!).ConfigureAwait(false), id))
        {
            throw Error("Failed", $"This session has no authorization {id}.");
        }
    }

    public async Task RevokeTemporaryAuthorizationsAsync(
        (string Kind, Dictionary<string, Variant> Details) subject,
        DBusCallContext call
    ) => Kept.Revoke(await GetUserAsync(call.Connection!, call.Sender!).ConfigureAwait(false), null);

    private static DBusException Error(string name, string message) => new($"org.freedesktop.PolicyKit1.Error.{name}", message);

    private static string GetBusName(string kind, Dictionary<string, Variant> details) =>
        kind == "system-bus-name" && details.TryGetValue("name", out Variant name) && name.Type == DBusType.String
            ? name.GetString()
            : throw Error("NotSupported", "The fake knows a subject only by its bus name.");

    private static async Task<uint> GetUserAsync(DBusConnection connection, string caller)
    {
        DBusCredentials credentials = await connection.GetCredentialsAsync(caller).ConfigureAwait(false);
        return credentials.UserId ?? throw Error("Failed", $"The bus does not know the user of {caller}.");
    }

    private OpenCheck? Find(string asker, string id) => _open.Find(check => id.Length > 0 && check.Asker == asker && check.Id == id);

    private OpenCheck Open(string asker, string id)
    {
        lock (_gate)
        {
            if (Find(asker, id) is not null)
            {
                throw Error("CancellationIdNotUnique", $"Given cancellation_id {id} is already in use for name {asker}");
            }

            var check = new OpenCheck(asker, id, new Outcome(TaskCreationOptions.RunContinuationsAsynchronously));
            _open.Add(check);
            return check;
        }
    }

    /// <summary>Records a check, and answers it unless it needs a prompt.</summary>
    private bool TryDecide(FakePolkitCheck check, PolkitResult? rule, Outcome outcome)
    {
        PolkitResult? result = rule == PolkitResult.NeedsAuthentication && Kept.Find(check) is not null ? PolkitResult.Authorized : rule;
        bool needsPrompt = result == PolkitResult.NeedsAuthentication && check.MayPrompt;
        if (!needsPrompt)
        {
            outcome.TrySetResult(result);
        }

        Checks.Enqueue(check);
        return result is null ? throw Error("Failed", $"Action {check.Action} is not registered") : !needsPrompt;
    }

    private async Task PromptAsync(DBusConnection connection, FakePolkitCheck check, OpenCheck open, string caller)
    {
        using var closed = new CancellationTokenSource();
        Task watching = Task.WhenAll(CancelWhenGoneAsync(caller), CancelWhenGoneAsync(open.Asker));
        Prompts.Add(check);
        await check.Outcome.ConfigureAwait(false);
        await closed.CancelAsync().ConfigureAwait(false);
        await watching.ConfigureAwait(false);

        async Task CancelWhenGoneAsync(string client)
        {
            if (await Departure.WaitAsync(connection, client, closed.Token).ConfigureAwait(false))
            {
                open.Outcome.TrySetResult(null);
            }
        }
    }

    private sealed record OpenCheck(string Asker, string Id, Outcome Outcome);
}
