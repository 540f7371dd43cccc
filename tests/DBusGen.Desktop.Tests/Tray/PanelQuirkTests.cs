using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Tray;

/// <summary>What Plasma and GNOME Shell need of an icon, and handlers that await.</summary>
public sealed class PanelQuirkTests : ClockedTest
{
    private readonly TrayIcon _icon = new("test") { IconName = "mail-read" };
    private FakeTrayHost _host = null!;
    private ShownTrayIcon _shown = null!;
    private FakeTrayIcon _panel = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _host = await FakeTrayHost.StartAsync(Bus.Address);
        _shown = await _icon.ShowAsync(App);
        _panel = await _host.NextAsync().Guarded();
    }

    public override async Task DisposeAsync()
    {
        await _shown.DisposeAsync();
        await _host.DisposeAsync();
        await base.DisposeAsync();
    }

    [Theory]
    [InlineData("Tom & Ann")]
    [InlineData("<b>bold</b>\nsecond line")]
    [InlineData("plain\nsecond line")]
    public async Task ATooltipIsShownAsItWasWritten(string details)
    {
        _icon.ToolTipDetails = details;

        Assert.Equal(details, (await _panel.GetStateAsync()).ToolTipDetails);
    }

    [Fact]
    public async Task TheUsualIconStandsInForAMissingAttentionIcon()
    {
        _icon.Status = TrayStatus.NeedsAttention;
        Assert.Equal("mail-read", (await _panel.GetStateAsync()).AttentionIconName);

        _icon.AttentionIconName = "mail-unread";
        _icon.OverlayIconName = "emblem-important";
        FakeTrayIconState state = await _panel.GetStateAsync();
        Assert.Equal(("mail-unread", "emblem-important"), (state.AttentionIconName, state.OverlayIconName));
    }

    [Fact]
    public async Task ASubmenuThatFillsItselfHasAChildForGnomeButNoneForTheUser()
    {
        var recent = new TrayMenuItem("Recent");
        recent.Items.OnOpeningAsync = async () =>
        {
            await Task.Yield();
            recent.Items.Add(new TrayMenuItem("First"));
        };
        _icon.Menu.Add(recent);
        using MessageTap layouts = Bus.Record(message => message.Signature.Value == "u(ia{sv}av)");

        FakeTrayIconState state = await _panel.WaitForStateAsync(seen => seen.Menu.Count == 1).Guarded();

        Assert.Empty(state.Menu[0].Items);
        Assert.Single(ChildrenOf(ChildrenOf(layouts.Messages[^1].ReadBody()[1])[0]));
        Assert.Equal("First", Assert.Single(await _panel.OpenMenuAsync("Recent").Guarded()).Label);
    }

    [Fact]
    public async Task AMenuThatFillsItselfHasAChildForGnomeButNoneForTheUser()
    {
        _icon.Menu.Opening += () => _icon.Menu.Add(new TrayMenuItem("First"));
        using MessageTap layouts = Bus.Record(message => message.Signature.Value == "u(ia{sv}av)");

        Assert.Empty((await _panel.GetStateAsync()).Menu);
        Assert.Single(ChildrenOf(layouts.Messages[^1].ReadBody()[1]));

        Assert.Equal("First", Assert.Single(await _panel.OpenMenuAsync().Guarded()).Label);
        Assert.Single(ChildrenOf(layouts.Messages[^1].ReadBody()[1]));
    }

    // Plasma ignores the first signal about a menu that it has loaded on opening.
    [Fact]
    public async Task ASubmenuThatFillsAfterThePanelWasAnsweredIsAnnouncedTwice()
    {
        TaskCompletionSource work = new();
        var recent = new TrayMenuItem("Recent");
        recent.Items.OnOpeningAsync = async () =>
        {
            await work.Task;
            recent.Items.Add(new TrayMenuItem("Late"));
        };
        _icon.Menu.Add(recent);
        using MessageTap asked = Bus.Record(message => message.Member == "AboutToShow");

        Task<IReadOnlyList<FakeTrayMenuItem>> opening = _panel.OpenMenuAsync("Recent");
        await Clock.TurnUntilAsync(opening, TimeSpan.FromSeconds(0.25));
        Assert.Empty(await opening);

        Variant submenu = asked.Messages[^1].ReadBody()[0];
        using MessageTap announced = Bus.Record(message => message.Member == "LayoutUpdated" && message.ReadBody()[1] == submenu);
        work.SetResult();
        FakeTrayIconState state = await _panel.WaitForStateAsync(seen => seen.Menu[0].Items.Count > 0).Guarded();

        Assert.Equal("Late", Assert.Single(state.Menu[0].Items).Label);
        Assert.Equal(2, announced.Messages.Count);
    }

    [Fact]
    public async Task EachAsyncHandlersFailureIsReported()
    {
        _icon.OnClickAsync = () => FailAsync("click");
        _icon.OnMiddleClickAsync = () => FailAsync("middle");
        _icon.OnScrollAsync = (_, vertical) => FailAsync($"scroll {vertical}");
        _icon.Menu.Add(new TrayMenuItem("Sync") { OnClickAsync = () => FailAsync("item") });

        await _panel.ClickAsync();
        await _panel.MiddleClickAsync();
        await _panel.ScrollAsync(0, 2);
        await _panel.ClickMenuAsync("Sync");

        Assert.Equal(["click", "middle", "scroll 2", "item"], (await Reports.TakeAsync(4)).Select(error => error.Message));

        static async Task FailAsync(string what)
        {
            await Task.Yield();
            throw new InvalidOperationException(what);
        }
    }

    [Fact]
    public async Task ASlowHandlerKeepsThePanelWaitingOnlyBrieflyAndMayStillFail()
    {
        TaskCompletionSource work = new();
        _icon.OnClickAsync = () => work.Task;

        Task clicking = _panel.ClickAsync();
        await Clock.TurnUntilAsync(clicking, TimeSpan.FromSeconds(0.25));
        await clicking;
        work.SetException(new IOException("Too late."));

        Assert.Equal("Too late.", (await Reports.NextAsync()).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task EveryExceptionOfAnAsyncHandlerIsReported(bool isCancellation)
    {
        Exception thrown = isCancellation ? new TaskCanceledException() : new DBusException(DBusErrors.Failed, "No.");
        Inbox<Exception> reports = new();
        App.UnhandledError += (_, report) => reports.Add(report.Exception);
        _icon.OnClickAsync = () => throw thrown;

        await _panel.ClickAsync();

        Assert.Same(thrown, await reports.NextAsync());
    }

    private static Variant[] ChildrenOf(Variant node) => node.Get<(int, Options, Variant[] Children)>().Children;
}
