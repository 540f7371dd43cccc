using DBusGen;
using Org.Freedesktop;

await using var bus = await DBusConnection.ConnectSessionAsync();
var notifications = new NotificationsProxy(bus, "org.freedesktop.Notifications", "/org/freedesktop/Notifications");

// Subscribe first, or the notification could close before anyone listens.
using var closed = await notifications.Signals.NotificationClosed.SubscribeAsync();

uint id = await notifications.NotifyAsync(
    appName: "DBusGen",
    replacesId: 0,
    appIcon: "dialog-information",
    summary: args.FirstOrDefault() ?? "Hello from C#",
    body: "Close this to end the sample.",
    actions: [],
    hints: new() { ["urgency"] = (byte)1 },
    expireTimeout: 10_000
);
Console.WriteLine($"Showing notification {id}.");

var (_, reason) = await closed.FirstAsync(signal => signal.Id == id);
Console.WriteLine(
    reason switch
    {
        1 => "It expired.",
        2 => "You dismissed it.",
        _ => "It was closed.",
    }
);
