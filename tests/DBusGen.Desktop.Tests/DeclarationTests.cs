using System.Reflection;
using DBusGen;
using DBusGen.Introspection;

[assembly: DBusBindings(typeof(IPortalRequest), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IPortalSession), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IPortalRegistry), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IFileChooserPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IOpenUriPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IScreenshotPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISettingsPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IInhibitPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(INotificationPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IGlobalShortcutsPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IScreenCastPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IBackgroundPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISecretPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(INetworkMonitorPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ITrashPortal), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(INotificationServer), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISecretService), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISecretCollection), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISecretItem), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISecretSession), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(ISecretPrompt), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IStatusNotifierWatcher), Generate = DBusGenerate.Stub)]

namespace DBusGen.Desktop.Tests;

/// <summary>Compares each interface of the package with the real program's.</summary>
public sealed class DeclarationTests : IDisposable
{
    private const string Secrets = "org.freedesktop.secrets";

    // It takes values of any type, so only its names can be compared.
    private static readonly Type LoosePlayer = typeof(Portal).Assembly.GetType("DBusGen.Desktop.ILoosePlayer", throwOnError: true)!;

    private static readonly Type[] Interfaces =
    [
        .. typeof(Portal).Assembly.GetTypes().Where(type => type.IsDefined(typeof(DBusInterfaceAttribute)) && type != LoosePlayer),
    ];

    private readonly DesktopSession _desktop = new();

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task ThePortalsFitTheirInstalledXml() =>
        Assert.Empty(
            await FindMisfitsAsync("org.freedesktop.portal.", ReadFiles("/usr/share/dbus-1/interfaces", "org.freedesktop.portal.*"))
        );

    [Fact]
    public async Task NotificationsFitDunst()
    {
        const string Name = "org.freedesktop.Notifications";
        await _desktop.StartDisplayAsync();
        await _desktop.StartServiceAsync(Name, "dunst");

        var theirs = await Declarations.IntrospectAsync(await _desktop.Bus.ConnectAsync(), Name, "/org/freedesktop/Notifications");

        // Debian's dunst is older than that signal.
        Assert.Equal([$"{Name}.ActivationToken signal us"], await FindMisfitsAsync(Name, theirs));
    }

    [Fact]
    public async Task SecretsFitGnomeKeyring()
    {
        ChildProgram daemon = _desktop.Start("gnome-keyring-daemon", "--foreground", "--components=secrets");
        await _desktop.WaitForAsync(Secrets, daemon);
        DBusConnection bus = await _desktop.Bus.ConnectAsync();
        var store = new SecretStore(bus) { Collection = "session" };
        Dictionary<string, string> attributes = new() { ["a"] = "b" };
        await store.StoreAsync("Label", attributes, "secret");
        var service = new SecretServiceProxy(bus, Secrets, "/org/freedesktop/secrets");

        ObjectPath[] objects =
        [
            service.Path,
            await service.ReadAliasAsync("session"),
            (await store.SearchAsync(attributes))[0].Path,
            (await service.OpenSessionAsync("plain", "")).Session,
            (await service.CreateCollectionAsync(new Options(), "")).Prompt,
        ];
        var theirs = await Task.WhenAll(objects.Select(path => Declarations.IntrospectAsync(bus, Secrets, path)));

        Assert.Empty(await FindMisfitsAsync("org.freedesktop.Secret.", theirs.SelectMany(found => found)));
    }

    [Fact]
    public async Task MprisFitsPlayerctld()
    {
        const string Name = "org.mpris.MediaPlayer2.playerctld";
        await _desktop.StartServiceAsync(Name, "playerctld");

        var theirs = await Declarations.IntrospectAsync(await _desktop.Bus.ConnectAsync(), Name, "/org/mpris/MediaPlayer2");

        Assert.Empty(await FindMisfitsAsync("org.mpris.", theirs));

        var readable = theirs
            .Single(found => found.Name == LoosePlayer.GetCustomAttribute<DBusInterfaceAttribute>()!.Name)
            .Properties.Where(property => property.Access.HasFlag(IntrospectionAccess.Read));
        Assert.All(LoosePlayer.GetMethods(), method => Assert.Contains(readable, property => method.Name == $"get_{property.Name}"));
    }

    [Fact]
    public async Task TheTrayFitsARealWatcherAndMenu()
    {
        const string Watcher = "org.kde.StatusNotifierWatcher";
        const string Menu = """
            import gi
            gi.require_version("Dbusmenu", "0.4")
            from gi.repository import Dbusmenu, Gio, GLib
            server = Dbusmenu.Server.new("/menu")
            GLib.timeout_add(0, lambda: Gio.bus_own_name(Gio.BusType.SESSION, "org.example.Menu", 0, None, None, None) and False)
            GLib.MainLoop().run()
            """;
        await _desktop.StartTrayWatcherAsync();
        await _desktop.StartServiceAsync("org.example.Menu", "/usr/bin/python3", "-c", Menu);
        DBusConnection bus = await _desktop.Bus.ConnectAsync();

        Assert.Empty(await FindMisfitsAsync(Watcher, await Declarations.IntrospectAsync(bus, Watcher, "/StatusNotifierWatcher")));
        await Eventually.HoldsAsync(async () =>
            (await Declarations.IntrospectAsync(bus, "org.example.Menu", "/menu")).Length > 0 ? null : "No menu."
        );
        Assert.Empty(
            await FindMisfitsAsync("com.canonical.dbusmenu", await Declarations.IntrospectAsync(bus, "org.example.Menu", "/menu"))
        );
    }

    [CorpusFact]
    public async Task WhatDebiansProgramsLackFitsTheirAuthorsXml()
    {
        IntrospectionInterface[] kde = ReadFiles(Path.Join(Repository.Corpus, "xml/kde-kstatusnotifieritem"), "*");

        Assert.Empty(await FindMisfitsAsync("org.kde.StatusNotifierItem", kde));
        Assert.Empty(
            await FindMisfitsAsync("org.freedesktop.host.", ReadFiles(Path.Join(Repository.Corpus, "xml/xdg-desktop-portal"), "*.host.*"))
        );
    }

    private static IntrospectionInterface[] ReadFiles(string folder, string pattern) =>
        [.. Directory.GetFiles(folder, pattern).SelectMany(file => IntrospectionNode.Parse(File.ReadAllText(file)).Interfaces)];

    private static async Task<HashSet<string>> FindMisfitsAsync(string prefix, IEnumerable<IntrospectionInterface> theirs)
    {
        Type[] ours =
        [
            .. Interfaces.Where(type =>
                type.GetCustomAttribute<DBusInterfaceAttribute>()!.Name.StartsWith(prefix, StringComparison.Ordinal)
            ),
        ];
        Assert.NotEmpty(ours);
        HashSet<string> misfits = [];
        foreach (Type type in ours)
        {
            string stubName = $"{type.Namespace}.{type.Name[1..]}Stub";
            Type stub = type.Assembly.GetType(stubName) ?? typeof(DeclarationTests).Assembly.GetType(stubName, throwOnError: true)!;
            var described = await Declarations.DescribeAsync(
                (DBusStubBase)Activator.CreateInstance(stub, DispatchProxy.Create(type, typeof(EmptyImplementation)))!
            );
            misfits.UnionWith(Declarations.FindMisfits(described, theirs));
        }

        return misfits;
    }

    public class EmptyImplementation : DispatchProxy
    {
        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => null;
    }
}
