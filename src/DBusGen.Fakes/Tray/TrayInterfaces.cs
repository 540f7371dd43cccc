namespace DBusGen.Fakes.TrayWire;

/// <summary>Real watchers announce icons only by their own signals.</summary>
[DBusInterface(WatcherService.Name, Generate = DBusGenerate.Stub)]
[DBusAnnotation("org.freedesktop.DBus.Property.EmitsChangedSignal", "false")]
internal interface IWatcher
{
    string[] RegisteredStatusNotifierItems { get; }

    bool IsStatusNotifierHostRegistered { get; }

    int ProtocolVersion { get; }

    void RegisterStatusNotifierItem(string item, DBusCallContext context);

    void RegisterStatusNotifierHost(string host);

    event Action<string> StatusNotifierItemRegistered;

    event Action<string> StatusNotifierItemUnregistered;

    event Action StatusNotifierHostRegistered;
}

/// <summary>An icon's pixels, as alpha, red, green and blue bytes.</summary>
[DBusStruct]
internal sealed record IconPixmap(int Width, int Height, byte[] Pixels);

[DBusStruct]
internal sealed record IconToolTip(string IconName, IconPixmap[] Pixmaps, string Title, string Markup);

[DBusInterface("org.kde.StatusNotifierItem", Generate = DBusGenerate.Proxy)]
internal interface IHostedItem
{
    string Id { get; }

    string Title { get; }

    string Status { get; }

    string IconName { get; }

    IconPixmap[] IconPixmap { get; }

    string AttentionIconName { get; }

    string OverlayIconName { get; }

    IconToolTip ToolTip { get; }

    bool ItemIsMenu { get; }

    ObjectPath Menu { get; }

    Task ActivateAsync(int x, int y);

    Task SecondaryActivateAsync(int x, int y);

    Task ScrollAsync(int delta, string orientation);

    Task ProvideXdgActivationTokenAsync(string token);
}

/// <summary>A menu item, whose children are each a variant that holds another.</summary>
[DBusStruct]
internal sealed record MenuNode(int Id, IReadOnlyDictionary<string, Variant> Properties, Variant[] Children);

[DBusInterface("com.canonical.dbusmenu", Generate = DBusGenerate.Proxy)]
internal interface IHostedMenu
{
    Task<(uint Revision, MenuNode Layout)> GetLayoutAsync(
        int parentId,
        int depth,
        string[] propertyNames,
        DBusCallContext context = default
    );

    Task<bool> AboutToShowAsync(int id);

    [DBusMember("Event")]
    Task SendEventAsync(int id, string eventId, Variant data, uint timestamp);
}
