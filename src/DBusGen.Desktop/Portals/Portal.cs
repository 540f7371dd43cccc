namespace DBusGen.Desktop;

/// <summary>What the classes for single portals share. They are cheap to create, and safe on any thread.</summary>
public abstract class Portal
{
    /// <summary>The bus name of all portals.</summary>
    public const string BusName = "org.freedesktop.portal.Desktop";

    /// <summary>The object that has all portals.</summary>
    public const string Path = "/org/freedesktop/portal/desktop";

    private readonly string _interface;

    private protected Portal(DBusConnection connection, string name)
    {
        ArgumentNullException.ThrowIfNull(connection);
        Connection = connection;
        _interface = $"org.freedesktop.portal.{name}";
    }

    /// <summary>Whether this process runs in Flatpak or as a snap.</summary>
    public static bool IsSandboxed => Sandbox.IsActive;

    /// <summary>The window that this portal's dialogs belong to.</summary>
    public ParentWindow Parent { get; init; }

    private protected DBusConnection Connection { get; }

    /// <summary>
    /// Tells the portals which application this is, and tells them again whenever they restart. Recent desktops need that for shortcuts,
    /// notifications and autostart, and to remember permissions. Call it before the connection uses any portal, however you are installed.
    /// </summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="appId">The name of your desktop file, without <c>.desktop</c>.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    /// <returns>
    /// True if they have an id, as they always do in a sandbox. False if that desktop file is not installed, or if there are no portals, or
    /// they are too old to ask for this.
    /// </returns>
    /// <exception cref="DBusException">The connection has already used a portal, or registered another id.</exception>
    public static async Task<bool> RegisterAppAsync(DBusConnection connection, string appId, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(appId);
        return await AppRegistration.Of(connection).RegisterAsync(appId, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Gets the version of this portal's interface, or 0 if the desktop lacks it or has no portals at all.</summary>
    public async Task<uint> GetVersionAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            return await ReadVersionAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.ServiceUnknown)
        {
            return 0;
        }
    }

    /// <summary>A portal ignores options that it does not know, and would then do something else than was asked.</summary>
    private protected async Task RequireVersionAsync(uint needed, string feature, CancellationToken cancellationToken)
    {
        uint version = await ReadVersionAsync(cancellationToken).ConfigureAwait(false);
        if (version == 0)
        {
            throw new DBusException(DBusErrors.NotSupported, $"This desktop has no backend for {_interface}.");
        }

        if (version < needed)
        {
            string message = $"{feature} needs version {needed} of {_interface}, and this desktop has version {version}.";
            throw new DBusException(DBusErrors.NotSupported, message);
        }
    }

    private protected Task RequirePortalAsync(CancellationToken cancellationToken) => RequireVersionAsync(1, "", cancellationToken);

    /// <summary>For a call that makes no request. <see cref="OpenRequest"/> sees to the others.</summary>
    private protected Task PrepareUseAsync(CancellationToken cancellationToken) =>
        AppRegistration.Of(Connection).PrepareUseAsync(cancellationToken);

    private async Task<uint> ReadVersionAsync(CancellationToken cancellationToken)
    {
        var question = DBusMessage.CreateCall(BusName, Path, "org.freedesktop.DBus.Properties", "Get", _interface, "version");
        try
        {
            using DBusMessage reply = await Connection.CallAsync(question, cancellationToken).ConfigureAwait(false);

            // Some releases of the portals leave the version of an interface at 0.
            return Math.Max(1, reply.GetBodyReader("v").ReadVariant().GetUInt32());
        }
        catch (DBusException error) when (error.MeansNoMember() || error.ErrorName is DBusErrors.InvalidArgs or DBusErrors.UnknownProperty)
        {
            return 0;
        }
    }
}
