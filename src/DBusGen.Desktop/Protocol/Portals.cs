using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop.Protocol;

/// <summary>One interaction with the user. <see cref="PortalRequest"/> follows it for you.</summary>
[DBusInterface("org.freedesktop.portal.Request", Generate = DBusGenerate.Proxy)]
public interface IPortalRequest
{
    /// <summary>Takes the dialog away. No response follows.</summary>
    Task CloseAsync(DBusCallContext context = default);

    /// <summary>How it ended, and its results.</summary>
    event Action<PortalStatus, Options> Response;
}

/// <summary>State that outlasts a request. <see cref="PortalSession"/> follows it for you.</summary>
[DBusInterface("org.freedesktop.portal.Session", Generate = DBusGenerate.Proxy)]
public interface IPortalSession
{
    /// <summary>Ends the session.</summary>
    Task CloseAsync(DBusCallContext context = default);

    /// <summary>The desktop has ended the session.</summary>
    event Action<Options> Closed;
}

/// <summary>Tells the portals which application an unsandboxed connection is.</summary>
[DBusInterface("org.freedesktop.host.portal.Registry", Generate = DBusGenerate.Proxy)]
public interface IPortalRegistry
{
    /// <summary>Works once, and only before the connection's first call to a portal.</summary>
    Task RegisterAsync(string appId, Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="FileChooserPortal"/>. Each method returns a request.</summary>
[DBusInterface("org.freedesktop.portal.FileChooser", Generate = DBusGenerate.Proxy)]
public interface IFileChooserPortal
{
    /// <summary>Lets the user pick existing files or folders.</summary>
    Task<ObjectPath> OpenFileAsync(string parentWindow, string title, Options options, DBusCallContext context = default);

    /// <summary>Lets the user name a file to write.</summary>
    Task<ObjectPath> SaveFileAsync(string parentWindow, string title, Options options, DBusCallContext context = default);

    /// <summary>Lets the user pick a folder for the names in the option <c>files</c>.</summary>
    Task<ObjectPath> SaveFilesAsync(string parentWindow, string title, Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="OpenUriPortal"/>. Each method returns a request.</summary>
[DBusInterface("org.freedesktop.portal.OpenURI", Generate = DBusGenerate.Proxy)]
public interface IOpenUriPortal
{
    /// <summary>Hands any URI but a <c>file:</c> one to its application.</summary>
    [DBusMember("OpenURI")]
    Task<ObjectPath> OpenUriAsync(string parentWindow, string uri, Options options, DBusCallContext context = default);

    /// <summary>Hands a file to its application. It needs version 2.</summary>
    Task<ObjectPath> OpenFileAsync(string parentWindow, SafeHandle file, Options options, DBusCallContext context = default);

    /// <summary>Shows where a file is. It needs version 3.</summary>
    Task<ObjectPath> OpenDirectoryAsync(string parentWindow, SafeHandle file, Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="ScreenshotPortal"/>. Each method returns a request.</summary>
[DBusInterface("org.freedesktop.portal.Screenshot", Generate = DBusGenerate.Proxy)]
public interface IScreenshotPortal
{
    /// <summary>Saves the screen to a file.</summary>
    Task<ObjectPath> ScreenshotAsync(string parentWindow, Options options, DBusCallContext context = default);

    /// <summary>Lets the user point at a colour.</summary>
    Task<ObjectPath> PickColorAsync(string parentWindow, Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="SettingsPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.Settings", Generate = DBusGenerate.Proxy)]
public interface ISettingsPortal
{
    /// <summary>Gets the settings of some namespaces, each of which may end in <c>*</c>. With none, it gets all.</summary>
    Task<Dictionary<string, Dictionary<string, Variant>>> ReadAllAsync(string[] namespaces, DBusCallContext context = default);

    /// <summary>A setting's namespace, key and new value.</summary>
    event Action<string, string, Variant> SettingChanged;
}

/// <summary>The interface behind <see cref="InhibitPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.Inhibit", Generate = DBusGenerate.Proxy)]
public interface IInhibitPortal
{
    /// <summary>Returns a request, which has its effect until it is closed.</summary>
    Task<ObjectPath> InhibitAsync(string parentWindow, InhibitKinds kinds, Options options, DBusCallContext context = default);

    /// <summary>Returns the request for a session that gets <see cref="StateChanged"/>. It needs version 2.</summary>
    Task<ObjectPath> CreateMonitorAsync(string parentWindow, Options options, DBusCallContext context = default);

    /// <summary>Tells the desktop that you have dealt with its notice of a logout. It needs version 3.</summary>
    Task QueryEndResponseAsync(ObjectPath session, DBusCallContext context = default);

    /// <summary>A monitor's session, and the state of the screen saver and the login.</summary>
    event Action<ObjectPath, Options> StateChanged;
}

/// <summary>The interface behind <see cref="NotificationPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.Notification", Generate = DBusGenerate.Proxy)]
public interface INotificationPortal
{
    /// <summary>Shows a notification, in place of any with the same id.</summary>
    Task AddNotificationAsync(string id, Options notification, DBusCallContext context = default);

    /// <summary>Takes a notification away.</summary>
    Task RemoveNotificationAsync(string id, DBusCallContext context = default);

    /// <summary>The notification's id, the action's id, and its parameters.</summary>
    event Action<string, string, Variant[]> ActionInvoked;
}

/// <summary>The interface behind <see cref="GlobalShortcutsPortal"/>. Each method returns a request.</summary>
[DBusInterface("org.freedesktop.portal.GlobalShortcuts", Generate = DBusGenerate.Proxy)]
public interface IGlobalShortcutsPortal
{
    /// <summary>Creates the session that the other members name.</summary>
    Task<ObjectPath> CreateSessionAsync(Options options, DBusCallContext context = default);

    /// <summary>Asks for keys. It works once in a session.</summary>
    Task<ObjectPath> BindShortcutsAsync(
        ObjectPath session,
        (string Id, Options Properties)[] shortcuts,
        string parentWindow,
        Options options,
        DBusCallContext context = default
    );

    /// <summary>Asks which shortcuts are bound.</summary>
    Task<ObjectPath> ListShortcutsAsync(ObjectPath session, Options options, DBusCallContext context = default);

    /// <summary>A shortcut went down: the session, its id, the time in milliseconds, and details.</summary>
    event Action<ObjectPath, string, ulong, Options> Activated;

    /// <summary>A shortcut came up, with the arguments of <see cref="Activated"/>.</summary>
    event Action<ObjectPath, string, ulong, Options> Deactivated;

    /// <summary>The user has changed a session's keys.</summary>
    event Action<ObjectPath, (string Id, Options Properties)[]> ShortcutsChanged;
}

/// <summary>The interface behind <see cref="ScreenCastPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.ScreenCast", Generate = DBusGenerate.Proxy)]
public interface IScreenCastPortal
{
    /// <summary>What the desktop can record.</summary>
    ScreenCastSources AvailableSourceTypes { get; }

    /// <summary>How it can show the pointer. It is absent before version 2.</summary>
    ScreenCastCursor? AvailableCursorModes { get; }

    /// <summary>Returns the request for the session that the other methods name.</summary>
    Task<ObjectPath> CreateSessionAsync(Options options, DBusCallContext context = default);

    /// <summary>Returns a request that sets what the user is offered.</summary>
    Task<ObjectPath> SelectSourcesAsync(ObjectPath session, Options options, DBusCallContext context = default);

    /// <summary>Returns a request that asks the user, and gives the streams.</summary>
    Task<ObjectPath> StartAsync(ObjectPath session, string parentWindow, Options options, DBusCallContext context = default);

    /// <summary>Connects to PipeWire, with access to the session's streams only.</summary>
    Task<SafeHandle> OpenPipeWireRemoteAsync(ObjectPath session, Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="BackgroundPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.Background", Generate = DBusGenerate.Proxy)]
public interface IBackgroundPortal
{
    /// <summary>Returns a request for leave to run with no window, which also turns autostart on or off.</summary>
    Task<ObjectPath> RequestBackgroundAsync(string parentWindow, Options options, DBusCallContext context = default);

    /// <summary>Tells what a sandboxed application is doing. It needs version 2.</summary>
    Task SetStatusAsync(Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="SecretPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.Secret", Generate = DBusGenerate.Proxy)]
public interface ISecretPortal
{
    /// <summary>Returns a request that writes the application's key to the descriptor.</summary>
    Task<ObjectPath> RetrieveSecretAsync(SafeHandle output, Options options, DBusCallContext context = default);
}

/// <summary>The interface behind <see cref="NetworkMonitorPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.NetworkMonitor", Generate = DBusGenerate.Proxy)]
public interface INetworkMonitorPortal
{
    /// <summary>Reads <c>available</c>, <c>metered</c> and <c>connectivity</c>. It needs version 3.</summary>
    Task<Options> GetStatusAsync(DBusCallContext context = default);

    /// <summary>Tells whether there is a route to a host. It needs version 3.</summary>
    Task<bool> CanReachAsync(string host, uint port, DBusCallContext context = default);

    /// <summary>The status may be another now.</summary>
    [DBusMember("changed")]
    event Action Changed;
}

/// <summary>The interface behind <see cref="TrashPortal"/>.</summary>
[DBusInterface("org.freedesktop.portal.Trash", Generate = DBusGenerate.Proxy)]
public interface ITrashPortal
{
    /// <summary>Moves a file to the trash, and returns 1 if that worked.</summary>
    Task<uint> TrashFileAsync(SafeHandle file, DBusCallContext context = default);
}
