using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Notifications;

public sealed class NotificationsOnFakeTests : NotificationTests
{
    private FakeNotificationServer _server = null!;

    public override async Task InitializeAsync()
    {
        _server = await FakeNotificationServer.StartAsync(Desktop.Bus.Address);
        await base.InitializeAsync();
    }

    public override async Task DisposeAsync()
    {
        await _server.DisposeAsync();
        await base.DisposeAsync();
    }

    protected override Task StartServerAsync(bool readsMarkup)
    {
        _server.Capabilities = readsMarkup ? ["actions", "body", "body-markup"] : ["actions", "body"];
        return _server.IsRunning ? Task.CompletedTask : _server.RestartAsync();
    }

    protected override Task KillServerAsync() => _server.StopAsync();

    protected override Task<int> CountShownAsync() => Task.FromResult(_server.Shown.Count);

    protected override Task ClickAsync()
    {
        Assert.Single(_server.Shown).Click();
        return Task.CompletedTask;
    }

    protected override Task DismissAsync()
    {
        Assert.Single(_server.Shown).Dismiss();
        return Task.CompletedTask;
    }

    protected override async Task<(string AppName, string Title, string Body)> CloseAndRecallAsync(ShownNotification shown)
    {
        FakeNotification last = Assert.Single(_server.Shown, notification => notification.Id == shown.Id);
        await shown.CloseAsync();
        await shown.Outcome.Guarded();
        return (last.AppName, last.Title, last.Content.Body);
    }
}
