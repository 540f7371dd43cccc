namespace DBusGen.Desktop;

/// <summary>Says where notifications go.</summary>
/// <remarks>
/// On GNOME 48, the usual name belongs to a relay, which tells the shell who the sender is. The shell then removes an installed application's
/// notifications when that sender exits. It has the same interface under its own name, and keeps what arrives there. A sandbox hides that name.
/// </remarks>
internal static class NotificationServers
{
    public const string Name = "org.freedesktop.Notifications";

    private const string Path = "/org/freedesktop/Notifications";
    private const string GnomeShell = "org.gnome.Shell";

    // An old shell goes by the call's own sender, so there it is the relay that keeps a notification alive.
    private const int FirstShellToCall = 48;

    public static NotificationServerProxy CreateUsual(DBusConnection connection) => new(connection, Name, Path);

    public static async Task<NotificationServerProxy> ChooseAsync(
        DBusConnection connection,
        Notification notification,
        CancellationToken cancellationToken
    )
    {
        // Actions are of no use once the sender has gone, and a program may be listening for them at the usual name.
        NotificationServerProxy usual = CreateUsual(connection);
        if (notification.Actions is { Count: > 0 })
        {
            return usual;
        }

        bool hasShell = await new DBusDaemonProxy(connection).NameHasOwnerAsync(GnomeShell, cancellationToken).ConfigureAwait(false);
        return hasShell && await IsRelayAsync(usual, cancellationToken).ConfigureAwait(false) ? new(connection, GnomeShell, Path) : usual;
    }

    /// <summary>The shell finds an application's window by the process id, which the relay would have added.</summary>
    public static void AddHints(NotificationServerProxy server, Dictionary<string, Variant> hints)
    {
        if (server.Destination == GnomeShell)
        {
            hints["x-shell-sender-pid"] = (uint)Environment.ProcessId;
        }
    }

    private static async Task<bool> IsRelayAsync(NotificationServerProxy server, CancellationToken cancellationToken)
    {
        try
        {
            (string name, _, string version, _) = await server.GetServerInformationAsync(cancellationToken).ConfigureAwait(false);
            return name == "gnome-shell" && int.TryParse(version.Split('.')[0], out int major) && major >= FirstShellToCall;
        }
        catch (DBusException error) when (error.MeansNoMember() || error.MeansNoService())
        {
            return false;
        }
    }
}
