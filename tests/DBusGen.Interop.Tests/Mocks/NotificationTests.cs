namespace DBusGen.Interop.Tests.Mocks;

[DBusInterface("org.freedesktop.Notifications", Generate = DBusGenerate.Proxy)]
internal interface INotifications
{
    event Action<uint, uint> NotificationClosed;

    event Action<uint, string> ActionInvoked;

    Task<uint> NotifyAsync(
        string application,
        uint replaces,
        string icon,
        string summary,
        string body,
        string[] actions,
        Hints hints,
        int timeout
    );

    Task CloseNotificationAsync(uint id);

    string[] GetCapabilities();

    ValueTask<(string Name, string Vendor, string Version, string Specification)> GetServerInformationAsync();
}

[DBusDictionary]
internal sealed record Hints([property: DBusMember("urgency")] byte? Urgency, [property: DBusMember("category")] string? Category);

public sealed class NotificationTests() : MockRig("notification_daemon", Name, Path)
{
    private const string Name = "org.freedesktop.Notifications";
    private const string Path = "/org/freedesktop/Notifications";

    [Fact]
    public async Task ANotificationIsShownActedOnAndClosed()
    {
        var server = new NotificationsProxy(Client, Name, Path);
        Inbox<string> events = new();
        server.ActionInvoked += (id, action) => events.Add($"{id} {action}");
        using DBusSubscription closed = await server.Signals.NotificationClosed.SubscribeAsync(signal =>
            events.Add($"{signal.Item1} closed")
        );
        Assert.Contains("body", server.GetCapabilities());
        Assert.Equal("mock-notify", (await server.GetServerInformationAsync()).Name);

        uint id = await server.NotifyAsync("tests", 0, "", "Done", "All of it", ["open", "Open"], new Hints(2, null), -1);

        Variant received = (await ArrangeAsync("GetMethodCalls", "Notify"))[0][1];
        Assert.Equal(
            """[<"tests">, <0>, <"">, <"Done">, <"All of it">, <["open", "Open"]>, <{"urgency": <2>}>, <-1>]""",
            received.ToString()
        );
        await ArrangeAsync("EmitSignal", Name, "ActionInvoked", "us", Variant.CreateArray<Variant>(id, "open"));
        await server.CloseNotificationAsync(id);
        Assert.Equal([$"{id} open", $"{id} closed"], await events.TakeAsync(2));
    }
}
