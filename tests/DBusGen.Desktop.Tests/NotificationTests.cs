namespace DBusGen.Desktop.Tests;

/// <summary>Against dunst.</summary>
public sealed class NotificationTests : IAsyncLifetime, IDisposable
{
    private const string Name = "org.freedesktop.Notifications";

    private readonly DesktopSession _desktop = new();
    private ChildProgram _dunst = null!;
    private DBusConnection _app = null!;
    private Notifier _notifier = null!;

    public async Task InitializeAsync()
    {
        await _desktop.StartDisplayAsync();
        await StartDunstAsync("full");
        _app = await _desktop.Bus.ConnectAsync();
        _notifier = new Notifier(_app, "Tests") { AppId = "org.example.Tests" };
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task TheOutcomeIsTheActionOrTheReasonForClosing()
    {
        Notification lasting = new("Stays") { Timeout = Timeout.InfiniteTimeSpan, Actions = [new(NotificationAction.DefaultId, "Open")] };

        ShownNotification clicked = await ShowAndWaitAsync(lasting);
        await _desktop.RunAsync("dunstctl", "action");
        Assert.Equal(new NotificationOutcome(NotificationEnd.ActionPicked, "default"), await clicked.Outcome.Guarded());
        await clicked.CloseAsync();

        ShownNotification dismissed = await ShowAndWaitAsync(lasting);
        await _desktop.RunAsync("dunstctl", "close");
        Assert.Equal(NotificationEnd.Dismissed, (await dismissed.Outcome.Guarded()).End);

        ShownNotification closed = await ShowAndWaitAsync(lasting);
        ShownNotification expired = await _notifier.ShowAsync(new("Goes") { Timeout = TimeSpan.Zero });
        Assert.Equal(NotificationEnd.Expired, (await expired.Outcome.Guarded()).End);
        Assert.False(closed.Outcome.IsCompleted);
        await closed.CloseAsync();
        Assert.Equal(NotificationEnd.Closed, (await closed.Outcome.Guarded()).End);
        await closed.CloseAsync();
    }

    [Fact]
    public async Task ReplacementsKeepTheirOrderAndOneNotification()
    {
        ShownNotification shown = await ShowAndWaitAsync(new("0%") { Timeout = Timeout.InfiniteTimeSpan });
        uint id = shown.Id;

        await Task.WhenAll(
            Enumerable.Range(1, 20).Select(step => shown.ReplaceAsync(new($"{step * 5}%") { Timeout = Timeout.InfiniteTimeSpan }))
        );

        Assert.Equal((id, "1"), (shown.Id, await _desktop.RunAsync("dunstctl", "count", "displayed")));
        Assert.False(shown.Outcome.IsCompleted);
        Assert.Equal("100%", (await CloseAndRecallAsync(shown))["summary"]);

        ShownNotification first = await _notifier.ShowAsync(new("From one run"));
        Assert.Equal(first.Id, (await _notifier.ShowAsync(new("From the next") { ReplacesId = first.Id })).Id);
    }

    [Theory]
    [InlineData("full", false, "<b>Tom</b> & Ann &amp;", "&lt;b&gt;Tom&lt;/b&gt; &amp; Ann &amp;amp;")]
    [InlineData("full", true, "<b>Tom</b> &amp; Ann", "<b>Tom</b> &amp; Ann")]
    [InlineData("no", false, "<b>Tom</b> & Ann", "<b>Tom</b> & Ann")]
    [InlineData("no", true, "<b>Tom</b> &amp; Ann", "Tom & Ann")]
    public async Task TheBodyFitsWhatTheServerReads(string markup, bool isMarkup, string body, string expected)
    {
        await _desktop.KillAsync(_dunst, Name);
        await StartDunstAsync(markup);

        ShownNotification shown = await ShowAndWaitAsync(new("a < b", body) { BodyIsMarkup = isMarkup });

        Options received = await CloseAndRecallAsync(shown);
        Assert.Equal(markup == "full", (await _notifier.GetCapabilitiesAsync()).Markup);
        Assert.Equal<Variant>(["Tests", "a < b", expected], [received["appname"], received["summary"], received["body"]]);
    }

    [Fact]
    public async Task DunstTakesTheUrgencyImageAndHints()
    {
        var image = new RgbaImage(3, 2, new byte[24]);

        await _notifier.ShowAsync(
            new("Look")
            {
                Urgency = NotificationUrgency.Critical,
                Image = image,
                Hints = new Options { ["category"] = "im" },
            }
        );

        await _dunst.ReadUntilAsync("raw_icon set: true");
        await _dunst.ReadUntilAsync("desktop_entry: 'org.example.Tests'");
        await _dunst.ReadUntilAsync("category: im");
        Assert.EndsWith("CRITICAL", await _dunst.ReadUntilAsync("urgency:"));
    }

    [Fact]
    public async Task AServerThatDiesIsAnErrorAndItsSuccessorsNotificationsAreLeftAlone()
    {
        Notification lasting = new("Stays") { Timeout = Timeout.InfiniteTimeSpan };
        ShownNotification old = await ShowAndWaitAsync(lasting);
        await _desktop.KillAsync(_dunst, Name);
        await old.Outcome.FailsWithAsync(DBusErrors.NameHasNoOwner);
        await StartDunstAsync("full");
        ShownNotification other = await ShowAndWaitAsync(lasting);
        Assert.Equal(old.Id, other.Id);

        await old.CloseAsync();
        await old.ReplaceAsync(lasting with { Title = "Back" });

        Assert.NotEqual(old.Id, other.Id);
        Assert.Equal("Stays", (await CloseAndRecallAsync(other))["summary"]);
    }

    [Fact]
    public async Task NothingIsLeftSubscribedAfterAnOutcomeOrDisposal()
    {
        int before = await BusStatistics.CountMatchRulesAsync(_app);
        ShownNotification ended = await _notifier.ShowAsync(new("Goes") { Timeout = TimeSpan.Zero });
        ShownNotification disposed = await _notifier.ShowAsync(new("Stays"));

        await ended.Outcome.Guarded();
        disposed.Dispose();

        Assert.True(disposed.Outcome.IsCanceled);
        await Eventually.HoldsAsync(async () => await BusStatistics.CountMatchRulesAsync(_app) == before ? null : "Rules are left.");
    }

    [Fact]
    public async Task SignalsBeforeTheReplyAreNotMissed()
    {
        await _desktop.KillAsync(_dunst, Name);
        DBusConnection server = await _desktop.Bus.ConnectAsync();
        server.ExportHandler("/org/freedesktop/Notifications", (call, _) => new(Answer(call)));
        await server.RequestNameAsync(Name);

        ShownNotification shown = await _notifier.ShowAsync(new("Quick"));

        Assert.Equal(
            new NotificationOutcome(NotificationEnd.ActionPicked, "yes") { ActivationToken = "token" },
            await shown.Outcome.Guarded()
        );

        DBusMessage Answer(DBusMessage call)
        {
            if (call.Member == "GetCapabilities")
            {
                return call.CreateReturn(Array.Empty<string>());
            }

            server.Send(DBusMessage.CreateSignal(call.Path!.Value, Name, "NotificationClosed", 6u, 1u));
            server.Send(DBusMessage.CreateSignal(call.Path!.Value, Name, "ActivationToken", 7u, "token"));
            server.Send(DBusMessage.CreateSignal(call.Path!.Value, Name, "ActionInvoked", 7u, "yes"));
            server.Send(DBusMessage.CreateSignal(call.Path!.Value, Name, "NotificationClosed", 7u, 2u));
            return call.CreateReturn(7u);
        }
    }

    [Fact]
    public void AnImageOfTheWrongSizeIsRefused() =>
        Assert.Contains("take 24 bytes, not 18", Assert.Throws<ArgumentException>(() => new RgbaImage(3, 2, new byte[18])).Message);

    [Fact]
    public async Task AQuestionThatReplacesAnExpiredNotificationGetsItsAnswer()
    {
        using ShownNotification shown = await _notifier.ShowAsync(new("Copying") { Timeout = TimeSpan.Zero });
        Assert.Equal(NotificationEnd.Expired, (await shown.Outcome.Guarded()).End);

        await shown.ReplaceAsync(
            new("Failed") { Timeout = Timeout.InfiniteTimeSpan, Actions = [new(NotificationAction.DefaultId, "Retry")] }
        );
        await Eventually.HoldsAsync(async () =>
            await _desktop.RunAsync("dunstctl", "count", "displayed") == "1" ? null : "It is not shown."
        );
        await _desktop.RunAsync("dunstctl", "action");

        Assert.Equal(NotificationAction.DefaultId, (await shown.Outcome.Guarded()).ActionId);
    }

    [Fact]
    public async Task NotifyingSubscribesToNothing()
    {
        int before = await BusStatistics.CountMatchRulesAsync(_app);

        uint id = await _notifier.NotifyAsync(new("Stays") { Timeout = Timeout.InfiniteTimeSpan });

        Assert.Equal(id, await _notifier.NotifyAsync(new("Still") { ReplacesId = id }));
        Assert.Equal(before, await BusStatistics.CountMatchRulesAsync(_app));
        await Assert.ThrowsAsync<ArgumentNullException>(() => _notifier.NotifyAsync(new("Title", null!)));
    }

    [Fact]
    public async Task ANotificationThatIsCancelledOnItsWayIsClosedAgain()
    {
        await _desktop.KillAsync(_dunst, Name);
        DBusConnection server = await _desktop.Bus.ConnectAsync();
        var calls = new Inbox<DBusMessage>();
        server.ExportHandler("/org/freedesktop/Notifications", (call, _) =>
        {
            calls.Add(call);
            return new(call.Member == "GetCapabilities" ? call.CreateReturn(Array.Empty<string>()) : null);
        });
        await server.RequestNameAsync(Name);
        using var cancel = new CancellationTokenSource();
        Task showing = _notifier.ShowAsync(new("Late"), cancel.Token);
        DBusMessage notify = await calls.NextAsync(call => call.Member == "Notify");

        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(showing.Guarded);
        server.Send(notify.CreateReturn(7u));

        Assert.Equal(7u, (await calls.NextAsync(call => call.Member == "CloseNotification")).ReadBody()[0]);
    }

    private async Task StartDunstAsync(string markup) =>
        _dunst = await _desktop.StartServiceAsync(
            Name,
            "dunst",
            "-print",
            "-config",
            _desktop.Write("dunstrc", $"[global]\nmarkup = {markup}\n")
        );

    private async Task<ShownNotification> ShowAndWaitAsync(Notification notification)
    {
        ShownNotification shown = await _notifier.ShowAsync(notification);
        await Eventually.HoldsAsync(async () =>
            await _desktop.RunAsync("dunstctl", "count", "displayed") == "1" ? null : "It is not shown."
        );
        return shown;
    }

    private async Task<Options> CloseAndRecallAsync(ShownNotification shown)
    {
        await shown.CloseAsync();
        await shown.Outcome.Guarded();
        var question = DBusMessage.CreateCall(Name, "/org/freedesktop/Notifications", "org.dunstproject.cmd0", "NotificationListHistory");
        return (await _app.CallAsync(question)).ReadBody()[0].Get<Options[]>()[0];
    }
}
