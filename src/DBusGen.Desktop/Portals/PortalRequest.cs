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
    ) => SendAsync(portal, call, hooks: default, cancellationToken);

    /// <summary>As <c>SendAsync</c>, with options and results as your own <see cref="DBusDictionaryAttribute"/> types.</summary>
    /// <typeparam name="TOptions">The type of the options. A plain dictionary of variants also serves.</typeparam>
    /// <typeparam name="TResults">The type of the results.</typeparam>
    /// <param name="portal">The portal's proxy.</param>
    /// <param name="options">What to put into the dictionary that the call is given.</param>
    /// <param name="call">Calls the method with that dictionary. It must not use the token.</param>
    /// <param name="cancellationToken">Ends the wait and closes the dialog.</param>
    /// <exception cref="DBusException">The call failed, the portal left before it answered, or the results do not fit their type.</exception>
    public static async Task<PortalResult<TResults>> AskAsync<TOptions, TResults>(
        DBusProxyBase portal,
        TOptions options,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        CancellationToken cancellationToken = default
    )
        where TResults : class
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(call);
        if (!Variant.Create(options).TryGet(out Dictionary<string, Variant>? entries) || entries is null)
        {
            throw new ArgumentException($"{typeof(TOptions).Name} is not a [DBusDictionary] type.", nameof(options));
        }

        var response = await SendAsync(portal, CallAsync, cancellationToken).ConfigureAwait(false);
        return response.Select(results => Variant.Create(results).Get<TResults>());

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            foreach ((string key, Variant value) in entries)
            {
                sent.TryAdd(key, value);
            }

            return call(sent);
        }
    }

    internal static async Task<PortalResult<IReadOnlyDictionary<string, Variant>>> SendAsync(
        DBusProxyBase portal,
        Func<Dictionary<string, Variant>, Task<ObjectPath>> call,
        RequestHooks hooks,
        CancellationToken cancellationToken
    )
    {
        using OpenRequest request = await OpenRequest.StartAsync(portal, call, hooks, cancellationToken).ConfigureAwait(false);
        return await request.WaitAsync(cancellationToken).ConfigureAwait(false);
    }
}
