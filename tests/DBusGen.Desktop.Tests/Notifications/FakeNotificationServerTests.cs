using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Notifications;

/// <summary>What a test can do with the fake.</summary>
public sealed class FakeNotificationServerTests : IAsyncLifetime
{
    private readonly FakeTimeProvider _clock = new();
    private FakeNotificationServer _server = null!;
    private DBusConnection _app = null!;
    private Notifier _notifier = null!;

    private InMemoryBus Bus { get; } = new();

    public async Task InitializeAsync()
    {
        _server = await FakeNotificationServer.StartAsync(Bus.Address, new() { TimeProvider = _clock });
        _app = await Bus.ConnectAsync();
        _notifier = new Notifier(_app, "Tests") { AppId = "org.example.Tests" };
    }

    public async Task DisposeAsync()
    {
        await _server.DisposeAsync();
        await Bus.DisposeAsync();
    }

    [Fact]
    public async Task AllThatWasSentCanBeRead()
    {
        Task<FakeNotification> waiting = _server.NextAsync();

        uint id = await _notifier.NotifyAsync(
            new("Look", "a <b> & c")
            {
                Icon = "mail",
                Image = new RgbaImage(3, 2, new byte[24]),
                Urgency = NotificationUrgency.Critical,
                Actions = [new("yes", "Yes")],
                Timeout = TimeSpan.FromSeconds(3),
                Hints = new Options { ["category"] = "im" },
            }
        );

        FakeNotification shown = await waiting.Guarded();
        Notification content = shown.Content;
        Assert.Equal((id, "Tests", "org.example.Tests"), (shown.Id, shown.AppName, shown.AppId));
        Assert.Equal(("Look", "Look", "a <b> & c", "a &lt;b&gt; &amp; c"), ($"{shown}", shown.Title, shown.Body, content.Body));
        Assert.Equal(("mail", 3, 2), (content.Icon, content.Image!.Width, content.Image.Height));
        Assert.Equal((NotificationUrgency.Critical, TimeSpan.FromSeconds(3)), (content.Urgency, content.Timeout));
        Assert.Equal([new("yes", "Yes")], content.Actions);
        Assert.Equal("im", content.Hints!["category"]);
    }

    [Fact]
    public async Task AReplacementComesNextAndTakesThePlaceOfTheFirst()
    {
        using ShownNotification sent = await _notifier.ShowAsync(new("Copying"));
        await _notifier.NotifyAsync(new("Other"));
        await sent.ReplaceAsync(new("Failed") { Actions = [new("retry", "Try again")] });

        FakeNotification[] all = [await NextAsync(), await NextAsync(), await NextAsync()];

        Assert.Equal(["Copying", "Other", "Failed"], all.Select(notification => notification.Title));
        Assert.Equal([all[2], all[1]], _server.Shown);
        all[0].Click("Try again");
        Assert.Equal("retry", (await sent.Outcome.Guarded()).ActionId);
        Assert.NotNull((await sent.Outcome).ActivationToken);
        Assert.Equal(NotificationEnd.ActionPicked, await all[2].Closed.Guarded());
        Assert.Equal([all[1]], _server.Shown);
    }

    [Theory]
    [InlineData(NotificationEnd.Expired)]
    [InlineData(NotificationEnd.Dismissed)]
    [InlineData(NotificationEnd.Closed)]
    public async Task BothSidesLearnWhyItClosed(NotificationEnd end)
    {
        using ShownNotification sent = await _notifier.ShowAsync(new("Title"));
        FakeNotification shown = await NextAsync();

        switch (end)
        {
            case NotificationEnd.Expired:
                shown.Expire();
                break;
            case NotificationEnd.Dismissed:
                shown.Dismiss();
                break;
            default:
                await sent.CloseAsync();
                break;
        }

        Assert.Equal((end, end), ((await sent.Outcome.Guarded()).End, await shown.Closed.Guarded()));
        AssertRefused(shown.Dismiss, $"no longer shown. Its end was {end}");
    }

    [Fact]
    public async Task OnlyItsOwnTimeoutExpiresItAndAReplacementStartsThatAgain()
    {
        Notification timed = new("Timed") { Timeout = TimeSpan.FromSeconds(5) };
        await _notifier.NotifyAsync(new("Default"));
        await _notifier.NotifyAsync(new("Lasting") { Timeout = Timeout.InfiniteTimeSpan });
        using ShownNotification sent = await _notifier.ShowAsync(timed);
        _clock.Advance(TimeSpan.FromSeconds(4));
        await sent.ReplaceAsync(timed);

        _clock.Advance(TimeSpan.FromSeconds(4));
        Assert.Equal(3, _server.Shown.Count);
        _clock.Advance(TimeSpan.FromDays(1));

        Assert.Equal(NotificationEnd.Expired, (await sent.Outcome.Guarded()).End);
        Assert.Equal(["Default", "Lasting"], _server.Shown.Select(shown => shown.Title));
    }

    [Fact]
    public async Task AResidentNotificationStaysAfterAReplyAndAClick()
    {
        _server.Capabilities = [.. _server.Capabilities, "inline-reply"];
        await using var signals = await _app.SubscribeAsync(new DBusMatchRule { Interface = "org.freedesktop.Notifications" });
        Notification message = new("Ada") { Actions = [new("inline-reply", "Reply"), new(NotificationAction.DefaultId, "Open")] };
        uint id = await _notifier.NotifyAsync(message with { Hints = new Options { ["resident"] = true } });
        FakeNotification shown = await NextAsync();

        shown.Reply("Soon");
        shown.Click();
        await _notifier.NotifyAsync(message with { ReplacesId = id });
        shown.Reply("Now");

        await ExpectAsync("NotificationReplied", "Soon");
        Assert.Equal("ActivationToken", (await signals.ReadAsync().Guarded()).Member);
        await ExpectAsync("ActionInvoked", "default");
        await ExpectAsync("NotificationReplied", "Now");
        await ExpectAsync("NotificationClosed", 2u);

        async Task ExpectAsync(string member, Variant argument)
        {
            DBusMessage signal = await signals.ReadAsync().Guarded();
            Assert.Equal(member, signal.Member);
            Assert.Equal([id, argument], signal.ReadBody());
        }
    }

    [Fact]
    public async Task WhatNoUserCouldDoIsRefusedWithTheCause()
    {
        await _notifier.NotifyAsync(new("Title") { Actions = [new("yes", "Yes")] });
        FakeNotification shown = await NextAsync();

        AssertRefused(shown.Click, "no default action");
        AssertRefused(() => shown.Click("No"), "no button 'No'. Its actions are: 'Yes' (yes).");
        AssertRefused(() => shown.Reply("Hello"), "lack 'inline-reply'");
        _server.Capabilities = ["inline-reply"];
        AssertRefused(() => shown.Reply("Hello"), "no action with the id 'inline-reply'");
        AssertRefused(() => shown.Click("Yes"), "lack 'actions'");
        Assert.Throws<ArgumentException>(() => _server.Capabilities = [null!]);
        Assert.False(shown.Closed.IsCompleted);
    }

    [Fact]
    public async Task ARestartClearsTheScreenAndKeepsTheCapabilitiesAndAWait()
    {
        _server.Capabilities = ["body"];
        await _notifier.NotifyAsync(new("Before"));
        FakeNotification before = await NextAsync();
        Task<FakeNotification> waiting = _server.NextAsync();

        await _server.StopAsync();
        Assert.Equal(NotificationEnd.Unknown, await before.Closed.Guarded());
        Assert.Empty(_server.Shown);
        await _notifier.NotifyAsync(new("Lost")).FailsWithAsync(DBusErrors.ServiceUnknown);
        await _server.RestartAsync();
        await _notifier.NotifyAsync(new("After", "a &lt; <b>"));

        FakeNotification after = await waiting.Guarded();
        Assert.Equal((before.Id, "a &lt; <b>", false), (after.Id, after.Body, after.Content.BodyIsMarkup));
        AssertRefused(before.Expire, "no longer shown");
    }

    [Fact]
    public async Task AWaitEndsWithItsTokenOrTheFake()
    {
        using var cancel = new CancellationTokenSource();
        Task cancelled = _server.NextAsync(cancel.Token);
        Task abandoned = _server.NextAsync();

        await cancel.CancelAsync();
        await _server.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(cancelled.Guarded);
        await Assert.ThrowsAsync<ObjectDisposedException>(abandoned.Guarded);
    }

    private static void AssertRefused(Action action, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidOperationException>(action).Message);

    private Task<FakeNotification> NextAsync() => _server.NextAsync().Guarded();
}
