namespace DBusGen.Desktop.Tests.Notifications;

/// <summary>What needs no server, or one whose every message the test chooses.</summary>
public sealed class NotifierTests : IAsyncLifetime
{
    private const string Name = "org.freedesktop.Notifications";

    private Notifier _notifier = null!;

    private InMemoryBus Bus { get; } = new();

    public async Task InitializeAsync() => _notifier = new Notifier(await Bus.ConnectAsync(), "Tests");

    public async Task DisposeAsync() => await Bus.DisposeAsync();

    [Fact]
    public async Task SignalsBeforeTheReplyAreNotMissed()
    {
        DBusConnection server = await Bus.ConnectAsync();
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
    public async Task ANotificationThatIsCancelledOnItsWayIsClosedAgain()
    {
        DBusConnection server = await Bus.ConnectAsync();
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

    [Fact]
    public void AnImageOfTheWrongSizeIsRefused() =>
        Assert.Contains("take 24 bytes, not 18", Assert.Throws<ArgumentException>(() => new RgbaImage(3, 2, new byte[18])).Message);
}
