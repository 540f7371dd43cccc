namespace DBusGen.Desktop.Tests.Support;

[DBusInterface("org.freedesktop.impl.portal.Request", Generate = DBusGenerate.Stub)]
internal interface IBackendRequest
{
    void Close();
}

[DBusInterface("org.freedesktop.impl.portal.Session", Generate = DBusGenerate.Stub)]
internal interface IBackendSession
{
    void Close();

    event Action Closed;
}

[DBusInterface("org.freedesktop.impl.portal.FileChooser", Generate = DBusGenerate.Stub)]
internal interface IFileChooserBackend
{
    Task<(uint, Options)> OpenFileAsync(ObjectPath request, string app, string parent, string title, Options options);

    Task<(uint, Options)> SaveFileAsync(ObjectPath request, string app, string parent, string title, Options options);
}

[DBusInterface("org.freedesktop.impl.portal.AppChooser", Generate = DBusGenerate.Stub)]
internal interface IAppChooserBackend
{
    Task<(uint, Options)> ChooseApplicationAsync(ObjectPath request, string app, string parent, string[] choices, Options options);
}

[DBusInterface("org.freedesktop.impl.portal.Access", Generate = DBusGenerate.Stub)]
internal interface IAccessBackend
{
    (uint, Options) AccessDialog(
        ObjectPath request,
        string app,
        string parent,
        string title,
        string subtitle,
        string body,
        Options options
    );
}

[DBusInterface("org.freedesktop.impl.portal.Screenshot", Generate = DBusGenerate.Stub)]
internal interface IScreenshotBackend
{
    [DBusMember("version")]
    uint Version { get; }

    Task<(uint, Options)> ScreenshotAsync(ObjectPath request, string app, string parent, Options options);

    Task<(uint, Options)> PickColorAsync(ObjectPath request, string app, string parent, Options options);
}

[DBusInterface("org.freedesktop.impl.portal.Settings", Generate = DBusGenerate.Stub)]
internal interface ISettingsBackend
{
    Dictionary<string, Options> ReadAll(string[] namespaces);

    event Action<string, string, Variant> SettingChanged;
}

[DBusInterface("org.freedesktop.impl.portal.Inhibit", Generate = DBusGenerate.Stub)]
internal interface IInhibitBackend
{
    void Inhibit(ObjectPath request, string app, string parent, uint flags, Options options);

    uint CreateMonitor(ObjectPath request, ObjectPath session, string app, string parent);
}

[DBusInterface("org.freedesktop.impl.portal.Notification", Generate = DBusGenerate.Stub)]
internal interface INotificationBackend
{
    void AddNotification(string app, string id, Options notification);

    void RemoveNotification(string app, string id);

    event Action<string, string, string, Variant[]> ActionInvoked;
}

[DBusInterface("org.freedesktop.impl.portal.GlobalShortcuts", Generate = DBusGenerate.Stub)]
internal interface IShortcutsBackend
{
    [DBusMember("version")]
    uint Version { get; }

    (uint, Options) CreateSession(ObjectPath request, ObjectPath session, string app, Options options);

    Task<(uint, Options)> BindShortcutsAsync(
        ObjectPath request,
        ObjectPath session,
        (string, Options)[] shortcuts,
        string parent,
        Options options
    );

    event Action<ObjectPath, string, ulong, Options> Activated;

    event Action<ObjectPath, string, ulong, Options> Deactivated;

    event Action<ObjectPath, (string, Options)[]> ShortcutsChanged;
}

[DBusInterface("org.freedesktop.impl.portal.ScreenCast", Generate = DBusGenerate.Stub)]
internal interface IScreenCastBackend
{
    [DBusMember("version")]
    uint Version { get; }

    uint AvailableSourceTypes { get; }

    uint AvailableCursorModes { get; }

    (uint, Options) CreateSession(ObjectPath request, ObjectPath session, string app, Options options);

    (uint, Options) SelectSources(ObjectPath request, ObjectPath session, string app, Options options);

    Task<(uint, Options)> StartAsync(ObjectPath request, ObjectPath session, string app, string parent, Options options);
}
