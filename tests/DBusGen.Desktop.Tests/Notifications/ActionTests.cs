using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Notifications;

/// <summary>Replies, and notifications that outlast an action.</summary>
public sealed class ActionTests : ClockedTest
{
    private static readonly Notification Song = new("Song") { IsResident = true, Actions = [new("pause", "Pause"), new("next", "Next")] };

    private FakeNotificationServer _server = null!;
    private Notifier _notifier = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _server = await FakeNotificationServer.StartAsync(Bus.Address);
        _notifier = new Notifier(App, "Test");
    }

    public override async Task DisposeAsync()
    {
        await _server.DisposeAsync();
        await base.DisposeAsync();
    }

    [Theory]
    [InlineData(true, "On my way")]
    [InlineData(false, null)]
    public async Task AReplyComesWithItsTextOrAsAPlainButton(bool hasTextField, string? reply)
    {
        _server.Capabilities = hasTextField ? ["actions", "inline-reply"] : ["actions"];
        Assert.Equal(hasTextField, (await _notifier.GetCapabilitiesAsync()).InlineReply);
        using ShownNotification shown = await _notifier.ShowAsync(new("Ada") { Actions = [new(NotificationAction.ReplyId, "Reply")] });

        if (hasTextField)
        {
            _server.Shown[0].Reply("On my way");
        }
        else
        {
            _server.Shown[0].Click("Reply");
        }

        NotificationOutcome outcome = await shown.Outcome.Guarded();
        Assert.Equal((NotificationAction.ReplyId, reply), (outcome.ActionId, outcome.Reply));
    }

    [Fact]
    public async Task AResidentOneGivesEveryActionThroughAReplacementUntilItGoes()
    {
        using ShownNotification shown = await _notifier.ShowAsync(Song);
        _server.Shown[0].Click("Pause");
        await shown.Outcome.Guarded();
        await shown.ReplaceAsync(Song with { Body = "Paused" });
        _server.Shown[0].Click("Next");
        _server.Shown[0].Click("Next");
        _server.Shown[0].Dismiss();

        List<NotificationOutcome> actions = await shown.ReadActionsAsync().ToListAsync().Guarded();

        Assert.Equal(["pause", "next", "next"], actions.Select(action => action.ActionId));
        Assert.Equal(3, actions.Select(action => action.ActivationToken).Distinct().Count());
    }

    [Fact]
    public async Task TheActionsThrowWhenTheServerLeaves()
    {
        using ShownNotification shown = await _notifier.ShowAsync(Song);

        await _server.StopAsync();

        await shown.ReadActionsAsync().ToListAsync().Guarded().FailsWithAsync(DBusErrors.NameHasNoOwner);
    }

    [Fact]
    public async Task TheActionsEndQuietlyWithTheConnection()
    {
        using ShownNotification shown = await _notifier.ShowAsync(Song);

        await AssertEndsQuietlyAsync(shown.ReadActionsAsync().GetAsyncEnumerator());
    }
}
