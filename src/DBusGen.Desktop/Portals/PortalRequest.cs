namespace DBusGen.Desktop;

/// <summary>Makes a request of any portal, and waits for the user's answer.</summary>
public static class PortalRequest
{
    /// <summary>
    /// Calls a method that returns a request, and returns the request's response, however soon it comes and from whatever path.
    /// </summary>
    /// <param name="portal">The portal's proxy.</param>
    /// <param name="call">
    /// Calls the method with these options, to which it may add. It must not use the token: a request can only be closed once its call has
    /// returned.
    /// </param>
    /// <param name="cancellationToken">Ends the wait and closes the dialog.</param>
    /// <exception cref="DBusException">The call failed, or the portal left before it answered.</exception>
    public static Task<PortalResult<IReadOnlyDictionary<string, Variant>>> SendAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        CancellationToken cancellationToken = default
    ) => SendAsync(portal, call, discard: null, cancellationToken);

    /// <summary>As the other, with a way to free what a response brings after the caller has cancelled.</summary>
    internal static async Task<PortalResult<IReadOnlyDictionary<string, Variant>>> SendAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        Func<IReadOnlyDictionary<string, Variant>, Task>? discard,
        CancellationToken cancellationToken
    )
    {
        using OpenRequest request = await OpenRequest.StartAsync(portal, call, discard, cancellationToken).ConfigureAwait(false);
        return await request.WaitAsync(cancellationToken).ConfigureAwait(false);
    }
}
