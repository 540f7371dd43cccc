using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Portals;

/// <summary>The habits of KDE's and GNOME's portals, on the fake.</summary>
public sealed class BackendQuirkTests : FakePortalsTest
{
    private static readonly Shortcut[] Talk = [new("talk", "Push to talk", "CTRL+t")];

    [Theory]
    [InlineData(true, "a &lt;tag&gt; &amp; b")]
    [InlineData(false, "a <tag> & b")]
    public async Task OnlyKdeGetsANotificationsBodyAsMarkup(bool isKde, string sent)
    {
        ActAsKde(isKde);
        using MessageTap calls = Bus.Record(message => message.Member == "AddNotification");

        await new NotificationPortal(App).ShowAsync("mail", new("Title", "a <tag> & b"));

        Assert.Equal(sent, (await calls.NextAsync().Guarded()).ReadBody()[1].Get<Options>()["body"].GetString());
    }

    [Theory]
    [InlineData(true, "*.png image/jpeg", "*.png *.jpg")]
    [InlineData(true, "*.x image/*", "*.x *.png *.webp")]
    [InlineData(true, "*.x text/plain", "*.x *.txt *.md")]
    [InlineData(true, "*.x example/unknown", "*.x *")]
    [InlineData(true, "image/png image/jpeg", "image/png image/jpeg")]
    [InlineData(false, "*.png image/jpeg", "*.png image/jpeg")]
    public async Task OnlyKdeGetsAMixedFilterAsGlobsAndTheAnswerHasYourOwn(bool isKde, string patterns, string amongSent)
    {
        ActAsKde(isKde);
        FileFilter filter = new("Mine", patterns.Split(' '));

        var shown = Portals.AnswerNextDialogAsync<FakeFileDialog>(dialog =>
        {
            dialog.SelectFilter("Mine");
            dialog.Accept("/picked");
        });
        var answer = await new FileChooserPortal(App).OpenAsync("Pick", new() { Filters = [filter], InitialFilter = filter }).Guarded();

        IReadOnlyList<string> sent = Assert.Single((await shown).Options.Filters).Patterns;
        Assert.Subset(sent.ToHashSet(), amongSent.Split(' ').ToHashSet());
        Assert.Equal(amongSent.Contains('/'), sent.Any(pattern => pattern.Contains('/')));
        Assert.Same(filter, answer.Value!.Filter);
    }

    [Theory]
    [InlineData(2u, true, PortalStatus.Succeeded)]
    [InlineData(2u, false, PortalStatus.Ended)]
    [InlineData(1u, true, PortalStatus.Cancelled)]
    public async Task GnomesEndedWithShortcutsIsASuccess(uint code, bool hasShortcuts, PortalStatus status)
    {
        (string, Options)[] bound = hasShortcuts ? [("talk", new() { ["trigger_description"] = "Ctrl+T" })] : [];
        _ = Portals.AnswerNextDialogAsync<FakeShortcutsDialog>(dialog =>
            dialog.Respond(code, new Options { ["shortcuts"] = Variant.Create(bound) })
        );

        var answer = await new GlobalShortcutsPortal(App).BindAsync(Talk).Guarded();

        Assert.Equal(status, answer.Status);
        Assert.Equal(answer.Succeeded ? "Ctrl+T" : null, answer.Value?.Triggers["talk"]);
    }

    [Fact]
    public async Task AHeldKeyRepeatsUntilItsReleaseOrALongPause()
    {
        await using ShortcutSession keys = await BindAsync(App);
        await using var events = keys.GetAsyncEnumerator();

        Portals.PressShortcut("talk");
        Portals.PressShortcut("talk");
        Portals.ReleaseShortcut("talk");
        Portals.PressShortcut("talk");
        Clock.Advance(TimeSpan.FromMinutes(1));
        Portals.PressShortcut("talk");

        foreach (var expected in new[] { (true, false), (true, true), (false, false), (true, false), (true, false) })
        {
            ShortcutEvent key = await events.NextAsync();
            Assert.Equal(expected, (key.IsPressed, key.IsRepeat));
        }
    }

    [Fact]
    public async Task EachLaunchHasTheSameTokenAndNamesItsShortcutsAtOnce()
    {
        using MessageTap calls = Bus.Record(message => message.Member == "CreateSession");

        await (await BindAsync(App)).DisposeAsync();
        await using ShortcutSession again = await BindAsync(App);
        await using ShortcutSession nextLaunch = await BindAsync(await Bus.ConnectAsync());
        await using ShortcutSession beside = await BindAsync(App);

        Options[] sent = [.. calls.Messages.Select(call => call.ReadBody()[0].Get<Options>())];
        string[] tokens = [.. sent.Select(options => options["session_handle_token"].GetString())];
        Assert.Equal([true, true, true, false], tokens.Select(token => token == tokens[0]));
        Assert.All(sent, options => Assert.Equal("talk", options["shortcuts"][0][0].GetString()));
    }

    [Fact]
    public async Task ChangedTriggersAreAnnouncedWhileNobodyReadsTheKeys()
    {
        await using ShortcutSession keys = await BindAsync(App);
        Inbox<string> triggers = new();
        keys.TriggersChanged += () => triggers.Add(keys.Triggers["talk"]);

        Portals.RebindShortcut("talk", "F9");

        Assert.Equal("F9", await triggers.NextAsync());
    }

    private void ActAsKde(bool isKde)
    {
        if (isKde)
        {
            Portals.SetSetting("org.kde.TabletMode", "enabled", false);
        }
    }

    private async Task<ShortcutSession> BindAsync(DBusConnection app)
    {
        _ = Portals.AnswerNextDialogAsync<FakeShortcutsDialog>(dialog => dialog.Accept(("talk", "Ctrl+T")));
        return (await new GlobalShortcutsPortal(app).BindAsync(Talk).Guarded()).Value!;
    }
}
