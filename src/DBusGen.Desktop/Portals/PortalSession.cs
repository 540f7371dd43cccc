namespace DBusGen.Desktop;

/// <summary>A session with any portal. Dispose it to end it.</summary>
public sealed class PortalSession : IAsyncDisposable
{
    private readonly PortalSessionProxy _session;
    private readonly DBusSubscription<DBusSignalEvent<IReadOnlyDictionary<string, Variant>>> _closings;
    private readonly Lazy<Task> _disposal;

    private PortalSession(PortalSessionProxy session, DBusSubscription<DBusSignalEvent<IReadOnlyDictionary<string, Variant>>> closings)
    {
        _session = session;
        _closings = closings;
        _disposal = new Lazy<Task>(CloseAsync);
        Closed = WaitUntilClosedAsync();
        Closed.IgnoreIfUnobserved();
    }

    /// <summary>The session's handle, which the portal's methods take.</summary>
    public ObjectPath Path => _session.Path;

    /// <summary>
    /// Completes when the desktop ends the session, or you dispose it or the connection. It faults if the portal or the bus is lost.
    /// </summary>
    public Task Closed { get; }

    /// <summary>Calls a method that returns the request for a session, and waits for that session.</summary>
    /// <inheritdoc cref="PortalRequest.SendAsync(DBusProxyBase, Func{Dictionary{string, Variant}, Task{ObjectPath}}, CancellationToken)"/>
    public static async Task<PortalResult<PortalSession>> CreateAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(portal);
        ArgumentNullException.ThrowIfNull(call);

        // The desktop may end a session as soon as it has made it, so we listen to all of them before we know which is ours.
        var closings = await new PortalSessionProxy(portal.Connection, portal.Destination, ObjectPath.Root)
            .Signals.Closed.SubscribeTreeAsync(ObjectPath.Root, CommonOptions.UntilServiceLeaves, cancellationToken)
            .ConfigureAwait(false);
        PortalResult<PortalSession>? result = null;
        try
        {
            var response = await PortalRequest
                .SendAsync(
                    portal,
                    CallAsync,
                    new RequestHooks(Discard: results => CreateProxy(portal, results).CloseAsync()),
                    cancellationToken
                )
                .ConfigureAwait(false);
            result = response.Select(results => new PortalSession(CreateProxy(portal, results), closings));
            return result;
        }
        finally
        {
            if (result is not { Succeeded: true })
            {
                closings.Dispose();
            }
        }

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> options)
        {
            options["session_handle_token"] = OpenRequest.CreateToken();
            return call(options);
        }
    }

    /// <summary>
    /// Makes a request that belongs to this session. If the session ends first, the dialog closes and the result is <c>Ended</c>.
    /// </summary>
    /// <inheritdoc cref="PortalRequest.SendAsync(DBusProxyBase, Func{Dictionary{string, Variant}, Task{ObjectPath}}, CancellationToken)"/>
    public Task<PortalResult<IReadOnlyDictionary<string, Variant>>> SendAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        CancellationToken cancellationToken = default
    ) => SendAsync(portal, call, hooks: default, cancellationToken);

    /// <summary>Ends the session. It does not throw if the session or the portal has already gone.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    internal async Task<PortalResult<IReadOnlyDictionary<string, Variant>>> SendAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        RequestHooks hooks,
        CancellationToken cancellationToken
    )
    {
        using OpenRequest request = await OpenRequest.StartAsync(portal, call, hooks, cancellationToken).ConfigureAwait(false);
        await Task.WhenAny(request.Response, Closed).WaitAsync(cancellationToken).ConfigureAwait(false);
        if (!request.Response.IsCompleted)
        {
            await Closed.ConfigureAwait(false);
            await request.CloseAsync().ConfigureAwait(false);

            // A refusal also ends the session. Its response was sent first, but another task reads that.
            await request.CatchUpAsync().ConfigureAwait(false);
            if (request.Response is not { IsCompletedSuccessfully: true, Result.Succeeded: false })
            {
                return new(PortalStatus.Ended);
            }
        }

        return await request.WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    private static PortalSessionProxy CreateProxy(DBusProxyBase portal, IReadOnlyDictionary<string, Variant> results) =>
        new(portal.Connection, portal.Destination, Variant.Create(results).Get<Created>().Handle)
        {
            CallDefaults = CommonOptions.NoAutoStart,
        };

    private async Task CloseAsync()
    {
        if (!Closed.IsCompleted)
        {
            _closings.Dispose();
            await ServiceErrors.CleanUpAsync(() => _session.CloseAsync()).ConfigureAwait(false);
        }
    }

    private async Task WaitUntilClosedAsync()
    {
        using (_closings)
        {
            await foreach (var closing in _closings.WithCancellation(default).ConfigureAwait(false))
            {
                if (closing.Path == Path)
                {
                    return;
                }
            }
        }
    }

    // Lenient, because the portals send this path as a string.
    [DBusDictionary(Lenient = true)]
    internal sealed record Created([DBusMember("session_handle")] ObjectPath Handle);
}
