using System.Collections.Concurrent;

namespace DBusGen.Desktop.Tests.Support;

/// <summary>A desktop's half of the portals, whose dialogs a test answers.</summary>
internal sealed class Backend(DBusConnection connection)
    : IFileChooserBackend,
        IAppChooserBackend,
        IAccessBackend,
        IScreenshotBackend,
        ISettingsBackend,
        IInhibitBackend,
        INotificationBackend,
        IShortcutsBackend,
        IScreenCastBackend
{
    public const string Name = "org.freedesktop.impl.portal.desktop.test";

    private readonly ConcurrentDictionary<string, Options> _settings = [];
    private readonly Dictionary<string, Dialog> _notifications = [];
    private readonly Dictionary<ObjectPath, Options> _selections = [];
    private readonly Dictionary<ObjectPath, DBusRegistration> _sessions = [];

    public event Action<string, string, Variant>? SettingChanged;

    public event Action<string, string, string, Variant[]>? ActionInvoked;

    public event Action<ObjectPath, string, ulong, Options>? Activated;

    public event Action<ObjectPath, string, ulong, Options>? Deactivated;

    public event Action<ObjectPath, (string, Options)[]>? ShortcutsChanged;

    public Inbox<Dialog> Dialogs { get; } = new();

    public Inbox<BackendSession> Sessions { get; } = new();

    public Inbox<(InhibitKinds Kinds, Dialog Held)> Inhibitions { get; } = new();

    public Inbox<(string Id, Dialog Shown)> Notifications { get; } = new();

    /// <summary>Off, it is as slow as a backend that is still starting: the test exports the request later.</summary>
    public bool ExportsRequests { get; set; } = true;

    public DBusConnection Connection => connection;

    uint IScreenshotBackend.Version => 2;

    uint IShortcutsBackend.Version => 1;

    uint IScreenCastBackend.Version => 4;

    public uint AvailableSourceTypes => 3;

    public uint AvailableCursorModes => 3;

    /// <summary>Gives the results of a screen cast. If it is to persist, the portal keeps its streams for us.</summary>
    public static Options Share(Variant streams, Options selection)
    {
        Options results = new() { ["streams"] = streams };
        if (selection.TryGetValue("persist_mode", out Variant mode))
        {
            results["persist_mode"] = mode;
            results["restore_data"] = Variant.Create(("test", 1u, streams));
        }

        return results;
    }

    public Task StartAsync()
    {
        connection.Export(
            Portal.Path,
            [
                new FileChooserBackendStub(this),
                new AppChooserBackendStub(this),
                new AccessBackendStub(this),
                new ScreenshotBackendStub(this),
                new SettingsBackendStub(this),
                new InhibitBackendStub(this),
                new NotificationBackendStub(this),
                new ShortcutsBackendStub(this),
                new ScreenCastBackendStub(this),
            ]
        );
        return connection.RequestNameAsync(Name);
    }

    public void Export(Dialog dialog) => connection.Export(dialog.Request, new BackendRequestStub(dialog));

    public void SetSetting(string settingNamespace, string key, Variant value)
    {
        _settings[settingNamespace] = new(_settings.GetValueOrDefault(settingNamespace, [])) { [key] = value };
        SettingChanged?.Invoke(settingNamespace, key, value);
    }

    public void InvokeAction(string id, string action) => ActionInvoked?.Invoke("", id, action, []);

    public void Tap(BackendSession session, string id, ulong time)
    {
        Activated?.Invoke(session.Path, id, time, new() { ["activation_token"] = "token" });
        Deactivated?.Invoke(session.Path, id, time + 1, []);
    }

    public void Rebind(BackendSession session, string id, string trigger) =>
        ShortcutsChanged?.Invoke(session.Path, [(id, new() { ["trigger_description"] = trigger })]);

    public Task<(uint, Options)> OpenFileAsync(ObjectPath request, string app, string parent, string title, Options options) =>
        Show($"Open {title}", request, parent, options);

    public Task<(uint, Options)> SaveFileAsync(ObjectPath request, string app, string parent, string title, Options options) =>
        Show($"Save {title}", request, parent, options);

    public Task<(uint, Options)> ChooseApplicationAsync(ObjectPath request, string app, string parent, string[] choices, Options options) =>
        Show($"Choose {string.Join(' ', choices)}", request, parent, options);

    public (uint, Options) AccessDialog(
        ObjectPath request,
        string app,
        string parent,
        string title,
        string subtitle,
        string body,
        Options options
    ) => (0, []);

    public Task<(uint, Options)> ScreenshotAsync(ObjectPath request, string app, string parent, Options options) =>
        Show("Screenshot", request, parent, options);

    public Task<(uint, Options)> PickColorAsync(ObjectPath request, string app, string parent, Options options) =>
        Show("PickColor", request, parent, options);

    public Dictionary<string, Options> ReadAll(string[] namespaces) =>
        _settings.Where(section => namespaces.Contains(section.Key)).ToDictionary();

    public void Inhibit(ObjectPath request, string app, string parent, uint flags, Options options)
    {
        if (flags == (uint)InhibitKinds.UserSwitch)
        {
            throw new DBusException(DBusErrors.NotSupported, "This desktop has one user.");
        }

        var held = new Dialog("Inhibit", request, parent, options);
        Export(held);
        Inhibitions.Add(((InhibitKinds)flags, held));
    }

    public uint CreateMonitor(ObjectPath request, ObjectPath session, string app, string parent) =>
        CreateSession(request, session, app, []).Item1;

    public void AddNotification(string app, string id, Options notification)
    {
        RemoveNotification(app, id);
        _notifications[id] = new Dialog("Notification", "/", "", notification);
        Notifications.Add((id, _notifications[id]));
    }

    public void RemoveNotification(string app, string id) => _notifications.GetValueOrDefault(id)?.Close();

    public (uint, Options) CreateSession(ObjectPath request, ObjectPath session, string app, Options options)
    {
        var created = new BackendSession(session);

        // An application may use a closed session's token again.
        _sessions.GetValueOrDefault(session)?.Dispose();
        _sessions[session] = connection.Export(session, new BackendSessionStub(created));
        Sessions.Add(created);
        return (0, []);
    }

    public Task<(uint, Options)> BindShortcutsAsync(
        ObjectPath request,
        ObjectPath session,
        (string, Options)[] shortcuts,
        string parent,
        Options options
    ) => Show("Bind", request, parent, shortcuts.ToDictionary(shortcut => shortcut.Item1, shortcut => Variant.Create(shortcut.Item2)));

    public (uint, Options) SelectSources(ObjectPath request, ObjectPath session, string app, Options options)
    {
        _selections[session] = options;
        return (0, []);
    }

    public Task<(uint, Options)> StartAsync(ObjectPath request, ObjectPath session, string app, string parent, Options options)
    {
        Options selection = _selections[session];
        return selection.TryGetValue("restore_data", out Variant kept)
            ? Task.FromResult((0u, Share(kept.Get<(string, uint, Variant)>().Item3, selection)))
            : Show("Start", request, parent, selection);
    }

    private Task<(uint, Options)> Show(string method, ObjectPath request, string parent, Options options)
    {
        var dialog = new Dialog(method, request, parent, options);
        if (ExportsRequests)
        {
            Export(dialog);
        }

        Dialogs.Add(dialog);
        return dialog.Answered;
    }
}
