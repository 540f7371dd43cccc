using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Tray;

/// <summary>What a test can do with the fake.</summary>
public sealed class FakeTrayHostTests : IAsyncLifetime
{
    private readonly List<string> _events = [];
    private readonly TrayIcon _icon = new("tests");
    private FakeTrayHost _host = null!;
    private DBusConnection _app = null!;
    private ShownTrayIcon _shown = null!;
    private FakeTrayIcon _inTray = null!;

    private InMemoryBus Bus { get; } = new();

    public async Task InitializeAsync()
    {
        _host = await FakeTrayHost.StartAsync(Bus.Address);
        _app = await Bus.ConnectAsync();
        _shown = await _icon.ShowAsync(_app);
        _inTray = await _host.NextAsync().Guarded();
    }

    public async Task DisposeAsync()
    {
        await _shown.DisposeAsync();
        await _host.DisposeAsync();
        await Bus.DisposeAsync();
    }

    [Fact]
    public async Task TheStateIsAsTheProgramHasJustSetIt()
    {
        _icon.Title = "Tests";
        _icon.IconName = "mail";
        _icon.Images = [new RgbaImage(1, 1, [1, 2, 3, 4])];
        _icon.ToolTip = "Tip";
        _icon.ToolTipDetails = "a <b> & c";
        _icon.Status = TrayStatus.NeedsAttention;
        _icon.Menu.Add(new("Quit") { IconName = "exit" });

        FakeTrayIconState state = await _inTray.GetStateAsync();

        Assert.Equal(
            ["tests", "Tests", "mail", "Tip", "a <b> & c"],
            [state.Id, state.Title, state.IconName, state.ToolTip, state.ToolTipDetails]
        );
        Assert.Equal(TrayStatus.NeedsAttention, state.Status);
        Assert.Equal(("Quit", "exit"), ($"{Assert.Single(state.Menu)}", state.Menu[0].IconName));

        // An image does not give its pixels, so they are compared as they travel.
        _icon.Images = state.Images;
        var question = DBusMessage.CreateCall(
            _app.UniqueName,
            "/StatusNotifierItem",
            "org.freedesktop.DBus.Properties",
            "GetAll",
            "org.kde.StatusNotifierItem"
        );
        Options properties = (await _app.CallAsync(question)).ReadBody()[0].Get<Options>();
        Assert.Equal(Variant.Create(new[] { (1, 1, new byte[] { 4, 1, 2, 3 }) }), properties["IconPixmap"]);
    }

    [Fact]
    public async Task AWaitSeesALaterChange()
    {
        var titles = new Inbox<string>();
        Task<FakeTrayIconState> waiting = _inTray.WaitForStateAsync(state =>
        {
            titles.Add(state.Title);
            return state.Title == "Done";
        });
        Assert.Equal("tests", await titles.NextAsync());

        _icon.Title = "Done";

        Assert.Equal("Done", (await waiting.Guarded()).Title);
    }

    [Fact]
    public async Task HandlersHaveRunWhenAClickOrScrollCompletes()
    {
        await AssertRefusedAsync(_inTray.ClickAsync(), "opens its menu");
        _icon.Clicked += () => _events.Add($"click {_icon.ActivationToken is not null}");
        _icon.MiddleClicked += () => _events.Add("middle");
        _icon.Scrolled += (horizontal, vertical) => _events.Add($"scroll {horizontal} {vertical}");

        await _inTray.ClickAsync();
        await _inTray.MiddleClickAsync();
        await _inTray.ScrollAsync(0, -120);
        await _inTray.ScrollAsync(1, 2);

        Assert.Equal(["click True", "middle", "scroll 0 -120", "scroll 1 0", "scroll 0 2"], _events);
    }

    [Fact]
    public async Task EachLevelIsOpenedBeforeItIsReadAndClosedBeforeTheClick()
    {
        _icon.Menu.Opening += () =>
        {
            var recent = new TrayMenuItem("Recent");
            recent.Items.Opening += () => recent.Items.Add(new("a_b.txt", () => _events.Add($"file {_icon.ActivationToken is not null}")));
            _icon.Menu.Clear();
            _icon.Menu.Add(recent);
        };
        Assert.Empty((await _inTray.GetStateAsync()).Menu);
        Assert.Equal("a_b.txt", Assert.Single(await _inTray.OpenMenuAsync("Recent")).Label);
        using MessageTap calls = Bus.Record(message =>
            message is { Type: DBusMessageType.MethodCall, Interface: "com.canonical.dbusmenu" }
        );

        await _inTray.ClickMenuAsync("Recent", "a_b.txt");

        Assert.Equal(["file True"], _events);
        Assert.Equal(
            "AboutToShow opened GetLayout AboutToShow opened GetLayout closed closed clicked",
            string.Join(' ', calls.Messages.Select(call => call.Member == "Event" ? call.ReadBody()[1].GetString() : call.Member))
        );
    }

    [Fact]
    public async Task WhatNoUserCouldClickIsRefusedWithTheCause()
    {
        _icon.Menu.Add(new("Off") { IsEnabled = false });
        _icon.Menu.Add(new("Hidden") { IsVisible = false });
        _icon.Menu.Add(TrayMenuItem.Separator());
        _icon.Menu.Add(new("Plain"));
        _icon.Menu.Add(new("More") { Items = { new("Twin"), new("Twin") } });

        await AssertRefusedAsync(_inTray.ClickMenuAsync("Off"), "'Off' is disabled");
        await AssertRefusedAsync(_inTray.ClickMenuAsync("Hidden"), "no item 'Hidden'. Its items are: 'Off', 'Plain', 'More'.");
        await AssertRefusedAsync(_inTray.ClickMenuAsync("More"), "opens a submenu");
        await AssertRefusedAsync(_inTray.ClickMenuAsync("More", "Twin"), "several items 'Twin'");
        await AssertRefusedAsync(_inTray.OpenMenuAsync("Plain"), "has no submenu");
        await Assert.ThrowsAsync<ArgumentException>(() => _inTray.ClickMenuAsync());
    }

    [Fact]
    public async Task AHandlerThatThrowsFailsTheClick()
    {
        _app.UnhandledError += (_, _) => { };
        _icon.Menu.Add(new("Broken", () => throw new InvalidOperationException()));

        await _inTray.ClickMenuAsync("Broken").FailsWithAsync(DBusErrors.Failed);
    }

    [Fact]
    public async Task AnIconWithANameIsRemovedAndOneWithoutTurnsPassive()
    {
        ShownTrayIcon shownSecond = await new TrayIcon("second") { Menu = { new("Quit") } }.ShowAsync(_app);
        FakeTrayIcon second = await _host.NextAsync().Guarded();
        Assert.Equal([_inTray, second], _host.Icons);
        Task never = _inTray.WaitForStateAsync(_ => false);

        await _shown.DisposeAsync();
        await shownSecond.DisposeAsync();

        await _inTray.Removed.Guarded();
        await AssertRefusedAsync(never, "has gone");
        await AssertRefusedAsync(_inTray.MiddleClickAsync(), "has gone");
        Assert.Equal([second], _host.Icons);
        FakeTrayIconState hidden = await second.GetStateAsync();
        Assert.Equal((TrayStatus.Passive, 0), (hidden.Status, hidden.Menu.Count));
    }

    [Fact]
    public async Task AfterARestartTheIconComesAgain()
    {
        await _host.StopAsync();
        await _inTray.Removed.Guarded();
        Assert.Empty(_host.Icons);

        await _host.RestartAsync();

        FakeTrayIcon again = await _host.NextAsync().Guarded();
        Assert.Equal("tests", (await again.GetStateAsync()).Id);
        await AssertRefusedAsync(_inTray.GetStateAsync(), "has gone");
    }

    [Fact]
    public async Task AWaitEndsWithItsTokenOrTheFake()
    {
        using var cancel = new CancellationTokenSource();
        Task[] cancelled = [_host.NextAsync(cancel.Token), _inTray.WaitForStateAsync(_ => false, cancel.Token)];
        Task next = _host.NextAsync();
        Task state = _inTray.WaitForStateAsync(_ => false);

        await cancel.CancelAsync();
        await Assert.AllAsync(cancelled, wait => Assert.ThrowsAnyAsync<OperationCanceledException>(wait.Guarded));
        await _host.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(next.Guarded);
        await AssertRefusedAsync(state, "has gone");
    }

    [Fact]
    public async Task WhatIsNeitherANameNorAPathIsRefused()
    {
        var watcher = new StatusNotifierWatcherProxy(_app, "org.kde.StatusNotifierWatcher", "/StatusNotifierWatcher");

        await watcher.RegisterStatusNotifierItemAsync("no name").FailsWithAsync(DBusErrors.InvalidArgs);
        await watcher.RegisterStatusNotifierItemAsync("/no path").FailsWithAsync(DBusErrors.InvalidArgs);

        Assert.Single(_host.Icons);
    }

    private static async Task AssertRefusedAsync(Task action, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InvalidOperationException>(action.Guarded)).Message);
}
