using System.Threading.Channels;

namespace DBusGen.Desktop;

/// <summary>Where a notification is.</summary>
/// <param name="Server">The unique name of the server that shows it. Null if that has left.</param>
/// <param name="Id">That server's number for it.</param>
/// <param name="IsResident">It stays on the screen after an action.</param>
internal readonly record struct Placement(string? Server, uint Id, bool IsResident);

/// <summary>
/// Follows a notification until it leaves the screen. It starts before the notification is sent, since a server may close one before it
/// tells its id.
/// </summary>
internal sealed class OutcomeListener(NotificationServerProxy server) : IDisposable
{
    private readonly DBusMergedSubscription<Report> _reports = new(server.Connection);
    private readonly Channel<NotificationOutcome> _actions = Channel.CreateUnbounded<NotificationOutcome>();
    private readonly Lock _gate = new();
    private volatile TaskCompletionSource<NotificationOutcome> _outcome = CreateOutcome();
    private bool _hasEnded;
    private volatile bool _hasLeftScreen;

    public Task<NotificationOutcome> Outcome => _outcome.Task;

    public ChannelReader<NotificationOutcome> Actions => _actions.Reader;

    public bool HasLeftScreen => _hasLeftScreen;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        DBusSubscriptionOptions options = CommonOptions.UntilServiceLeaves;
        _reports.Add(await server.Signals.ActivationToken.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), FromToken);
        _reports.Add(await server.Signals.ActionInvoked.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), FromAction);

        // The proxy lacks this signal, which only some servers have.
        _reports.Add(await SubscribeAsync("NotificationReplied").ConfigureAwait(false), FromReply);

        // The proxy's own signal would skip a closing whose reason has the wrong type.
        _reports.Add(await SubscribeAsync(nameof(INotificationServer.NotificationClosed)).ConfigureAwait(false), FromClosing);

        Task<DBusSubscription<DBusMessage>> SubscribeAsync(string signal) =>
            server.Connection.SubscribeAsync(server.MatchSignal(NotificationServers.Name, signal), options, cancellationToken);
    }

    /// <param name="getPlacement">Gives the notification's id, which a replacement may change.</param>
    public void Follow(Func<Task<Placement>> getPlacement) => _ = FollowAsync(getPlacement);

    /// <summary>Makes <see cref="Outcome"/> stand for what comes next. Returns false if this has stopped listening.</summary>
    public bool TryRenew()
    {
        lock (_gate)
        {
            if (!_hasEnded && Outcome.IsCompleted)
            {
                _outcome = CreateOutcome();
            }

            return !_hasEnded;
        }
    }

    public void Dispose() => End(null);

    private static TaskCompletionSource<NotificationOutcome> CreateOutcome()
    {
        TaskCompletionSource<NotificationOutcome> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
        outcome.Task.IgnoreIfUnobserved();
        return outcome;
    }

    private static Report FromToken((uint Id, string Token) signal) => new(signal.Id, null, signal.Token);

    private static Report FromAction((uint Id, string Action) signal) =>
        new(signal.Id, new NotificationOutcome(NotificationEnd.ActionPicked, signal.Action), null);

    private static Report FromReply(DBusMessage signal)
    {
        using (signal)
        {
            IReadOnlyList<Variant> body = signal.ReadBody();
            NotificationOutcome reply = new(NotificationEnd.ActionPicked, NotificationAction.ReplyId) { Reply = body[1].GetString() };
            return new Report(body[0].GetUInt32(), reply, null);
        }
    }

    /// <summary>Some servers are reported to send the reason as a signed number.</summary>
    private static Report FromClosing(DBusMessage signal)
    {
        using (signal)
        {
            IReadOnlyList<Variant> body = signal.ReadBody();
            double? reason = LooseValues.ToNumber(body.ElementAtOrDefault(1));
            NotificationEnd end = reason is 1 or 2 or 3 ? (NotificationEnd)reason : NotificationEnd.Unknown;
            return new Report(body[0].GetUInt32(), new NotificationOutcome(end), null);
        }
    }

    private async Task FollowAsync(Func<Task<Placement>> getPlacement)
    {
        try
        {
            string? token = null;
            await foreach (Report report in _reports.WithCancellation(default).ConfigureAwait(false))
            {
                Placement placement = await getPlacement().ConfigureAwait(false);
                if (report.Id != placement.Id)
                {
                    continue;
                }

                token = report.Token ?? token;
                if (report.Outcome is { } outcome)
                {
                    Publish(outcome with { ActivationToken = token }, placement.IsResident);
                    token = null;
                }
            }

            End(null);
        }
        catch (DBusException error)
        {
            End(error);
        }
    }

    private void Publish(NotificationOutcome outcome, bool isResident)
    {
        bool isAction = outcome.End == NotificationEnd.ActionPicked;
        bool isLast = !(isAction && isResident);
        lock (_gate)
        {
            if (_hasEnded)
            {
                return;
            }

            _hasEnded = isLast;
            _hasLeftScreen = isLast;
            _outcome.TrySetResult(outcome);
            if (isAction)
            {
                _actions.Writer.TryWrite(outcome);
            }
        }

        if (isLast)
        {
            End(null);
        }
    }

    private void End(DBusException? cause)
    {
        lock (_gate)
        {
            _hasEnded = true;
            _ = cause is null ? _outcome.TrySetCanceled() : _outcome.TrySetException(cause);
            _actions.Writer.TryComplete(cause);
            _actions.Reader.Completion.IgnoreIfUnobserved();
        }

        _reports.Dispose();
    }

    private sealed record Report(uint Id, NotificationOutcome? Outcome, string? Token);
}
