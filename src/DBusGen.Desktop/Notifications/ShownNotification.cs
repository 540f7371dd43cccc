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

    /// <summary>What the user has typed, for the action <see cref="NotificationAction.ReplyId"/>.</summary>
    public string? Reply { get; init; }
}

/// <summary>A notification that has been shown. It listens until the notification has gone, or this is disposed.</summary>
public sealed class ShownNotification : IDisposable
{
    private readonly Notifier _notifier;
    private readonly NotificationServerProxy _server;
    private readonly Lock _gate = new();

    // The last send. Each waits for the one before it, whose reply gives the id to replace.
    private Task<Placement> _placement = Task.FromResult(default(Placement));
    private volatile uint _id;
    private volatile OutcomeListener _listener;
    private bool _isDisposed;

    internal ShownNotification(Notifier notifier, NotificationServerProxy server)
    {
        _notifier = notifier;
        _server = server;
        _listener = new OutcomeListener(server);
    }

    /// <summary>The server's number for it.</summary>
    public uint Id => _id;

    /// <summary>
    /// The first action or closing. It faults if the server leaves before that, and is cancelled when this or the connection is disposed.
    /// </summary>
    public Task<NotificationOutcome> Outcome => _listener.Outcome;

    /// <summary>
    /// Gives each action once, also those that came before you began to read, and ends when the notification has gone or this is disposed.
    /// Only one that <see cref="Notification.IsResident"/> has more than one. It throws if the server leaves.
    /// </summary>
    public IAsyncEnumerable<NotificationOutcome> ReadActionsAsync(CancellationToken cancellationToken = default) =>
        _listener.Actions.ReadAllAsync(cancellationToken);

    /// <summary>Changes it in place. If it has gone, it is shown again, and has a new <see cref="Outcome"/> from then on.</summary>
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
        if (placement.Server is null)
        {
            return;
        }

        try
        {
            // A later server counts its ids from the start, so this goes to the one that showed it.
            var server = new NotificationServerProxy(_server.Connection, placement.Server, _server.Path);
            await server.CloseNotificationAsync(placement.Id, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.MeansNoService() || error.ErrorName is not (DBusErrors.Disconnected or DBusErrors.NoReply))
        {
            // It has already gone. Each server has its own error for that.
        }
    }

    /// <summary>Stops listening. The notification stays on the screen.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _listener.Dispose();
        }
    }

    internal async Task StartAsync(Notification notification, CancellationToken cancellationToken)
    {
        await _listener.StartAsync(cancellationToken).ConfigureAwait(false);
        _placement = SendAsync(notification, notification.ReplacesId, cancellationToken);
        await _placement.ConfigureAwait(false);
        _listener.Follow(GetPlacement);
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
        string? server = await FindServerAsync(cancellationToken).ConfigureAwait(false);

        // Plasma 6.3 shows nothing in place of one that has ended.
        bool isOnScreen = server is not null && server == placement.Server && !_listener.HasLeftScreen;
        uint replacesId = isOnScreen ? placement.Id : 0;
        if (isOnScreen ? _listener.TryRenew() : !Outcome.IsCompleted)
        {
            return await SendAsync(notification, replacesId, cancellationToken).ConfigureAwait(false);
        }

        var listener = new OutcomeListener(_server);
        try
        {
            // An action is followed by a closing. After this round trip, that can no longer be taken for the new notification's.
            await Notifier.ReadCapabilitiesAsync(_server, cancellationToken).ConfigureAwait(false);
            await listener.StartAsync(cancellationToken).ConfigureAwait(false);
            placement = await SendAsync(notification, replacesId, cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            listener.Dispose();
            throw;
        }

        Adopt(listener);
        return placement;
    }

    private void Adopt(OutcomeListener listener)
    {
        lock (_gate)
        {
            _listener.Dispose();
            _listener = listener;
            if (_isDisposed)
            {
                listener.Dispose();
            }
        }

        listener.Follow(GetPlacement);
    }

    private async Task<Placement> SendAsync(Notification notification, uint replacesId, CancellationToken cancellationToken)
    {
        string? before = await FindServerAsync(cancellationToken).ConfigureAwait(false);
        uint id = await _notifier.SendAsync(_server, notification, replacesId, cancellationToken).ConfigureAwait(false);
        _id = id;

        // If another server has taken over meanwhile, the id may be that of somebody else's notification there.
        string? after = await FindServerAsync(cancellationToken).ConfigureAwait(false);
        bool isResident = notification.IsResident || notification.Hints?.GetValueOrDefault("resident") == true;
        return new Placement(before is null || before == after ? after : null, id, isResident);
    }

    private async Task<string?> FindServerAsync(CancellationToken cancellationToken)
    {
        try
        {
            var bus = new DBusDaemonProxy(_server.Connection);
            return await bus.GetNameOwnerAsync(_server.Destination!, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
        {
            return null;
        }
    }
}
