namespace DBusGen.Fakes.NotificationWire;

[DBusInterface(NotificationService.Name, Generate = DBusGenerate.Stub)]
internal interface INotifications
{
    uint Notify(
        string appName,
        uint replacesId,
        string icon,
        string title,
        string body,
        string[] actions,
        IReadOnlyDictionary<string, Variant> hints,
        int timeoutMilliseconds,
        DBusCallContext context
    );

    void CloseNotification(uint id);

    string[] GetCapabilities();

    (string Name, string Vendor, string Version, string SpecVersion) GetServerInformation();

    event Action<uint, string> ActionInvoked;

    event Action<uint, string> ActivationToken;

    event Action<uint, string> NotificationReplied;

    event Action<uint, uint> NotificationClosed;
}
