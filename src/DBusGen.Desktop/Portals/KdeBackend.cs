namespace DBusGen.Desktop;

/// <summary>Tells whether KDE's backend stands behind the portals, which reads some texts and filters in its own way.</summary>
internal static class KdeBackend
{
    /// <summary>The desktop's name, which a session may also lack.</summary>
    public static bool? IsOwnDesktop =>
        Environment.GetEnvironmentVariable("XDG_CURRENT_DESKTOP") is { Length: > 0 } names
            ? names.Split(':').Contains("KDE", StringComparer.OrdinalIgnoreCase)
            : null;

    /// <summary>
    /// Only that backend has these settings, and they can be read in a sandbox. On another desktop, it may serve only some portals or none.
    /// </summary>
    public static async Task<bool> IsPresentAsync(DBusConnection connection, CancellationToken cancellationToken) =>
        (await new SettingsPortal(connection).ReadNamespacesAsync("org.kde.*", cancellationToken).ConfigureAwait(false)).Count > 0;
}
