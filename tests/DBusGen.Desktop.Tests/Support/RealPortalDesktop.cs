namespace DBusGen.Desktop.Tests.Support;

/// <summary>The real xdg-desktop-portal, in front of our own backend.</summary>
internal sealed class RealPortalDesktop : IPortalDesktop
{
    private static readonly string[] Interfaces =
    [
        "FileChooser",
        "AppChooser",
        "Access",
        "Screenshot",
        "Settings",
        "Inhibit",
        "Notification",
        "GlobalShortcuts",
        "ScreenCast",
        "Background",
        "Secret",
    ];

    private readonly bool _isSandboxed;
    private ChildProgram _portal = null!;
    private BackendSession _lastSession = null!;
    private ulong _time;

    private RealPortalDesktop(bool isSandboxed) => _isSandboxed = isSandboxed;

    public DesktopSession Session { get; } = new();

    public Backend Backend { get; private set; } = null!;

    /// <param name="isSandboxed">Whether applications connect through xdg-dbus-proxy.</param>
    public static async Task<RealPortalDesktop> StartAsync(bool isSandboxed = false)
    {
        var desktop = new RealPortalDesktop(isSandboxed);
        try
        {
            await desktop.StartProgramsAsync();
            return desktop;
        }
        catch
        {
            await desktop.DisposeAsync();
            throw;
        }
    }

    public ValueTask DisposeAsync()
    {
        Session.Dispose();
        return default;
    }

    public Task<DBusConnection> ConnectAsync() => _isSandboxed ? Session.ConnectSandboxedAsync() : Session.Bus.ConnectAsync();

    public Task StopAsync() => Session.KillAsync(_portal, Portal.BusName);

    public async Task StartAgainAsync() => _portal = await Session.StartServiceAsync(Portal.BusName, "/usr/libexec/xdg-desktop-portal");

    public async Task<IShownDialog> NextDialogAsync() => new RealDialog(await Backend.Dialogs.NextAsync());

    public async Task<(Task Closed, Action End)> TakeSessionAsync()
    {
        _lastSession = await Backend.Sessions.NextAsync();
        return (_lastSession.ClosedByApp, _lastSession.End);
    }

    public async Task<string> NextOpenedAsync()
    {
        string line = await _portal.ReadUntilAsync("opened ");
        return line["opened ".Length..].Replace("file://", "", StringComparison.Ordinal);
    }

    public async Task<(InhibitKinds Kinds, string Reason, Task Released)> NextInhibitionAsync()
    {
        (InhibitKinds kinds, Dialog held) = await Backend.Inhibitions.NextAsync();
        return (kinds, held.Options.GetValueOrDefault("reason", "").GetString(), held.Closed);
    }

    public async Task<(string Id, PortalNotification Content, Task Closed, Action<string> Click)> NextNotificationAsync()
    {
        (string id, Dialog shown) = await Backend.Notifications.NextAsync();

        // The portal only notes whose notification it is when the backend has answered, and tells nobody. After the first of these round
        // trips that answer has been sent, and after the second it has been read.
        await Declarations.IntrospectAsync(Backend.Connection, Backend.Name, Portal.Path);
        await new NotificationPortal(Backend.Connection).GetVersionAsync();
        return (id, ReadNotification(shown.Options), shown.Closed, action => Backend.InvokeAction(id, action));
    }

    public void SetSetting(string settingNamespace, string key, Variant value) => Backend.SetSetting(settingNamespace, key, value);

    public void SetAppearance(Appearance appearance)
    {
        const string Namespace = "org.freedesktop.appearance";
        (double red, double green, double blue) = appearance.AccentColor ?? new RgbColor(-1, -1, -1);
        SetSetting(Namespace, "color-scheme", (uint)appearance.ColorScheme);
        SetSetting(Namespace, "accent-color", Variant.Create((red, green, blue)));
        SetSetting(Namespace, "contrast", appearance.HighContrast ? 1u : 0u);
    }

    public void Tap(string id)
    {
        Backend.Tap(_lastSession, id, _time);
        _time += 2;
    }

    public void Rebind(string id, string trigger) => Backend.Rebind(_lastSession, id, trigger);

    private static PortalNotification ReadNotification(Options shown)
    {
        List<NotificationAction> actions = shown.TryGetValue("default-action", out Variant id) ? [new(id.GetString(), "")] : [];
        foreach (Options button in shown.TryGetValue("buttons", out Variant buttons) ? buttons.Get<Options[]>() : [])
        {
            actions.Add(new(button["action"].GetString(), button["label"].GetString()));
        }

        return new PortalNotification(shown["title"].GetString(), shown["body"].GetString())
        {
            IconName =
                shown.TryGetValue("icon", out Variant icon) && icon.Get<(string, Variant)>() is ("themed", var names)
                    ? names.Get<string[]>()[0]
                    : null,
            Urgency = shown["priority"].GetString() switch
            {
                "low" => NotificationUrgency.Low,
                "urgent" => NotificationUrgency.Critical,
                _ => NotificationUrgency.Normal,
            },
            Actions = actions,
        };
    }

    private async Task StartProgramsAsync()
    {
        string interfaces = string.Concat(Interfaces.Select(name => $"org.freedesktop.impl.portal.{name};"));
        Session.Write("portals/test.portal", $"[portal]\nDBusName={Backend.Name}\nInterfaces={interfaces}\nUseIn=gnome\n");
        Session.Write("portals/portals.conf", "[preferred]\ndefault=test\n");
        Session.Environment["XDG_DESKTOP_PORTAL_DIR"] = Session["portals"];

        // The only application there is. It writes what it was asked to open to the portal's output.
        Session.Environment["XDG_DATA_DIRS"] = $"{Session["share"]}:/usr/share";
        const string Types = "x-scheme-handler/example;x-scheme-handler/mailto;text/plain;inode/directory;";
        Session.Write(
            "data/applications/viewer.desktop",
            $"[Desktop Entry]\nType=Application\nName=Viewer\nExec=echo opened %u\nMimeType={Types}\n"
        );
        string associations = string.Concat(Types.Split(';')[..^1].Select(type => $"{type}=viewer.desktop;\n"));
        Session.Write("config/mimeapps.list", $"[Default Applications]\n{associations}[Added Associations]\n{associations}");

        Backend = new Backend(await Session.Bus.ConnectAsync());
        await Backend.StartAsync();
        await Session.StartServiceAsync("org.freedesktop.impl.portal.PermissionStore", "/usr/libexec/xdg-permission-store");
        await StartAgainAsync();
    }
}
