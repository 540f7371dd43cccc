using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Notifications;

/// <summary>A shown notification, through timeouts, restarts and the end of the connection.</summary>
public sealed class OutcomeTests : ClockedTest
{
    private static readonly Notification Question = new("Backup failed") { Actions = [new("retry", "Try again")] };

    private FakeNotificationServer _server = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        _server = await FakeNotificationServer.StartAsync(Bus.Address);
    }

    public override async Task DisposeAsync()
    {
        await _server.DisposeAsync();
        await base.DisposeAsync();
    }

    [Fact]
    public async Task OneWhoseServerLeftDuringNotifyCanBeClosedAndShownAgain()
    {
        ShownNotification shown = await ShowWhileAsync(_server.StopAsync);

        await shown.CloseAsync().Guarded();

        await shown.Outcome.FailsWithAsync(DBusErrors.NameHasNoOwner);
        await _server.RestartAsync();
        await shown.ReplaceAsync(Question).Guarded();
        await AssertAClickIsTheOutcomeAsync(shown);
    }

    [Fact]
    public async Task OneWhoseServerWasReplacedDuringNotifyLeavesTheSuccessorsAlone()
    {
        ShownNotification shown = await ShowWhileAsync(_server.RestartAsync);
        uint othersId = await new Notifier(await Bus.ConnectAsync(), "Other").NotifyAsync(new("Other"));
        Assert.Equal(shown.Id, othersId);

        await shown.CloseAsync().Guarded();

        Assert.Equal("Other", Assert.Single(_server.Shown).Title);
        await shown.Outcome.FailsWithAsync(DBusErrors.NameHasNoOwner);
    }

    [Fact]
    public async Task ClosingSucceedsIfTheServerLeavesWithNoAnswer()
    {
        ShownNotification shown = await ShowAsync();
        using MessageTap lost = Bus.Drop(message => message.Member == "CloseNotification");
        Task closing = shown.CloseAsync();
        await lost.NextAsync().Guarded();

        await _server.StopAsync();

        await closing.Guarded();
        await shown.Outcome.FailsWithAsync(DBusErrors.NameHasNoOwner);
    }

    [Theory]
    [InlineData("Notify")]
    [InlineData("CloseNotification")]
    public async Task TheOutcomeOutlastsACallThatTimesOut(string member)
    {
        ShownNotification shown = await ShowAsync();

        Task call = await LoseCallAsync(member, () => member == "Notify" ? shown.ReplaceAsync(new("Lost")) : shown.CloseAsync());

        await call.FailsWithAsync(DBusErrors.NoReply);
        await AssertAClickIsTheOutcomeAsync(shown);
    }

    [Fact]
    public async Task OneThatStartsTheServerCanBeClosed()
    {
        await _server.StopAsync();
        Bus.AddActivatableService("org.freedesktop.Notifications", _ => _server.RestartAsync());
        ShownNotification shown = await ShowAsync();

        await shown.CloseAsync().Guarded();

        Assert.Equal(NotificationEnd.Closed, (await shown.Outcome.Guarded()).End);
    }

    [Fact]
    public async Task TheOutcomeIsCancelledWithTheConnection()
    {
        ShownNotification shown = await ShowAsync();

        await App.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(shown.Outcome.Guarded);
    }

    private Task<ShownNotification> ShowAsync() => new Notifier(App, "Tests").ShowAsync(Question).Guarded();

    /// <summary>Does something to the server after it has answered <c>Notify</c>, and before the application hears that.</summary>
    private async Task<ShownNotification> ShowWhileAsync(Func<Task> change)
    {
        Task<ShownNotification> showing;
        MessageTap unheard;
        using (MessageTap call = Bus.Hold(message => message.Member == "Notify"))
        {
            showing = ShowAsync();
            await call.NextAsync().Guarded();
            unheard = Bus.Hold(recipient: App);
        }

        using (unheard)
        {
            await unheard.NextAsync().Guarded();
            await change();
        }

        return await showing;
    }

    private async Task AssertAClickIsTheOutcomeAsync(ShownNotification shown)
    {
        Assert.Single(_server.Shown).Click("Try again");
        Assert.Equal("retry", (await shown.Outcome.Guarded()).ActionId);
    }
}
