namespace DBusGen.Desktop;

/// <summary>
/// Finds one showing's outcome. It starts before the notification is sent, since a server may close one before it tells its id.
/// </summary>
internal sealed class OutcomeListener(NotificationServerProxy server) : IDisposable
{
    private readonly DBusMergedSubscription<Report> _reports = new(server.Connection);
    private readonly TaskCompletionSource<NotificationOutcome> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<NotificationOutcome> Outcome => _outcome.Task;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        DBusSubscriptionOptions options = CommonOptions.UntilServiceLeaves;
        _reports.Add(await server.Signals.ActivationToken.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), FromToken);
        _reports.Add(await server.Signals.ActionInvoked.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), FromAction);

        // The proxy's own signal would skip a closing whose reason has the wrong type.
        var closings = new DBusMatchRule
        {
            Type = DBusMessageType.Signal,
            Sender = server.Destination,
            Path = server.Path,
            Interface = "org.freedesktop.Notifications",
            Member = nameof(INotificationServer.NotificationClosed),
        };
        _reports.Add(await server.Connection.SubscribeAsync(closings, options, cancellationToken).ConfigureAwait(false), FromClosing);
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

    private static Report FromToken((uint Id, string Token) signal) => new(signal.Id, null, signal.Token);

    private static Report FromAction((uint Id, string Action) signal) =>
        new(signal.Id, new NotificationOutcome(NotificationEnd.ActionPicked, signal.Action), null);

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

    private async Task FindOutcomeAsync(Func<Task<uint>> getId)
    {
        try
        {
            string? token = null;
            await foreach (Report report in _reports.WithCancellation(default).ConfigureAwait(false))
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
