using System.Globalization;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using DBusGen.Desktop;
using DBusGen.Fakes;

namespace DBusGen.Simulation;

internal sealed class PortalScene : FakeScene<FakePortals>
{
    // A colour's parts are at most 1, and a history has fewer changes than this.
    private const double Shades = 64;

    private readonly DBusConnection _client;

    public PortalScene(World world, DBusConnection client)
        : base(world, "org.freedesktop.portal.Desktop", FakePortals.StartAsync)
    {
        _client = client;
        ShowVersion();
        var settings = new SettingsPortal(client);
        Watches.Add(new("watch of the appearance", token => settings.WatchAppearanceAsync(token).Select(ReadVersion), () => Version));
        Watches.Add(new("stream of shortcuts", BindAsync, () => Version) { GivesEvents = true, EndsWithService = true });
        Watches.Add(new("subscription to actions", ListenForActionsAsync, () => Version) { GivesEvents = true });
    }

    protected override void ShowVersion() => Fake.SetAppearance(new() { AccentColor = new RgbColor(Version / Shades, 0, 0) });

    protected override void CauseEvents()
    {
        Fake.PressShortcut("talk", activationToken: $"{Version}");
        var notification = new PortalNotification("Done") { Actions = [new(NotificationAction.DefaultId, "Open")] };
        World.Await(new NotificationPortal(_client).ShowAsync("done", notification), "Showing a notification");
        World.Await(Fake.NextNotificationAsync(), "Waiting for the notification").Click();
    }

    private static int ReadVersion(Appearance appearance) => (int)(appearance.AccentColor!.Red * Shades);

    private async IAsyncEnumerable<int> BindAsync([EnumeratorCancellation] CancellationToken token)
    {
        _ = Fake.AnswerNextDialogAsync<FakeShortcutsDialog>(dialog => dialog.Accept(("talk", "F9")), token);
        await using ShortcutSession session = (await new GlobalShortcutsPortal(_client).BindAsync([new("talk", "Talk")], token)).Value!;
        await foreach (ShortcutEvent press in session.WithCancellation(token))
        {
            yield return int.Parse(press.ActivationToken!, CultureInfo.InvariantCulture);
        }
    }

    private async IAsyncEnumerable<int> ListenForActionsAsync([EnumeratorCancellation] CancellationToken token)
    {
        var actions = Channel.CreateUnbounded<string>();
        var portal = new NotificationPortal(_client);
        using var subscription = await portal.SubscribeToActionsAsync((_, action) => actions.Writer.TryWrite(action), null, token);
        await foreach (string _ in actions.Reader.ReadAllAsync(token))
        {
            yield return Version;
        }
    }
}
