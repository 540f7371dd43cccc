namespace DBusGen.Desktop;

/// <summary>Recording monitors and windows, as far as the connection to PipeWire.</summary>
/// <param name="connection">The session bus.</param>
public sealed class ScreenCastPortal(DBusConnection connection) : Portal(connection, "ScreenCast")
{
    private ScreenCastPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Asks the user what to share, and starts the cast. It lasts until the result is disposed.</summary>
    /// <param name="options">What to offer.</param>
    /// <param name="cancellationToken">Closes the dialog.</param>
    /// <exception cref="DBusException">The desktop has none of the sources, or lacks the cursor mode.</exception>
    public async Task<PortalResult<ScreenCast>> StartAsync(ScreenCastOptions? options = null, CancellationToken cancellationToken = default)
    {
        options = await FitToDesktopAsync(options ?? new ScreenCastOptions(), cancellationToken).ConfigureAwait(false);
        var created = await PortalSession
            .CreateAsync(Proxy, sent => Proxy.CreateSessionAsync(sent), cancellationToken)
            .ConfigureAwait(false);
        if (created.Value is not { } session)
        {
            return new(created.Status);
        }

        PortalResult<ScreenCast>? result = null;
        try
        {
            var response = await session
                .SendAsync(Proxy, sent => SelectSourcesAsync(session, options, sent), cancellationToken)
                .ConfigureAwait(false);
            if (response.Succeeded)
            {
                response = await session
                    .SendAsync(Proxy, sent => Proxy.StartAsync(session.Path, Parent.ToString(), sent), cancellationToken)
                    .ConfigureAwait(false);
            }

            result = response.Select(results => new ScreenCast(Proxy, session, results));
            return result;
        }
        finally
        {
            if (result is not { Succeeded: true })
            {
                await session.DisposeAsync().ConfigureAwait(false);
            }
        }
    }

    // The portal would close the session for these, with an error that says little.
    private async Task<ScreenCastOptions> FitToDesktopAsync(ScreenCastOptions options, CancellationToken cancellationToken)
    {
        await RequireVersionAsync(options.Cursor is null ? 1u : 2u, "Choosing a cursor mode", cancellationToken).ConfigureAwait(false);
        var available = await Proxy.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);
        ScreenCastSources sources = options.Sources & (available.AvailableSourceTypes ?? options.Sources);
        if (sources == 0)
        {
            string message = $"This desktop cannot record {options.Sources}. It offers: {available.AvailableSourceTypes}.";
            throw new DBusException(DBusErrors.NotSupported, message);
        }

        if (options.Cursor is { } cursor && available.AvailableCursorModes?.HasFlag(cursor) != true)
        {
            string message = $"This desktop lacks the cursor mode {cursor}. It offers: {available.AvailableCursorModes}.";
            throw new DBusException(DBusErrors.NotSupported, message);
        }

        return options with
        {
            Sources = sources,
        };
    }

    private Task<ObjectPath> SelectSourcesAsync(PortalSession session, ScreenCastOptions options, Dictionary<string, Variant> sent)
    {
        sent["types"] = (uint)options.Sources;
        sent.AddIfTrue("multiple", options.Multiple);
        sent.AddIfSet("restore_token", options.RestoreToken);
        if (options.Cursor is { } cursor)
        {
            sent["cursor_mode"] = (uint)cursor;
        }

        if (options.Persistence != ScreenCastPersistence.None)
        {
            sent["persist_mode"] = (uint)options.Persistence;
        }

        return Proxy.SelectSourcesAsync(session.Path, sent);
    }
}
