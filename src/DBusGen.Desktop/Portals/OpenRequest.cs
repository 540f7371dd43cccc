using Results = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop;

/// <param name="Discard">Frees what a response brings after the caller has cancelled.</param>
/// <param name="ShowsSuccess">Tells from the results of a request that has <c>Ended</c> whether it has succeeded all the same.</param>
internal readonly record struct RequestHooks(Func<Results, Task>? Discard = null, Func<Results, bool>? ShowsSuccess = null);

/// <summary>
/// A request whose call has returned. Disposing it closes the request in the background, unless its response has been taken.
/// </summary>
internal sealed class OpenRequest : IDisposable
{
    // Closing fails until the backend has heard of the request, which may take as long as starting it. So many retries take some 25
    // seconds.
    private const int MaxRetries = 8;

    private readonly PortalRequestProxy _request;

    // A null in it is the mark that CatchUpAsync waits for.
    private readonly DBusMergedSubscription<PortalResult<Results>?> _responses;
    private readonly TaskCompletionSource _caughtUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly RequestHooks _hooks;
    private bool _isResponseTaken;

    private OpenRequest(PortalRequestProxy request, DBusSubscription<(PortalStatus, Results)> responses, RequestHooks hooks)
    {
        _request = request;
        _hooks = hooks;
        _responses = new(request.Connection);
        _responses.Add(responses, ToResult);
        Response = ReadResponseAsync();
        Response.IgnoreIfUnobserved();
    }

    /// <summary>Null if the request was closed first.</summary>
    public Task<PortalResult<Results>?> Response { get; }

    /// <summary>Each token names an object of ours at the portal, so no two libraries on a connection may choose the same.</summary>
    public static string CreateToken() => $"dbusgen{Guid.NewGuid():N}";

    public static async Task<OpenRequest> StartAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        RequestHooks hooks,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(portal);
        ArgumentNullException.ThrowIfNull(call);
        cancellationToken.ThrowIfCancellationRequested();
        await AppRegistration.Of(portal.Connection).PrepareUseAsync(cancellationToken).ConfigureAwait(false);
        bool wasSent = false;

        // The token only ends our wait: the call goes on, since its reply says what to close.
        Task<OpenRequest> starting = portal.ListenAndCallAsync(
            CallAsync,
            (PortalRequestProxy request) => FollowAsync(request, hooks),
            CancellationToken.None
        );
        try
        {
            return await starting.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            _ = ServiceErrors.CleanUpAsync(async () => (await starting.ConfigureAwait(false)).Dispose());
            throw;
        }
        catch (ObjectDisposedException) when (wasSent)
        {
            // The dialog may be open by now, so this is the same to the caller as a disposal a moment later.
            throw ClosedUnanswered();
        }

        async Task<ObjectPath> CallAsync()
        {
            cancellationToken.ThrowIfCancellationRequested();
            ObjectPath request = await call(new Dictionary<string, Variant> { ["handle_token"] = CreateToken() }).ConfigureAwait(false);
            wasSent = true;
            return request;
        }
    }

    public async Task<PortalResult<Results>> WaitAsync(CancellationToken cancellationToken)
    {
        PortalResult<Results>? response = await Response.WaitAsync(cancellationToken).ConfigureAwait(false);
        _isResponseTaken = true;
        return response ?? throw ClosedUnanswered();
    }

    /// <summary>Waits until a response that has already arrived is in <see cref="Response"/>. It can be used once.</summary>
    public Task CatchUpAsync()
    {
        _responses.Post(null);
        return Task.WhenAny(Response, _caughtUp.Task);
    }

    /// <summary>Closes the request, and goes on trying in the background if the portal is not ready for that.</summary>
    public async Task CloseAsync()
    {
        bool isClosed = await TryCloseAsync().ConfigureAwait(false);
        _ = FinishClosingAsync(isClosed);
    }

    public void Dispose()
    {
        if (_isResponseTaken || Response.IsFaulted)
        {
            _responses.Dispose();
        }
        else
        {
            _ = CloseAsync();
        }
    }

    private static DBusException ClosedUnanswered() =>
        new(DBusErrors.Disconnected, "The connection was closed before the portal answered.");

    private static async Task<OpenRequest> FollowAsync(PortalRequestProxy request, RequestHooks hooks) =>
        new(request, await request.Signals.Response.SubscribeAsync(CommonOptions.UntilServiceLeaves).ConfigureAwait(false), hooks);

    private PortalResult<Results> ToResult((PortalStatus Status, Results Results) response) =>
        response.Status switch
        {
            PortalStatus.Succeeded => new(response.Results),
            PortalStatus.Cancelled => new(response.Status),
            _ when _hooks.ShowsSuccess?.Invoke(response.Results) == true => new(response.Results),
            _ => new(PortalStatus.Ended),
        };

    private async Task<PortalResult<Results>?> ReadResponseAsync()
    {
        await foreach (PortalResult<Results>? response in _responses.WithCancellation(default).ConfigureAwait(false))
        {
            if (response is not null)
            {
                return response;
            }

            _caughtUp.TrySetResult();
        }

        return null;
    }

    private async Task FinishClosingAsync(bool isClosed)
    {
        for (int failures = 1; !isClosed && failures <= MaxRetries; failures++)
        {
            await Task.WhenAny(Response, Task.Delay(Backoff.After(failures), _request.Connection.TimeProvider)).ConfigureAwait(false);

            // Once there is a response, the backend knows the request or has ended it, so this is the last try.
            bool isAnswered = Response.IsCompleted;
            isClosed = await TryCloseAsync().ConfigureAwait(false) || isAnswered;
        }

        _responses.Dispose();
        await ServiceErrors.CleanUpAsync(DiscardResponseAsync).ConfigureAwait(false);
    }

    private async Task DiscardResponseAsync()
    {
        if (await Response.ConfigureAwait(false) is { Value: { } results } && _hooks.Discard is { } discard)
        {
            await discard(results).ConfigureAwait(false);
        }
    }

    private async Task<bool> TryCloseAsync()
    {
        try
        {
            await _request.CloseAsync(CommonOptions.NoAutoStart).ConfigureAwait(false);
            return true;
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            return false;
        }
    }
}
