namespace DBusGen.Desktop;

/// <summary>
/// Finds one showing's outcome. It starts before the notification is sent, since a server may close one before it tells its id.
/// </summary>
internal sealed class OutcomeListener : IDisposable
{
    private readonly EventQueue<Report> _reports = new();
    private readonly TaskCompletionSource<NotificationOutcome> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<NotificationOutcome> Outcome => _outcome.Task;

    public Task StartAsync(NotificationServerProxy server, CancellationToken cancellationToken)
    {
        DBusSubscriptionOptions options = CommonOptions.UntilServiceLeaves;
        return Task.WhenAll(
            _reports.FeedFromAsync(server.Signals.ActivationToken.SubscribeAsync(OnToken, options, cancellationToken)),
            _reports.FeedFromAsync(server.Signals.ActionInvoked.SubscribeAsync(OnAction, options, cancellationToken)),
            _reports.FeedFromAsync(server.Signals.NotificationClosed.SubscribeAsync(OnClosed, options, cancellationToken))
        );
    }

    /// <param name="getId">Gives the notification's id, which a replacement may change.</param>
    public void Follow(Func<Task<uint>> getId)
    {
        Outcome.IgnoreIfUnobserved();
        _ = FindOutcomeAsync(getId);
    }

    public void Dispose()
    {
        _outcome.TrySetCanceled();
        _reports.Dispose();
    }

    private void OnToken((uint Id, string Token) signal) => _reports.Add(new Report(signal.Id, null, signal.Token));

    private void OnAction((uint Id, string Action) signal) =>
        _reports.Add(new Report(signal.Id, new NotificationOutcome(NotificationEnd.ActionPicked, signal.Action), null));

    private void OnClosed((uint Id, uint Reason) signal)
    {
        NotificationEnd end = signal.Reason is >= 1 and <= 3 ? (NotificationEnd)signal.Reason : NotificationEnd.Unknown;
        _reports.Add(new Report(signal.Id, new NotificationOutcome(end), null));
    }

    private async Task FindOutcomeAsync(Func<Task<uint>> getId)
    {
        try
        {
            string? token = null;
            await foreach (Report report in _reports.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
            {
                if (report.Id != await getId().ConfigureAwait(false))
                {
                    continue;
                }

                token ??= report.Token;
                if (report.Outcome is { } outcome)
                {
                    _outcome.TrySetResult(outcome with { ActivationToken = token });
                    break;
                }
            }
        }
        catch (DBusException error)
        {
            _outcome.TrySetException(error);
        }

        Dispose();
    }

    private sealed record Report(uint Id, NotificationOutcome? Outcome, string? Token);
}
