namespace DBusGen.Desktop.Protocol;

/// <summary>The interface behind <see cref="Notifier"/>.</summary>
[DBusInterface("org.freedesktop.Notifications", Generate = DBusGenerate.Proxy)]
public interface INotificationServer
{
    /// <summary>Shows a notification and returns its id. The actions are pairs of id and label.</summary>
    Task<uint> NotifyAsync(
        string appName,
        uint replacesId,
        string icon,
        string title,
        string body,
        string[] actions,
        IReadOnlyDictionary<string, Variant> hints,
        int timeoutMilliseconds,
        DBusCallContext context = default
    );

    /// <summary>Takes a notification away.</summary>
    Task CloseNotificationAsync(uint id, DBusCallContext context = default);

    /// <summary>Lists the optional features that the server has.</summary>
    Task<string[]> GetCapabilitiesAsync(DBusCallContext context = default);

    /// <summary>Tells which server this is.</summary>
    Task<(string Name, string Vendor, string Version, string SpecVersion)> GetServerInformationAsync(DBusCallContext context = default);

    /// <summary>A notification's id, and the id of the action that the user picked.</summary>
    event Action<uint, string> ActionInvoked;

    /// <summary>A notification's id, and a token for taking the focus. Servers that have one send it before the action.</summary>
    event Action<uint, string> ActivationToken;

    /// <summary>A notification's id, and why it went, as a <see cref="NotificationEnd"/>.</summary>
    event Action<uint, uint> NotificationClosed;
}
