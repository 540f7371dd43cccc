using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Notifications;

/// <summary>The habits of Plasma, GNOME Shell and smaller servers, on the fake.</summary>
public sealed class ServerQuirkTests : ClockedTest
{
    private const string Name = "org.freedesktop.Notifications";

    private FakeNotificationServer _server = null!;
    private Notifier _notifier = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _server = await FakeNotificationServer.StartAsync(Bus.Address, new() { TimeProvider = Clock });
        _notifier = new Notifier(App, "Test");
    }

    public override async Task DisposeAsync()
    {
        await _server.DisposeAsync();
        await base.DisposeAsync();
    }

    [Theory]
    [InlineData("expires")]
    [InlineData("is clicked")]
    [InlineData("is clicked and stays")]
    public async Task OnPlasmaAReplacementShowsOnceAfterTheOutcome(string what)
    {
        _server.ActsAsPlasma = true;
        Options hints = new() { ["resident"] = what == "is clicked and stays" };
        using ShownNotification shown = await _notifier.ShowAsync(new("First") { Actions = [new("go", "Go")], Hints = hints });
        if (what == "expires")
        {
            _server.Shown[0].Expire();
        }
        else
        {
            _server.Shown[0].Click("Go");
        }

        await shown.Outcome.Guarded();

        await shown.ReplaceAsync(new("Second")).Guarded();

        Assert.Equal("Second", Assert.Single(_server.Shown).Title);
    }

    [Fact]
    public async Task OnPlasmaAProgressLoopMayRepeatItselfWithoutWaiting()
    {
        _server.ActsAsPlasma = true;
        using ShownNotification shown = await _notifier.ShowAsync(new("Copying", "0%"));

        for (int step = 0; step <= 20; step++)
        {
            await shown.ReplaceAsync(new("Copying", $"{step / 4 * 20}%")).Guarded();
        }

        Assert.Equal("100%", Assert.Single(_server.Shown).Body);
    }

    [Fact]
    public async Task OnPlasmaAnotherNotificationWithTheSameTextComesASecondLater()
    {
        _server.ActsAsPlasma = true;
        using ShownNotification first = await _notifier.ShowAsync(new("Copying A"));
        using ShownNotification second = await _notifier.ShowAsync(new("Copying B"));
        await first.ReplaceAsync(new("Done"));

        Task sending = Task.WhenAll(second.ReplaceAsync(new("Done")), _notifier.NotifyAsync(new("Done")));
        await Clock.TurnUntilAsync(sending, TimeSpan.FromSeconds(0.25));
        await sending;

        Assert.Equal(["Done", "Done", "Done"], _server.Shown.Select(notification => notification.Title));
    }

    [Theory]
    [InlineData("body-markup", "<b>See</b> this, a cat <abbr>")]
    [InlineData("body-markup body-hyperlinks", """<b>See</b> <A href="x">this</A>, a cat <abbr>""")]
    [InlineData("body-markup body-images", """<b>See</b> this, <img src="c" alt='a cat'/> <abbr><img src="d">""")]
    public async Task TagsThatTheServerWouldPrintAreLeftOut(string capabilities, string sent)
    {
        _server.Capabilities = capabilities.Split(' ');
        const string Body = """<b>See</b> <A href="x">this</A>, <img src="c" alt='a cat'/> <abbr><img src="d">""";

        await _notifier.NotifyAsync(new("Title", Body) { BodyIsMarkup = true });

        Assert.Equal(sent, Assert.Single(_server.Shown).Content.Body);
    }

    [Theory]
    [InlineData("gnome-shell", "48.7", true)]
    [InlineData("gnome-shell", "43.9", false)]
    [InlineData("dunst", "100", false)]
    public async Task OnlyARecentGnomeShellIsCalledPastItsRelay(string program, string version, bool isDirect)
    {
        await using FakeNotificationServer shell = await FakeNotificationServer.StartGnomeShellAsync(Bus.Address);
        _server.Program = (program, version);

        await _notifier.NotifyAsync(new("Forgotten"));
        using ShownNotification shown = await _notifier.ShowAsync(new("Followed"));

        FakeNotificationServer used = isDirect ? shell : _server;
        Assert.Equal(["Forgotten", "Followed"], used.Shown.Select(notification => notification.Title));
        used.Shown[1].Dismiss();
        Assert.Equal(NotificationEnd.Dismissed, (await shown.Outcome.Guarded()).End);

        await _notifier.NotifyAsync(new("With actions") { Actions = [new("open", "Open")] });
        Assert.Equal("With actions", _server.Shown[^1].Title);
    }

    [Fact]
    public async Task AServerWithNoGetCapabilitiesStillShowsIt()
    {
        _server.LacksGetCapabilities = true;
        _server.Capabilities = [];

        await _notifier.NotifyAsync(new("Title", "a < b"));

        Assert.Equal("a < b", Assert.Single(_server.Shown).Body);
    }

    [Theory]
    [InlineData(2, NotificationEnd.Dismissed)]
    [InlineData(-1, NotificationEnd.Unknown)]
    public async Task AClosingWithASignedReasonEndsTheOutcome(int reason, NotificationEnd end)
    {
        using ShownNotification shown = await _notifier.ShowAsync(new("Title"));

        _server.Connection!.Send(DBusMessage.CreateSignal("/org/freedesktop/Notifications", Name, "NotificationClosed", shown.Id, reason));

        Assert.Equal(end, (await shown.Outcome.Guarded()).End);
    }
}
