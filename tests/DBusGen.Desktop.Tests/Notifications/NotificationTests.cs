namespace DBusGen.Desktop.Tests.Notifications;

/// <summary>What holds both for dunst and for the fake.</summary>
public abstract class NotificationTests : IAsyncLifetime
{
    protected const string Name = "org.freedesktop.Notifications";
    protected const string ServerPath = "/org/freedesktop/Notifications";

    protected DesktopSession Desktop { get; } = new();

    protected DBusConnection App { get; private set; } = null!;

    protected Notifier Notifier { get; private set; } = null!;

    public virtual async Task InitializeAsync()
    {
        await StartServerAsync(readsMarkup: true);
        App = await Desktop.Bus.ConnectAsync();
        Notifier = new Notifier(App, "Tests") { AppId = "org.example.Tests" };
    }

    public virtual Task DisposeAsync()
    {
        Desktop.Dispose();
        return Task.CompletedTask;
    }

    [Fact]
    public async Task TheOutcomeIsTheActionOrTheReasonForClosing()
    {
        Notification lasting = new("Stays") { Timeout = Timeout.InfiniteTimeSpan, Actions = [new(NotificationAction.DefaultId, "Open")] };

        ShownNotification clicked = await ShowAndWaitAsync(lasting);
        await ClickAsync();
        NotificationOutcome picked = await clicked.Outcome.Guarded();
        Assert.Equal((NotificationEnd.ActionPicked, "default"), (picked.End, picked.ActionId));
        await clicked.CloseAsync();

        ShownNotification dismissed = await ShowAndWaitAsync(lasting);
        await DismissAsync();
        Assert.Equal(NotificationEnd.Dismissed, (await dismissed.Outcome.Guarded()).End);

        ShownNotification closed = await ShowAndWaitAsync(lasting);
        ShownNotification expired = await Notifier.ShowAsync(new("Goes") { Timeout = TimeSpan.Zero });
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

        Assert.Equal((id, 1), (shown.Id, await CountShownAsync()));
        Assert.False(shown.Outcome.IsCompleted);
        Assert.Equal("100%", (await CloseAndRecallAsync(shown)).Title);

        ShownNotification first = await Notifier.ShowAsync(new("From one run"));
        Assert.Equal(first.Id, (await Notifier.ShowAsync(new("From the next") { ReplacesId = first.Id })).Id);
    }

    [Theory]
    [InlineData(true, false, "<b>Tom</b> & Ann &amp;", "&lt;b&gt;Tom&lt;/b&gt; &amp; Ann &amp;amp;")]
    [InlineData(true, true, "<b>Tom</b> &amp; Ann", "<b>Tom</b> &amp; Ann")]
    [InlineData(false, false, "<b>Tom</b> & Ann", "<b>Tom</b> & Ann")]
    [InlineData(false, true, "<b>Tom</b> &amp; Ann", "Tom & Ann")]
    public async Task TheBodyFitsWhatTheServerReads(bool readsMarkup, bool isMarkup, string body, string expected)
    {
        await KillServerAsync();
        await StartServerAsync(readsMarkup);

        ShownNotification shown = await ShowAndWaitAsync(new("a < b", body) { BodyIsMarkup = isMarkup });

        Assert.Equal(readsMarkup, (await Notifier.GetCapabilitiesAsync()).Markup);
        Assert.Equal(("Tests", "a < b", expected), await CloseAndRecallAsync(shown));
    }

    [Fact]
    public async Task AServerThatDiesIsAnErrorAndItsSuccessorsNotificationsAreLeftAlone()
    {
        Notification lasting = new("Stays") { Timeout = Timeout.InfiniteTimeSpan };
        ShownNotification old = await ShowAndWaitAsync(lasting);
        await KillServerAsync();
        await old.Outcome.FailsWithAsync(DBusErrors.NameHasNoOwner);
        await StartServerAsync(readsMarkup: true);
        ShownNotification other = await ShowAndWaitAsync(lasting);
        Assert.Equal(old.Id, other.Id);

        await old.CloseAsync();
        await old.ReplaceAsync(lasting with { Title = "Back" });

        Assert.NotEqual(old.Id, other.Id);
        Assert.Equal("Stays", (await CloseAndRecallAsync(other)).Title);
    }

    [Fact]
    public async Task NothingIsLeftSubscribedAfterAnOutcomeOrDisposal()
    {
        int before = await BusStatistics.CountMatchRulesAsync(App);
        ShownNotification ended = await Notifier.ShowAsync(new("Goes") { Timeout = TimeSpan.Zero });
        ShownNotification disposed = await Notifier.ShowAsync(new("Stays"));

        await ended.Outcome.Guarded();
        disposed.Dispose();

        Assert.True(disposed.Outcome.IsCanceled);
        await Eventually.HoldsAsync(async () => await BusStatistics.CountMatchRulesAsync(App) == before ? null : "Rules are left.");
    }

    [Fact]
    public async Task AQuestionThatReplacesAnExpiredNotificationGetsItsAnswer()
    {
        using ShownNotification shown = await Notifier.ShowAsync(new("Copying") { Timeout = TimeSpan.Zero });
        Assert.Equal(NotificationEnd.Expired, (await shown.Outcome.Guarded()).End);

        await shown.ReplaceAsync(
            new("Failed") { Timeout = Timeout.InfiniteTimeSpan, Actions = [new(NotificationAction.DefaultId, "Retry")] }
        );
        await WaitUntilOneIsShownAsync();
        await ClickAsync();

        Assert.Equal(NotificationAction.DefaultId, (await shown.Outcome.Guarded()).ActionId);
    }

    [Fact]
    public async Task NotifyingSubscribesToNothing()
    {
        int before = await BusStatistics.CountMatchRulesAsync(App);

        uint id = await Notifier.NotifyAsync(new("Stays") { Timeout = Timeout.InfiniteTimeSpan });

        Assert.Equal(id, await Notifier.NotifyAsync(new("Still") { ReplacesId = id }));
        Assert.Equal(before, await BusStatistics.CountMatchRulesAsync(App));
        await Assert.ThrowsAsync<ArgumentNullException>(() => Notifier.NotifyAsync(new("Title", null!)));
    }

    [Fact]
    public async Task AClosingIsToldOnceAndOnlyToTheSenderAndAStrangeIdIsTakenAsItIs()
    {
        await using var signals = await App.SubscribeAsync(new DBusMatchRule { Interface = Name });
        var server = new NotificationServerProxy(App, Name, ServerPath);
        uint first = await Notifier.NotifyAsync(new("First") { Timeout = Timeout.InfiniteTimeSpan });
        uint strange = await Notifier.NotifyAsync(new("Strange") { Timeout = Timeout.InfiniteTimeSpan, ReplacesId = 77 });

        await server.CloseNotificationAsync(first);
        await server.CloseNotificationAsync(first);
        await server.CloseNotificationAsync(strange);

        foreach (uint id in (uint[])[first, 77])
        {
            DBusMessage signal = await signals.ReadAsync().Guarded();
            Assert.Equal(("NotificationClosed", App.UniqueName), (signal.Member, signal.Destination));
            Assert.Equal<Variant>([id, 3u], signal.ReadBody());
        }
    }

    protected abstract Task StartServerAsync(bool readsMarkup);

    protected abstract Task KillServerAsync();

    protected abstract Task<int> CountShownAsync();

    /// <summary>Clicks the one notification that is shown.</summary>
    protected abstract Task ClickAsync();

    /// <summary>Dismisses the one notification that is shown.</summary>
    protected abstract Task DismissAsync();

    /// <summary>Closes a notification, and gives what the server had of it.</summary>
    protected abstract Task<(string AppName, string Title, string Body)> CloseAndRecallAsync(ShownNotification shown);

    private Task WaitUntilOneIsShownAsync() => Eventually.HoldsAsync(async () => await CountShownAsync() == 1 ? null : "It is not shown.");

    private async Task<ShownNotification> ShowAndWaitAsync(Notification notification)
    {
        ShownNotification shown = await Notifier.ShowAsync(notification);
        await WaitUntilOneIsShownAsync();
        return shown;
    }
}
