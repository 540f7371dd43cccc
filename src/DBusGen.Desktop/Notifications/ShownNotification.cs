namespace DBusGen.Desktop;

/// <summary>Why a notification ended.</summary>
public enum NotificationEnd
{
    /// <summary>The user picked an action.</summary>
    ActionPicked = 0,

    /// <summary>Its time ran out.</summary>
    Expired = 1,

    /// <summary>The user dismissed it.</summary>
    Dismissed = 2,

    /// <summary>A program closed it.</summary>
    Closed = 3,

    /// <summary>The server did not say.</summary>
    Unknown = 4,
}

/// <summary>What became of a notification.</summary>
/// <param name="End">Why it ended.</param>
/// <param name="ActionId">The action that was picked, if any.</param>
public sealed record NotificationOutcome(NotificationEnd End, string? ActionId = null)
{
    /// <summary>With this, your toolkit may give a window the focus on Wayland.</summary>
    public string? ActivationToken { get; init; }
}

/// <summary>A notification that has been shown. It listens for its outcome until there is one, or it is disposed.</summary>
public sealed class ShownNotification : IDisposable
{
    private readonly Notifier _notifier;
    private readonly EventQueue<Report> _reports = new();
    private readonly TaskCompletionSource<NotificationOutcome> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();

    // The last send. Each waits for the one before it, whose reply gives the id to replace.
    private Task<Placement> _placement = Task.FromResult(default(Placement));
    private volatile uint _id;

    internal ShownNotification(Notifier notifier) => _notifier = notifier;

    /// <summary>The server's number for it.</summary>
    public uint Id => _id;

    /// <summary>The first action or closing. It faults if the server leaves before that, and is cancelled by disposal.</summary>
    public Task<NotificationOutcome> Outcome => _outcome.Task;

    /// <summary>Changes it in place. If it has gone, it is shown again, but an <see cref="Outcome"/> that it has had stays.</summary>
    public Task ReplaceAsync(Notification notification, CancellationToken cancellationToken = default)
    {
        lock (_gate)
        {
            Task<Placement> previous = _placement;
            Task<Placement> replacing = Task.Run(
                () => ReplaceAfterAsync(previous, notification, cancellationToken),
                CancellationToken.None
            );
            _placement = KeepIfFailedAsync(replacing, previous);
            return replacing;
        }
    }

    /// <summary>Takes it off the screen, if it is still there.</summary>
    public async Task CloseAsync(CancellationToken cancellationToken = default)
    {
        Placement placement = await GetPlacement().WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            // A later server counts its ids from the start, so this goes to the one that showed it.
            var server = new NotificationServerProxy(_notifier.Server.Connection, placement.Server, _notifier.Server.Path);
            await server.CloseNotificationAsync(placement.Id, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName is not (DBusErrors.Disconnected or DBusErrors.NoReply))
        {
            // It has already gone. Each server has its own error for that.
        }
    }

    /// <summary>Stops listening. The notification stays on the screen.</summary>
    public void Dispose()
    {
        _outcome.TrySetCanceled();
        _reports.Dispose();
    }

    internal async Task StartAsync(Notification notification, CancellationToken cancellationToken)
    {
        // A server may close a notification before it has told us its id.
        var signals = _notifier.Server.Signals;
        DBusSubscriptionOptions options = CommonOptions.UntilServiceLeaves;
        await Task.WhenAll(
                _reports.FeedFromAsync(signals.ActivationToken.SubscribeAsync(OnToken, options, cancellationToken)),
                _reports.FeedFromAsync(signals.ActionInvoked.SubscribeAsync(OnAction, options, cancellationToken)),
                _reports.FeedFromAsync(signals.NotificationClosed.SubscribeAsync(OnClosed, options, cancellationToken))
            )
            .ConfigureAwait(false);
        _placement = SendAsync(notification, notification.ReplacesId, cancellationToken);
        await _placement.ConfigureAwait(false);
        _ = FindOutcomeAsync();
    }

    private static async Task<Placement> KeepIfFailedAsync(Task<Placement> replacing, Task<Placement> previous)
    {
        await ((Task)replacing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return await (replacing.IsCompletedSuccessfully ? replacing : previous).ConfigureAwait(false);
    }

    private Task<Placement> GetPlacement()
    {
        lock (_gate)
        {
            return _placement;
        }
    }

    private async Task<Placement> ReplaceAfterAsync(
        Task<Placement> previous,
        Notification notification,
        CancellationToken cancellationToken
    )
    {
        Placement placement = await previous.WaitAsync(cancellationToken).ConfigureAwait(false);
        bool isSameServer = placement.Server == await FindServerAsync(cancellationToken).ConfigureAwait(false);
        return await SendAsync(notification, isSameServer ? placement.Id : 0, cancellationToken).ConfigureAwait(false);
    }

    private async Task<Placement> SendAsync(Notification notification, uint replacesId, CancellationToken cancellationToken)
    {
        uint id = await _notifier.SendAsync(notification, replacesId, cancellationToken).ConfigureAwait(false);
        _id = id;
        return new Placement(await FindServerAsync(cancellationToken).ConfigureAwait(false), id);
    }

    private async Task<string?> FindServerAsync(CancellationToken cancellationToken)
    {
        try
        {
            var bus = new DBusDaemonProxy(_notifier.Server.Connection);
            return await bus.GetNameOwnerAsync(_notifier.Server.Destination!, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
        {
            return null;
        }
    }

    private void OnToken((uint Id, string Token) signal) => _reports.Add(new Report(signal.Id, null, signal.Token));

    private void OnAction((uint Id, string Action) signal) =>
        _reports.Add(new Report(signal.Id, new NotificationOutcome(NotificationEnd.ActionPicked, signal.Action), null));

    private void OnClosed((uint Id, uint Reason) signal)
    {
        NotificationEnd end = signal.Reason is >= 1 and <= 3 ? (NotificationEnd)signal.Reason : NotificationEnd.Unknown;
        _reports.Add(new Report(signal.Id, new NotificationOutcome(end), null));
    }

    private async Task FindOutcomeAsync()
    {
        try
        {
            string? token = null;
            await foreach (Report report in _reports.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
            {
                if (report.Id != (await GetPlacement().ConfigureAwait(false)).Id)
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

            // Most callers never ask for the outcome, and this must not reach them as an unobserved exception.
            _ = _outcome.Task.Exception;
        }

        Dispose();
    }

    private readonly record struct Placement(string? Server, uint Id);

    private sealed record Report(uint Id, NotificationOutcome? Outcome, string? Token);
}
