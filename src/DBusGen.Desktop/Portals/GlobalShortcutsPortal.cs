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
        var created = await PortalSession
            .CreateAsync(proxy, sent => proxy.CreateSessionAsync(sent), cancellationToken)
            .ConfigureAwait(false);
        if (created.Value is not { } session)
        {
            return new(created.Status);
        }

        var bound = new ShortcutSession(session, proxy);
        PortalResult<ShortcutSession>? result = null;
        try
        {
            await bound.ListenAsync(cancellationToken).ConfigureAwait(false);
            var response = await session
                .SendAsync(proxy, sent => proxy.BindShortcutsAsync(session.Path, wanted, Parent.ToString(), sent), cancellationToken)
                .ConfigureAwait(false);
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
    }

    private static (string, IReadOnlyDictionary<string, Variant>) ToWire(Shortcut shortcut)
    {
        Dictionary<string, Variant> properties = new() { ["description"] = shortcut.Description };
        properties.AddIfSet("preferred_trigger", shortcut.PreferredTrigger);
        return (shortcut.Id, properties);
    }
}
