using System.Runtime.CompilerServices;
using DBusGen.Desktop;
using DBusGen.Fakes;

namespace DBusGen.Simulation;

internal sealed class NotificationScene : FakeScene<FakeNotificationServer>
{
    private readonly Notifier _notifier;

    public NotificationScene(World world, DBusConnection client)
        : base(world, "org.freedesktop.Notifications", FakeNotificationServer.StartAsync)
    {
        _notifier = new Notifier(client, "Simulation");
        Watches.Add(new("wait for a notification's outcome", ShowAsync, () => Version) { GivesEvents = true, EndsWithService = true });
    }

    protected override void ShowVersion() { }

    protected override void CauseEvents()
    {
        World.Require(() => Fake.Shown.Count == 1 ? null : "The client waits for a notification that is not shown.");
        Fake.Shown[0].Dismiss();
    }

    private async IAsyncEnumerable<int> ShowAsync([EnumeratorCancellation] CancellationToken token)
    {
        while (true)
        {
            using ShownNotification shown = await _notifier.ShowAsync(new("Hello") { Timeout = Timeout.InfiniteTimeSpan }, token);
            if ((await shown.Outcome.WaitAsync(token)).End != NotificationEnd.Dismissed)
            {
                yield break;
            }

            yield return Version;
        }
    }
}
