namespace DBusGen.Desktop.Tests.Tray;

/// <summary>What holds both for a real watcher with libdbusmenu as the panel, and for the fake.</summary>
public abstract class TrayTests : IAsyncLifetime
{
    protected const string Watcher = "org.kde.StatusNotifierWatcher";

    private const string Item = "org.kde.StatusNotifierItem";

    private readonly Inbox<string> _events = new();
    private DBusConnection _app = null!;

    protected DesktopSession Desktop { get; } = new();

    protected DBusConnection Observer { get; private set; } = null!;

    private StatusNotifierWatcherProxy WatcherProxy => new(Observer, Watcher, "/StatusNotifierWatcher");

    public async Task InitializeAsync()
    {
        _app = await Desktop.Bus.ConnectAsync();
        Observer = await Desktop.Bus.ConnectAsync();
        await StartWatcherAsync();
    }

    public virtual Task DisposeAsync()
    {
        Desktop.Dispose();
        return Task.CompletedTask;
    }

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
        await StartPanelAsync();
        await ExpectMenuAsync("Open my_file, Sync[0], Speed {Slow(1), Fast(0), -, Other(1)}");

        await ClickAsync("Sync");
        await ClickAsync("Speed", "Fast");
        await ClickAsync("Open my_file");
        Assert.Equal(["sync True", "fast", "open"], await _events.TakeAsync(3));
        await ExpectMenuAsync("Open my_file, Sync[1], Speed {Slow(0), Fast(1), -, Other(1)}");

        open.Label = "Open";
        open.IsEnabled = false;
        speed.Items.Clear();
        icon.Menu.Insert(0, new("First") { IsVisible = false });
        await ExpectMenuAsync("Open off, Sync[1], Speed");

        open.IsEnabled = true;
        icon.Menu[0].IsVisible = true;
        icon.Menu.Remove(open);
        speed.Items.Add(open);
        await ExpectMenuAsync("First, Sync[1], Speed {Open}");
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
        await StartPanelAsync();
        await ExpectMenuAsync("Recent");

        await OpenAsync("Recent");

        await ExpectMenuAsync("Recent {a.txt}");
    }

    [Fact]
    public async Task ChangesFromManyThreadsEndInTheRightMenu()
    {
        var icon = new TrayIcon("tests");
        await using ShownTrayIcon shown = await icon.ShowAsync(_app);
        await StartPanelAsync();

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

        await ExpectMenuAsync(string.Join(", ", icon.Menu));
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
        await using var signals = await Observer.SubscribeAsync(new DBusMatchRule { Interface = Item });

        Options properties = await ReadItemAsync();
        Assert.Equal(Variant.Create(new[] { (1, 1, new byte[] { 4, 1, 2, 3 }) }), properties["IconPixmap"]);
        Assert.Equal<Variant>(
            ["tests", "Active", "Tip", "<b></b>a &lt; b"],
            [properties["Id"], properties["Status"], properties["ToolTip"][2], properties["ToolTip"][3]]
        );

        (Action Change, string Signal)[] changes =
        [
            (() => icon.AttentionIconName = "dialog-warning", "NewAttentionIcon"),
            (() => icon.OverlayIconName = "emblem-important", "NewOverlayIcon"),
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
        await KillWatcherAsync();
        await using ShownTrayIcon shown = await new TrayIcon("tests").ShowAsync(_app);
        shown.RegistrationChanged += () => _events.Add($"{shown.IsRegistered}");
        Assert.False(shown.IsRegistered);

        for (int round = 0; round < 2; round++)
        {
            await StartWatcherAsync();
            Assert.Equal("True", await _events.NextAsync());
            Assert.Single(await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync());

            await KillWatcherAsync();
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
        await using var statuses = await Observer.SubscribeAsync(new DBusMatchRule { Member = "NewStatus" });

        await second.DisposeAsync();

        DBusMessage status = await statuses.ReadAsync().Guarded();
        Assert.Equal("Passive", status.ReadBody()[0]);
        Assert.NotEqual("/StatusNotifierItem", status.Path?.Value);
    }

    [Fact]
    public async Task ASandboxedIconRegistersWithoutAName()
    {
        await using DBusConnection sandboxed = await Desktop.ConnectSandboxedAsync($"--talk={Watcher}");

        await using ShownTrayIcon shown = await new TrayIcon("tests") { Menu = { new("Quit") } }.ShowAsync(sandboxed);

        Assert.StartsWith(sandboxed.UniqueName!, Assert.Single(await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync()));
        await StartPanelAsync();
        await ExpectMenuAsync("Quit");
    }

    [Fact]
    public async Task ASandboxedIconHidesAndComesBackAtThePathsThatThePanelKnows()
    {
        await using DBusConnection sandboxed = await Desktop.ConnectSandboxedAsync($"--talk={Watcher}");
        ShownTrayIcon first = await new TrayIcon("tests") { Menu = { new("Old") } }.ShowAsync(sandboxed);
        await StartPanelAsync();
        await ExpectMenuAsync("Old");
        await using var statuses = await Observer.SubscribeAsync(new DBusMatchRule { Member = "NewStatus" });

        await first.DisposeAsync();
        Assert.Equal("Passive", (await statuses.ReadAsync().Guarded()).ReadBody()[0]);
        Assert.Equal("Passive", (await ReadItemAsync())["Status"]);

        await using ShownTrayIcon second = await new TrayIcon("tests") { Menu = { new("New") } }.ShowAsync(sandboxed);
        Assert.Equal("Active", (await statuses.ReadAsync().Guarded()).ReadBody()[0]);
        await ExpectMenuAsync("New");
    }

    [Fact]
    public async Task AnIconOutlastsAWatcherThatRefusesItButNotItsConnection()
    {
        await KillWatcherAsync();
        Observer.ExportHandler("/StatusNotifierWatcher", (_, _) => throw new DBusException(DBusErrors.Failed, "Not now."));
        await Observer.RequestNameAsync(Watcher);
        _app.UnhandledError += (_, report) => _events.Add(report.Exception.Message);
        await using ShownTrayIcon shown = await new TrayIcon("tests").ShowAsync(_app);
        shown.RegistrationChanged += () => _events.Add($"{shown.IsRegistered}");
        Assert.Equal("Not now.", await _events.NextAsync());

        await Observer.ReleaseNameAsync(Watcher);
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
        await StartPanelAsync();
        await ExpectMenuAsync(string.Join(" {", Enumerable.Range(1, 16)) + new string('}', 15));
    }

    [Fact]
    public async Task AnIconThatRegistersTwiceIsListedOnceAndGoesWithItsConnection()
    {
        await using var signals = await Observer.SubscribeAsync(new DBusMatchRule { Interface = Watcher });
        var watcher = new StatusNotifierWatcherProxy(_app, Watcher, "/StatusNotifierWatcher");
        string name = _app.UniqueName!;

        await watcher.RegisterStatusNotifierItemAsync("/icon");
        await watcher.RegisterStatusNotifierItemAsync("/icon");
        Assert.Equal(name, await FindItemAsync());
        await _app.DisposeAsync();

        foreach (string member in (string[])["StatusNotifierItemRegistered", "StatusNotifierItemUnregistered"])
        {
            DBusMessage signal = await signals.ReadAsync().Guarded();
            Assert.Equal((member, name), (signal.Member, signal.ReadBody()[0].GetString().Split('/')[0]));
        }
    }

    protected abstract Task StartWatcherAsync();

    protected abstract Task KillWatcherAsync();

    /// <summary>Begins to show the menu of the one icon.</summary>
    protected abstract Task StartPanelAsync();

    /// <summary>Waits until the panel shows this, with [1] for a check, (1) for a radio item, - for a line and {} for a submenu.</summary>
    protected abstract Task ExpectMenuAsync(string menu);

    protected abstract Task ClickAsync(params string[] labels);

    protected abstract Task OpenAsync(string label);

    protected async Task<string> FindItemAsync() =>
        (await WatcherProxy.Properties.RegisteredStatusNotifierItems.GetAsync()).Single().Split('/')[0];

    private async Task CallItemAsync(string member, params Variant[] arguments) =>
        await Observer.CallAsync(DBusMessage.CreateCall(await FindItemAsync(), "/StatusNotifierItem", Item, member, arguments));

    protected async Task<Options> ReadItemAsync()
    {
        var question = DBusMessage.CreateCall(
            await FindItemAsync(),
            "/StatusNotifierItem",
            "org.freedesktop.DBus.Properties",
            "GetAll",
            Item
        );
        return (await Observer.CallAsync(question)).ReadBody()[0].Get<Options>();
    }
}
