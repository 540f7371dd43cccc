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

    /// <summary>The window that this portal's dialogs belong to.</summary>
    public ParentWindow Parent { get; init; }

    private protected DBusConnection Connection { get; }

    /// <summary>
    /// Tells the portals which application this is. Outside a sandbox, recent desktops need that for global shortcuts, and to remember
    /// permissions. Call it before the connection uses any portal.
    /// </summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="appId">The name of your desktop file, without <c>.desktop</c>.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    /// <returns>False if there are no portals, or they are too old to ask for this.</returns>
    public static async Task<bool> RegisterAppAsync(DBusConnection connection, string appId, CancellationToken cancellationToken = default)
    {
        try
        {
            var registry = new PortalRegistryProxy(connection, BusName, Path);
            await registry.RegisterAsync(appId, new Dictionary<string, Variant>(), cancellationToken).ConfigureAwait(false);
            return true;
        }
        catch (DBusException error) when (error.MeansNoMember() || error.ErrorName == DBusErrors.ServiceUnknown)
        {
            return false;
        }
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
