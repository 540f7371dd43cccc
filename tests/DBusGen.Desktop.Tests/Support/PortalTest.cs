namespace DBusGen.Desktop.Tests.Support;

/// <summary>The real xdg-desktop-portal, in front of our own backend.</summary>
public abstract class PortalTest : IAsyncLifetime, IDisposable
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
    ];

    private ChildProgram _portal = null!;

    private protected DesktopSession Desktop { get; } = new();

    private protected Backend Backend { get; private set; } = null!;

    private protected DBusConnection App { get; private set; } = null!;

    /// <summary>Whether the application connects through xdg-dbus-proxy.</summary>
    protected virtual bool IsSandboxed => false;

    public async Task InitializeAsync()
    {
        string interfaces = string.Concat(Interfaces.Select(name => $"org.freedesktop.impl.portal.{name};"));
        Desktop.Write("portals/test.portal", $"[portal]\nDBusName={Backend.Name}\nInterfaces={interfaces}\nUseIn=gnome\n");
        Desktop.Write("portals/portals.conf", "[preferred]\ndefault=test\n");
        Desktop.Environment["XDG_DESKTOP_PORTAL_DIR"] = Desktop["portals"];

        // The only application there is. It writes what it was asked to open to the portal's output.
        Desktop.Environment["XDG_DATA_DIRS"] = $"{Desktop["share"]}:/usr/share";
        const string Types = "x-scheme-handler/example;text/plain;inode/directory;";
        Desktop.Write(
            "data/applications/viewer.desktop",
            $"[Desktop Entry]\nType=Application\nName=Viewer\nExec=echo opened %u\nMimeType={Types}\n"
        );
        string associations = string.Concat(Types.Split(';')[..^1].Select(type => $"{type}=viewer.desktop;\n"));
        Desktop.Write("config/mimeapps.list", $"[Default Applications]\n{associations}[Added Associations]\n{associations}");

        Backend = new Backend(await Desktop.Bus.ConnectAsync());
        await Backend.StartAsync();
        await Desktop.StartServiceAsync("org.freedesktop.impl.portal.PermissionStore", "/usr/libexec/xdg-permission-store");
        await StartPortalAsync();
        App = IsSandboxed ? await Desktop.ConnectSandboxedAsync() : await Desktop.Bus.ConnectAsync();
    }

    public async Task DisposeAsync() => await App.DisposeAsync();

    public void Dispose()
    {
        Desktop.Dispose();
        GC.SuppressFinalize(this);
    }

    protected async Task StartPortalAsync() => _portal = await Desktop.StartServiceAsync(Portal.BusName, "/usr/libexec/xdg-desktop-portal");

    protected Task KillPortalAsync() => Desktop.KillAsync(_portal, Portal.BusName);

    protected Task<string> ReadOpenedAsync() => _portal.ReadUntilAsync("opened ");
}
