namespace DBusGen.Desktop;

/// <summary>A command that the user may bind to keys.</summary>
/// <param name="Id">Your name for it.</param>
/// <param name="Description">What the user sees.</param>
/// <param name="PreferredTrigger">The keys to suggest, such as <c>CTRL+SHIFT+m</c>.</param>
public sealed record Shortcut(string Id, string Description, string? PreferredTrigger = null);

/// <summary>Keyboard shortcuts that work whichever window has the focus.</summary>
/// <param name="connection">The session bus.</param>
public sealed class GlobalShortcutsPortal(DBusConnection connection) : Portal(connection, "GlobalShortcuts")
{
    /// <summary>Asks the user for keys, and gives a session in which they work until it is disposed.</summary>
    /// <param name="shortcuts">The commands.</param>
    /// <param name="cancellationToken">Closes the dialog.</param>
    public async Task<PortalResult<ShortcutSession>> BindAsync(
        IEnumerable<Shortcut> shortcuts,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(shortcuts);
        var wanted = shortcuts.Select(ToWire).ToArray();
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);

        var proxy = new GlobalShortcutsPortalProxy(Connection, BusName, Path);

        // If this throws, the portal may yet make a session with the token, which therefore stays taken.
        var token = new ShortcutToken(Connection);
        var created = await PortalSession.CreateAsync(proxy, CreateAsync, cancellationToken).ConfigureAwait(false);
        if (created.Value is not { } session)
        {
            token.Dispose();
            return new(created.Status);
        }

        var bound = new ShortcutSession(session, proxy, token);
        PortalResult<ShortcutSession>? result = null;
        try
        {
            await bound.ListenAsync(cancellationToken).ConfigureAwait(false);

            // GNOME's portal 48.0 reports a success as Ended. A real failure has no shortcuts.
            RequestHooks hooks = new(ShowsSuccess: ShortcutSession.HasShortcuts);
            var response = await session.SendAsync(proxy, BindInSessionAsync, hooks, cancellationToken).ConfigureAwait(false);
            result = response.Select(bound.WithFirstTriggers);
            return result;
        }
        finally
        {
            if (result is not { Succeeded: true })
            {
                await bound.DisposeAsync().ConfigureAwait(false);
            }
        }

        Task<ObjectPath> CreateAsync(Dictionary<string, Variant> sent)
        {
            sent["session_handle_token"] = token.Text;

            // KDE's portal 5.27 takes them only here.
            sent["shortcuts"] = Variant.Create(wanted);
            return proxy.CreateSessionAsync(sent);
        }

        Task<ObjectPath> BindInSessionAsync(Dictionary<string, Variant> sent) =>
            proxy.BindShortcutsAsync(session.Path, wanted, Parent.ToString(), sent);
    }

    private static (string, IReadOnlyDictionary<string, Variant>) ToWire(Shortcut shortcut)
    {
        Dictionary<string, Variant> properties = new() { ["description"] = shortcut.Description };
        properties.AddIfSet("preferred_trigger", shortcut.PreferredTrigger);
        return (shortcut.Id, properties);
    }
}
