using System.Globalization;
using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Notifications;

public sealed class NotificationsOnDunstTests : NotificationTests
{
    private ChildProgram _dunst = null!;

    public override async Task InitializeAsync()
    {
        await Desktop.StartDisplayAsync();
        await base.InitializeAsync();
    }

    [Fact]
    public async Task DunstTakesTheUrgencyImageAndHints()
    {
        var image = new RgbaImage(3, 2, new byte[24]);

        await Notifier.ShowAsync(
            new("Look")
            {
                Urgency = NotificationUrgency.Critical,
                Image = image,
                Hints = new Options { ["category"] = "im" },
            }
        );

        await _dunst.ReadUntilAsync("raw_icon set: true");
        await _dunst.ReadUntilAsync("desktop_entry: 'org.example.Tests'");
        await _dunst.ReadUntilAsync("category: im");
        Assert.EndsWith("CRITICAL", await _dunst.ReadUntilAsync("urgency:"));
    }

    [Fact]
    public async Task TheFakeDeclaresWhatDunstDoesAndTwoNewerSignals()
    {
        await using var bus = new InMemoryBus();
        await using var fake = await FakeNotificationServer.StartAsync(bus.Address);

        var ours = Assert.Single(await Declarations.IntrospectAsync(await bus.ConnectAsync(), Name, ServerPath));

        Assert.Equal(
            [$"{Name}.ActivationToken signal us", $"{Name}.NotificationReplied signal us"],
            Declarations.FindMisfits(ours, await Declarations.IntrospectAsync(App, Name, ServerPath)).Order()
        );
    }

    protected override async Task StartServerAsync(bool readsMarkup)
    {
        string settings = Desktop.Write("dunstrc", $"[global]\nmarkup = {(readsMarkup ? "full" : "no")}\n");
        _dunst = await Desktop.StartServiceAsync(Name, "dunst", "-print", "-config", settings);
    }

    protected override Task KillServerAsync() => Desktop.KillAsync(_dunst, Name);

    protected override async Task<int> CountShownAsync() =>
        int.Parse(await Desktop.RunAsync("dunstctl", "count", "displayed"), CultureInfo.InvariantCulture);

    protected override Task ClickAsync() => Desktop.RunAsync("dunstctl", "action");

    protected override Task DismissAsync() => Desktop.RunAsync("dunstctl", "close");

    protected override async Task<(string AppName, string Title, string Body)> CloseAndRecallAsync(ShownNotification shown)
    {
        await shown.CloseAsync();
        await shown.Outcome.Guarded();
        var question = DBusMessage.CreateCall(Name, ServerPath, "org.dunstproject.cmd0", "NotificationListHistory");
        Options last = (await App.CallAsync(question)).ReadBody()[0].Get<Options[]>()[0];
        return (last["appname"].GetString(), last["summary"].GetString(), last["body"].GetString());
    }
}
