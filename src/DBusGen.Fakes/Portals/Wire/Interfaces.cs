using System.Runtime.InteropServices;
using DBusGen.Desktop;
using Microsoft.Win32.SafeHandles;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

[DBusInterface("org.freedesktop.portal.Request", Generate = DBusGenerate.Stub)]
internal interface IRequest
{
    void Close(DBusCallContext context);

    event Action<PortalStatus, Options> Response;
}

[DBusInterface("org.freedesktop.portal.Session", Generate = DBusGenerate.Stub)]
internal interface ISession
{
    void Close(DBusCallContext context);

    event Action<Options> Closed;
}

[DBusInterface("org.freedesktop.host.portal.Registry", Generate = DBusGenerate.Stub)]
internal interface IRegistry
{
    [DBusMember("version")]
    uint Version { get; }

    void Register(string appId, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.FileChooser", Generate = DBusGenerate.Stub)]
internal interface IFileChooser
{
    [DBusMember("version")]
    uint Version { get; }

    ValueTask<ObjectPath> OpenFileAsync(string parent, string title, Options options, DBusCallContext context);

    ValueTask<ObjectPath> SaveFileAsync(string parent, string title, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.OpenURI", Generate = DBusGenerate.Stub)]
internal interface IOpenUri
{
    [DBusMember("version")]
    uint Version { get; }

    [DBusMember("OpenURI")]
    ValueTask<ObjectPath> OpenUriAsync(string parent, string uri, Options options, DBusCallContext context);

    ValueTask<ObjectPath> OpenFileAsync(string parent, SafeHandle file, Options options, DBusCallContext context);

    ValueTask<ObjectPath> OpenDirectoryAsync(string parent, SafeHandle file, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.Screenshot", Generate = DBusGenerate.Stub)]
internal interface IScreenshot
{
    [DBusMember("version")]
    uint Version { get; }

    ValueTask<ObjectPath> ScreenshotAsync(string parent, Options options, DBusCallContext context);

    ValueTask<ObjectPath> PickColorAsync(string parent, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.Settings", Generate = DBusGenerate.Stub)]
internal interface ISettings
{
    [DBusMember("version")]
    uint Version { get; }

    Dictionary<string, Options> ReadAll(string[] namespaces, DBusCallContext context);

    event Action<string, string, Variant> SettingChanged;
}

[DBusInterface("org.freedesktop.portal.Inhibit", Generate = DBusGenerate.Stub)]
internal interface IInhibit
{
    [DBusMember("version")]
    uint Version { get; }

    ValueTask<ObjectPath> InhibitAsync(string parent, InhibitKinds kinds, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.Notification", Generate = DBusGenerate.Stub)]
internal interface INotification
{
    [DBusMember("version")]
    uint Version { get; }

    void AddNotification(string id, Options notification, DBusCallContext context);

    void RemoveNotification(string id, DBusCallContext context);

    event Action<string, string, Variant[]> ActionInvoked;
}

[DBusInterface("org.freedesktop.portal.GlobalShortcuts", Generate = DBusGenerate.Stub)]
internal interface IGlobalShortcuts
{
    [DBusMember("version")]
    uint Version { get; }

    ValueTask<ObjectPath> CreateSessionAsync(Options options, DBusCallContext context);

    ValueTask<ObjectPath> BindShortcutsAsync(
        ObjectPath session,
        (string Id, Options Properties)[] shortcuts,
        string parent,
        Options options,
        DBusCallContext context
    );

    event Action<ObjectPath, string, ulong, Options> Activated;

    event Action<ObjectPath, string, ulong, Options> Deactivated;

    event Action<ObjectPath, (string Id, Options Properties)[]> ShortcutsChanged;
}

[DBusInterface("org.freedesktop.portal.ScreenCast", Generate = DBusGenerate.Stub)]
internal interface IScreenCast
{
    [DBusMember("version")]
    uint Version { get; }

    ScreenCastSources AvailableSourceTypes { get; }

    ScreenCastCursor? AvailableCursorModes { get; }

    ValueTask<ObjectPath> CreateSessionAsync(Options options, DBusCallContext context);

    ValueTask<ObjectPath> SelectSourcesAsync(ObjectPath session, Options options, DBusCallContext context);

    ValueTask<ObjectPath> StartAsync(ObjectPath session, string parent, Options options, DBusCallContext context);

    SafeHandle OpenPipeWireRemote(ObjectPath session, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.Background", Generate = DBusGenerate.Stub)]
internal interface IBackground
{
    [DBusMember("version")]
    uint Version { get; }

    ValueTask<ObjectPath> RequestBackgroundAsync(string parent, Options options, DBusCallContext context);

    void SetStatus(Options options);
}

[DBusInterface("org.freedesktop.portal.Secret", Generate = DBusGenerate.Stub)]
internal interface IAppSecret
{
    [DBusMember("version")]
    uint Version { get; }

    ValueTask<ObjectPath> RetrieveSecretAsync(SafeFileHandle output, Options options, DBusCallContext context);
}

[DBusInterface("org.freedesktop.portal.NetworkMonitor", Generate = DBusGenerate.Stub)]
internal interface INetworkMonitor
{
    [DBusMember("version")]
    uint Version { get; }

    Options GetStatus(DBusCallContext context);

    bool CanReach(string host, uint port, DBusCallContext context);

    [DBusMember("changed")]
    event Action Changed;
}

[DBusInterface("org.freedesktop.portal.Trash", Generate = DBusGenerate.Stub)]
internal interface ITrash
{
    [DBusMember("version")]
    uint Version { get; }

    uint TrashFile(SafeHandle file, DBusCallContext context);
}
