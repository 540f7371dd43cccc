namespace DBusGen.NetworkManager;

/// <summary>One thing that is asked of NetworkManager. It makes the calls, and turns their errors into ones that name the cause.</summary>
/// <param name="bus">The connection.</param>
/// <param name="purpose">To follow "Could not".</param>
/// <param name="cancellationToken">Ends each wait.</param>
internal sealed class Attempt(DBusConnection bus, string purpose, CancellationToken cancellationToken)
{
    // NetworkManager lets polkit ask for a password whatever the call's flags, so a person may be waited for.
    private static readonly TimeSpan LongestChange = TimeSpan.FromMinutes(2);

    public DBusConnection Bus => bus;

    public CancellationToken Token => cancellationToken;

    public NetworkManagerProxy Manager => Daemon.Open<NetworkManagerProxy>(bus, Daemon.ManagerPath);

    /// <summary>For undoing, and for calls whose result must be known even if the caller has given up.</summary>
    public Attempt Uncancelled => new(bus, purpose, CancellationToken.None);

    public NetworkException Fail(NetworkError error, string cause, DBusException? inner = null) =>
        new(error, $"Could not {purpose}: {cause.TrimEnd('.')}.", inner);

    public Task<DBusObjectView> OpenViewAsync() =>
        ReadAsync(
            DBusObjectView.CreateAsync(
                bus,
                Daemon.Name,
                Daemon.Root,
                CommonOptions.NoAutoStart with
                {
                    CancellationToken = cancellationToken,
                }
            )
        );

    /// <summary>Passes on what was just taken from a view, unless NetworkManager has left. That empties the view, which is no answer.</summary>
    public T Confirm<T>(DBusObjectView view, T found)
    {
        if (!view.HasServiceLeft)
        {
            return found;
        }

        throw bus.State == DBusConnectionState.Connected
            ? Fail(NetworkError.ServiceUnavailable, "NetworkManager has stopped")
            : new DBusException(DBusErrors.Disconnected, bus.LastFailure?.Message ?? "The connection to the bus was disposed.");
    }

    /// <summary>Watches objects of a view until NetworkManager leaves. If it has left already, no news would come, so this throws.</summary>
    public DBusSubscription<DBusObjectChange<T>> Watch<T>(DBusObjectView view, ObjectPath? root)
        where T : class, IDBusSnapshot<T> => Confirm(view, view.WatchSnapshots<T>(root, CommonOptions.UntilServiceLeaves));

    public async Task<T> ReadAsync<T>(Task<T> call)
    {
        await TranslateAsync(call, []).ConfigureAwait(false);
        return await call.ConfigureAwait(false);
    }

    /// <param name="call">Gets the context to call with.</param>
    /// <param name="actions">The polkit actions that it needs.</param>
    public Task ChangeAsync(Func<DBusCallContext, Task> call, params string[] actions) =>
        TranslateAsync(call(new() { Timeout = LongestChange, CancellationToken = cancellationToken }), actions);

    /// <inheritdoc cref="ChangeAsync(Func{DBusCallContext, Task}, string[])"/>
    public async Task<T> ChangeAsync<T>(Func<DBusCallContext, Task<T>> call, params string[] actions)
    {
        Task<T>? calling = null;
        await ChangeAsync(context => (Task)(calling = call(context)), actions).ConfigureAwait(false);
        return await calling!.ConfigureAwait(false);
    }

    /// <summary>Reads a stream until an item fits, and gives false if the time is up first.</summary>
    public async Task<bool> WaitAsync<T>(DBusSubscription<T> stream, Func<T, bool> fits, TimeSpan longest)
    {
        using var timeUp = new CancellationTokenSource(longest, bus.TimeProvider);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(timeUp.Token, cancellationToken);
        try
        {
            await TranslateAsync(ReadUntilAsync(), []).ConfigureAwait(false);
            return true;
        }
        catch (OperationCanceledException) when (timeUp.IsCancellationRequested && !cancellationToken.IsCancellationRequested)
        {
            return false;
        }

        async Task ReadUntilAsync()
        {
            await foreach (T item in stream.WithCancellation(over.Token).ConfigureAwait(false))
            {
                if (fits(item))
                {
                    return;
                }
            }

            throw new DBusException(DBusErrors.Disconnected, "The connection to the bus was disposed.");
        }
    }

    private async Task TranslateAsync(Task call, string[] actions)
    {
        try
        {
            await call.ConfigureAwait(false);
        }
        catch (DBusException error) when (error is not NetworkException && error.ErrorName != DBusErrors.Disconnected)
        {
            throw await ExplainAsync(error, actions).ConfigureAwait(false);
        }
    }

    private async Task<NetworkException> ExplainAsync(DBusException error, string[] actions)
    {
        string kind = error.ErrorName[(error.ErrorName.LastIndexOf('.') + 1)..];
        return kind switch
        {
            _ when error.MeansNoService() => Fail(NetworkError.ServiceUnavailable, "NetworkManager is not running, or has stopped", error),
            "NoReply" => Fail(NetworkError.ServiceUnavailable, "NetworkManager does not answer", error),
            "PermissionDenied" => await DescribeRefusalAsync(error, actions).ConfigureAwait(false),
            "AccessDenied" => Fail(NetworkError.NotPermitted, error.Message, error),
            "UnknownConnection" or "UnknownDevice" or "UnknownObject" or "UnknownMethod" => Fail(
                NetworkError.NotFound,
                error.Message,
                error
            ),
            "ConnectionNotAvailable" or "NotAllowed" => Fail(NetworkError.DeviceUnavailable, error.Message, error),
            _ => Fail(NetworkError.Failed, error.Message, error),
        };
    }

    /// <summary>Few of NetworkManager's refusals name the action.</summary>
    private async Task<NetworkException> DescribeRefusalAsync(DBusException error, string[] actions)
    {
        Dictionary<string, string>? permissions = await ServiceErrors
            .ReadOrDefaultAsync(() => Manager.GetPermissionsAsync(cancellationToken))
            .ConfigureAwait(false);
        string? action = Array.Find(actions, needed => permissions?.GetValueOrDefault(needed) != "yes");
        return action is null
            ? Fail(NetworkError.NotPermitted, error.Message, error)
            : new(NetworkError.NotPermitted, $"Could not {purpose}: polkit does not allow this user {action}.", error)
            {
                PolkitAction = action,
            };
    }
}
