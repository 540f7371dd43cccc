namespace DBusGen.Desktop;

/// <summary>Tells whether KDE's backend stands behind the portals, which reads some texts and filters in its own way.</summary>
internal static class KdeBackend
{
    private const string OwnSettings = "org.kde.kdeglobals.General";

    /// <summary>
    /// Only that backend has these settings, and they can be read in a sandbox. Old portals offer the settings of every backend that is
    /// installed, so the desktop's name, by which they choose the one for dialogs, must not say otherwise.
    /// </summary>
    public static async Task<bool> IsInUseAsync(DBusConnection connection, CancellationToken cancellationToken)
    {
        string? desktops = Environment.GetEnvironmentVariable("XDG_CURRENT_DESKTOP");
        if (!string.IsNullOrEmpty(desktops) && !desktops.Split(':').Contains("KDE", StringComparer.OrdinalIgnoreCase))
        {
            return false;
        }

        return await new SettingsPortal(connection).HasNamespaceAsync(OwnSettings, cancellationToken).ConfigureAwait(false);
    }
}
