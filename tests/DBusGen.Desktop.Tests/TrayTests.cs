namespace DBusGen.Desktop.Tests;

/// <summary>Against a real watcher, with libdbusmenu as the panel.</summary>
public sealed class TrayTests : IAsyncLifetime, IDisposable
{
    private const string Watcher = "org.kde.StatusNotifierWatcher";
    private const string Item = "org.kde.StatusNotifierItem";

    // It prints the menu whenever that changes, and reads "click LABEL" and "open LABEL".
    private const string Panel = """
        import sys, gi
        gi.require_version("Dbusmenu", "0.4")
        from gi.repository import Dbusmenu, GLib

        client, last = Dbusmenu.Client.new(sys.argv[1], sys.argv[2]), None

        def describe(item):
            if item.property_get("type") == "separator":
                return "-"
            text = item.property_get("label") or "?"
            if item.property_get("toggle-type"):
                text += {"checkmark": "[%s]", "radio": "(%s)"}[item.property_get("toggle-type")] % item.property_get_int("toggle-state")
            text += "" if item.property_get_bool("enabled") else " off"
            text += "" if item.property_get_bool("visible") else " hidden"
            return text + (" {%s}" % ", ".join(map(describe, item.get_children())) if item.get_children() else "")

        def show():
            global last
            text = ", ".join(map(describe, client.get_root().get_children())) if client.get_root() else ""
            if text != last:
                last = text
                print(text, flush=True)
            return True

        def walk(item):
            return [item] + [found for child in item.get_children() for found in walk(child)]

        def obey(channel, condition):
            verb, label = channel.readline().rstrip("\n").split(" ", 1)
            item = next(item for item in walk(client.get_root()) if item.property_get("label") == label)
            if verb == "click":
                item.handle_event("clicked", GLib.Variant("i", 0), 0)
            else:
                item.send_about_to_show(None, None)
            return True

        GLib.timeout_add(10, show)
        GLib.io_add_watch(GLib.IOChannel.unix_new(0), GLib.PRIORITY_DEFAULT, GLib.IOCondition.IN, obey)
        GLib.MainLoop().run()
        """;

    private readonly DesktopSession _desktop = new();
    private readonly Inbox<string> _events = new();
    private ChildProgram _watcher = null!;
    private DBusConnection _app = null!;
    private DBusConnection _panel = null!;

    private StatusNotifierWatcherProxy WatcherProxy => new(_panel, Watcher, "/StatusNotifierWatcher");

    public async Task InitializeAsync()
    {
        _app = await _desktop.Bus.ConnectAsync();
        _panel = await _desktop.Bus.ConnectAsync();
        await StartWatcherAsync();
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task APanelReadsClicksAndFollowsANestedMenu()
    {
        var open = new TrayMenuItem("Open my_file", () => _events.Add("open"));
        var speed = new TrayMenuItem("Speed")
        {
            Items =
            {
                TrayMenuItem.Radio("Slow", true),
                TrayMenuItem.Radio("Fast", false, () => _events.Add("fast")),
                TrayMenuItem.Separator(),
                TrayMenuItem.Radio("Other", true),
            },
        };
        var icon = new TrayIcon("tests") { Menu = { open, TrayMenuItem.Check("Sync", false, isOn => _events.Add($"sync {isOn}")), speed } };
        await using ShownTrayIcon shown = await icon.ShowAsync(_app);
        ChildProgram panel = await StartPanelAsync();
        await ExpectAsync(panel, "Open my__file, Sync[0], Speed {Slow(1), Fast(0), -, Other(1)}");

        await panel.Input.WriteAsync("click Sync\nclick Fast\nclick Open my__file\n");
        Assert.Equal(["sync True", "fast", "open"], await _events.TakeAsync(3));
        await ExpectAsync(panel, "Open my__file, Sync[1], Speed {Slow(0), Fast(1), -, Other(1)}");

        open.Label = "Open";
        open.IsEnabled = false;
        speed.Items.Clear();
        icon.Menu.Insert(0, new("First") { IsVisible = false });
        await ExpectAsync(panel, "First hidden, Open off, Sync[1], Speed");

        open.IsEnabled = true;
        icon.Menu.Remove(open);
        speed.Items.Add(open);
        await ExpectAsync(panel, "First hidden, Sync[1], Speed {Open}");
    }

    [Fact]
    public async Task ASubmenuCanBeFilledWhenItOpens()
    {
        var recent = new TrayMenuItem("Recent");
        recent.Items.Opening += () =>
        {
            recent.Items.Clear();
            recent.Items.Add(new("a.txt"));
        };
        await using ShownTrayIcon shown = await new TrayIcon("tests") { Menu = { recent } }.ShowAsync(_app);
        ChildProgram panel = await StartPanelAsync();
        await ExpectAsync(panel, "Recent");

        await panel.Input.WriteLineAsync("open Recent");

        await ExpectAsync(panel, "Recent {a.txt}");
    }

    [Fact]
    public async Task ChangesFromManyThreadsEndInTheRightMenu()
    {
        var icon = new TrayIcon("tests");
        await using ShownTrayIcon shown = await icon.ShowAsync(_app);
        ChildProgram panel = await StartPanelAsync();

        Parallel.For(0, 400, number =>
        {
            var item = new TrayMenuItem("new");
            icon.Menu.Add(item);
            item.Label = $"item {number}";
            if (number % 40 != 0)
            {
                icon.Menu.Remove(item);
            }
        });

        await ExpectAsync(panel, string.Join(", ", icon.Menu));
    }

    [Fact]
    public async Task TheIconAndTooltipAreServedAndTheirChangesAnnounced()
    {
        var icon = new TrayIcon("tests")
        {
            ToolTip = "Tip",
            ToolTipDetails = "a < b",
            Images = [new RgbaImage(1, 1, [1, 2, 3, 4])],
        };
        await using ShownTrayIcon shown = await icon.ShowAsync(_app);
        await using var signals = await _panel.SubscribeAsync(new DBusMatchRule { Interface = Item });

        Options properties = await ReadItemAsync();
        Assert.Equal(Variant.Create(new[] { (1, 1, new byte[] { 4, 1, 2, 3 }) }), properties["IconPixmap"]);
        Assert.Equal<Variant>(
            ["tests", "Active", "Tip", "a &lt; b"],
            [properties["Id"], properties["Status"], properties["ToolTip"][2], properties["ToolTip"][3]]
        );

        (Action Change, string Signal)[] changes =
        [
            (() => icon.IconName = "mail-unread", "NewIcon"),
            (() => icon.ToolTip = "Mail", "NewToolTip"),
            (() => icon.Title = "Tests", "NewTitle"),
            (() => icon.Status = TrayStatus.NeedsAttention, "NewStatus"),
        ];
        foreach ((Action change, string signal) in changes)
        {
            change();
            Assert.Equal(signal, (await signals.ReadAsync().Guarded()).Member);
        }
    }

    [Fact]
    public async Task ClicksAndScrollingRaiseEventsAndAnUnhandledClickAsksForTheMenu()
    {
        var icon = new TrayIcon("tests");
        await using ShownTrayIcon shown = await icon.ShowAsync(_app);
        Assert.True((await ReadItemAsync())["ItemIsMenu"].GetBoolean());
        await CallItemAsync("Activate", 0, 0).FailsWithAsync(DBusErrors.UnknownMethod);

        icon.Clicked += () => _events.Add($"click {icon.ActivationToken}");
        icon.MiddleClicked += () => _events.Add("middle");
        icon.Scrolled += (horizontal, vertical) => _events.Add($"scroll {horizontal} {vertical}");
        await CallItemAsync("ProvideXdgActivationToken", "token");
        await CallItemAsync("Activate", 0, 0);
        await CallItemAsync("SecondaryActivate", 0, 0);
        await CallItemAsync("Scroll", -120, "Vertical");

        Assert.Equal(["click token", "middle", "scroll 0 -120"], await _events.TakeAsync(3));
    }

    [Fact]
    public async Task AnIconWaitsForATrayAndRegistersAgainAfterEachRestart()
    {
        await _desktop.KillAsync(_watcher, Watcher);
        await using ShownTrayIcon shown = await new TrayIcon("tests").ShowAsync(_app);
        shown.RegistrationChanged += () => _events.Add($"{shown.IsRegistered}");
        Assert.False(shown.IsRegistered);

        for (int round = 0; round < 2; round++)
        {
            await StartWatcherAsync();
            Assert.Equal("True", await _events.NextAsync());
            Assert.Single(await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync());

            await _desktop.KillAsync(_watcher, Watcher);
            Assert.Equal("False", await _events.NextAsync());
        }
    }

    [Fact]
    public async Task DisposalRemovesTheIconAndItCanBeShownAgain()
    {
        var icon = new TrayIcon("tests");
        await using var removals = await WatcherProxy.Signals.StatusNotifierItemUnregistered.SubscribeAsync();

        await (await icon.ShowAsync(_app)).DisposeAsync();

        Assert.StartsWith(Item, await removals.ReadAsync().Guarded());
        await using ShownTrayIcon again = await icon.ShowAsync(_app);
        Assert.Single(await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync());
    }

    [Fact]
    public async Task ASecondIconOfAConnectionHasItsOwnPathAndHidesWhenDisposed()
    {
        await using ShownTrayIcon first = await new TrayIcon("first").ShowAsync(_app);
        ShownTrayIcon second = await new TrayIcon("second").ShowAsync(_app);
        Assert.Equal(2, (await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync()).Length);
        await using var statuses = await _panel.SubscribeAsync(new DBusMatchRule { Member = "NewStatus" });

        await second.DisposeAsync();

        DBusMessage status = await statuses.ReadAsync().Guarded();
        Assert.Equal("Passive", status.ReadBody()[0]);
        Assert.NotEqual("/StatusNotifierItem", status.Path?.Value);
    }

    [Fact]
    public async Task ASandboxedIconRegistersWithoutAName()
    {
        await using DBusConnection sandboxed = await _desktop.ConnectSandboxedAsync($"--talk={Watcher}");

        await using ShownTrayIcon shown = await new TrayIcon("tests") { Menu = { new("Quit") } }.ShowAsync(sandboxed);

        Assert.StartsWith(sandboxed.UniqueName!, Assert.Single(await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync()));
        await ExpectAsync(await StartPanelAsync(), "Quit");
    }

    [Fact]
    public void TheModelRefusesWhatCouldNotBeServed()
    {
        var inner = new TrayMenuItem("Inner");
        var outer = new TrayMenuItem("Outer") { Items = { inner } };

        Assert.Throws<ArgumentException>(() => inner.Items.Add(outer));
        Assert.Throws<ArgumentException>(() => outer.Items.Add(inner));
        Assert.Throws<ArgumentException>(() => inner.Label = "a\0b");
        Assert.Throws<ArgumentException>(() => inner.Label = "a\ud800");
    }

    [Fact]
    public async Task ASandboxedIconHidesAndComesBackAtThePathsThatThePanelKnows()
    {
        await using DBusConnection sandboxed = await _desktop.ConnectSandboxedAsync($"--talk={Watcher}");
        ShownTrayIcon first = await new TrayIcon("tests") { Menu = { new("Old") } }.ShowAsync(sandboxed);
        ChildProgram panel = await StartPanelAsync();
        await ExpectAsync(panel, "Old");
        await using var statuses = await _panel.SubscribeAsync(new DBusMatchRule { Member = "NewStatus" });

        await first.DisposeAsync();
        Assert.Equal("Passive", (await statuses.ReadAsync().Guarded()).ReadBody()[0]);
        Assert.Equal("Passive", (await ReadItemAsync())["Status"]);

        await using ShownTrayIcon second = await new TrayIcon("tests") { Menu = { new("New") } }.ShowAsync(sandboxed);
        Assert.Equal("Active", (await statuses.ReadAsync().Guarded()).ReadBody()[0]);
        await ExpectAsync(panel, "New");
    }

    [Fact]
    public async Task AnIconOutlastsAWatcherThatRefusesItButNotItsConnection()
    {
        await _desktop.KillAsync(_watcher, Watcher);
        _panel.ExportHandler("/StatusNotifierWatcher", (_, _) => throw new DBusException(DBusErrors.Failed, "Not now."));
        await _panel.RequestNameAsync(Watcher);
        _app.UnhandledError += (_, report) => _events.Add(report.Exception.Message);
        await using ShownTrayIcon shown = await new TrayIcon("tests").ShowAsync(_app);
        shown.RegistrationChanged += () => _events.Add($"{shown.IsRegistered}");
        Assert.Equal("Not now.", await _events.NextAsync());

        await _panel.ReleaseNameAsync(Watcher);
        await StartWatcherAsync();
        Assert.Equal("True", await _events.NextAsync());

        await _app.DisposeAsync();
        await Eventually.HoldsAsync(() => Task.FromResult(shown.IsRegistered ? "It is still registered." : null));
    }

    [Fact]
    public async Task TheDeepestMenuThatIsAllowedCanBeRead()
    {
        var icon = new TrayIcon("tests");
        TrayMenu deepest = icon.Menu;
        for (int level = 1; level <= 16; level++)
        {
            deepest.Add(new($"{level}"));
            deepest = deepest[0].Items;
        }

        Assert.Throws<ArgumentException>(() => deepest.Add(new("17")));
        Assert.Throws<ArgumentException>(() => icon.Images = [null!]);
        await using ShownTrayIcon shown = await icon.ShowAsync(_app);
        await ExpectAsync(await StartPanelAsync(), string.Join(" {", Enumerable.Range(1, 16)) + new string('}', 15));
    }

    private static async Task ExpectAsync(ChildProgram panel, string menu)
    {
        List<string> seen = [];
        try
        {
            while (seen.LastOrDefault() != menu)
            {
                seen.Add(await panel.ReadLineAsync());
            }
        }
        catch (TimeoutException)
        {
            Assert.Fail($"Expected {menu}, but saw:\n{string.Join('\n', seen.TakeLast(5))}\n{panel.Errors}");
        }
    }

    private async Task StartWatcherAsync() => _watcher = await _desktop.StartServiceAsync(Watcher, "status-notifier-watcher");

    private async Task<string> FindItemAsync() =>
        (await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync()).Single().Split('/')[0];

    private async Task CallItemAsync(string member, params Variant[] arguments) =>
        await _panel.CallAsync(DBusMessage.CreateCall(await FindItemAsync(), "/StatusNotifierItem", Item, member, arguments));

    private async Task<Options> ReadItemAsync()
    {
        var question = DBusMessage.CreateCall(
            await FindItemAsync(),
            "/StatusNotifierItem",
            "org.freedesktop.DBus.Properties",
            "GetAll",
            Item
        );
        return (await _panel.CallAsync(question)).ReadBody()[0].Get<Options>();
    }

    private async Task<ChildProgram> StartPanelAsync() =>
        _desktop.Start("/usr/bin/python3", "-c", Panel, await FindItemAsync(), (await ReadItemAsync())["Menu"].GetObjectPath().Value);
}
