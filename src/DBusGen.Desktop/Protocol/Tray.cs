using MenuProperties = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop.Protocol;

/// <summary>The list of tray icons, which a panel reads. It lives at <c>/StatusNotifierWatcher</c>.</summary>
[DBusInterface("org.kde.StatusNotifierWatcher", Generate = DBusGenerate.Proxy)]
public interface IStatusNotifierWatcher
{
    /// <summary>Where each icon is.</summary>
    string[] RegisteredStatusNotifierItems { get; }

    /// <summary>Whether any panel shows them.</summary>
    bool IsStatusNotifierHostRegistered { get; }

    /// <summary>Adds an icon, by its bus name or by its path on the caller's connection.</summary>
    Task RegisterStatusNotifierItemAsync(string item, DBusCallContext context = default);

    /// <summary>An icon was added.</summary>
    event Action<string> StatusNotifierItemRegistered;

    /// <summary>An icon's bus name has gone.</summary>
    event Action<string> StatusNotifierItemUnregistered;
}

/// <summary>An icon's pixels, as alpha, red, green and blue bytes.</summary>
[DBusStruct]
internal sealed record Pixmap(int Width, int Height, byte[] Pixels);

/// <summary>What we serve for an icon. Changes have signals of their own, which is all that panels listen to.</summary>
[DBusInterface("org.kde.StatusNotifierItem", Generate = DBusGenerate.Stub)]
[DBusAnnotation("org.freedesktop.DBus.Property.EmitsChangedSignal", "false")]
internal interface IStatusNotifierItem
{
    string Category { get; }

    string Id { get; }

    string Title { get; }

    string Status { get; }

    int WindowId { get; }

    string IconName { get; }

    string IconThemePath { get; }

    Pixmap[] IconPixmap { get; }

    string OverlayIconName { get; }

    Pixmap[] OverlayIconPixmap { get; }

    string AttentionIconName { get; }

    Pixmap[] AttentionIconPixmap { get; }

    string AttentionMovieName { get; }

    (string IconName, Pixmap[] IconPixmap, string Title, string Markup) ToolTip { get; }

    bool ItemIsMenu { get; }

    ObjectPath Menu { get; }

    Task ActivateAsync(int x, int y);

    Task SecondaryActivateAsync(int x, int y);

    Task ScrollAsync(int delta, string orientation);

    void ProvideXdgActivationToken(string token);

    event Action NewTitle;

    event Action NewIcon;

    event Action NewAttentionIcon;

    event Action NewOverlayIcon;

    event Action NewToolTip;

    event Action<string> NewStatus;
}

/// <summary>A menu item, whose children are each a variant that holds another.</summary>
[DBusStruct]
internal sealed record MenuLayout(int Id, MenuProperties Properties, Variant[] Children);

/// <summary>What we serve for an icon's menu. The item with id 0 is the root.</summary>
[DBusInterface("com.canonical.dbusmenu", Generate = DBusGenerate.Stub)]
internal interface IDBusMenu
{
    uint Version { get; }

    string TextDirection { get; }

    string Status { get; }

    string[] IconThemePath { get; }

    (uint Revision, MenuLayout Layout) GetLayout(int parentId, int depth, string[] propertyNames);

    (int Id, MenuProperties Properties)[] GetGroupProperties(int[] ids, string[] propertyNames);

    Variant GetProperty(int id, string name);

    [DBusMember("Event")]
    Task HandleEventAsync(int id, string eventId, Variant data, uint timestamp);

    Task<int[]> EventGroupAsync((int Id, string EventId, Variant Data, uint Timestamp)[] events);

    Task<bool> AboutToShowAsync(int id);

    Task<(int[] UpdatesNeeded, int[] UnknownIds)> AboutToShowGroupAsync(int[] ids);

    event Action<(int Id, MenuProperties Properties)[], (int Id, string[] Names)[]> ItemsPropertiesUpdated;

    event Action<uint, int> LayoutUpdated;
}
