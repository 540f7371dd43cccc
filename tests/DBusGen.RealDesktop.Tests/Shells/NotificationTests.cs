namespace DBusGen.RealDesktop.Tests.Shells;

[Trait("Scene", "plasma")]
[Trait("Scene", "gnome")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class NotificationTests : DesktopTest
{
    // GNOME holds the banner of a less urgent one back while another is shown.
    private static readonly Notification Lasting = new("") { Urgency = NotificationUrgency.Critical, Timeout = Timeout.InfiniteTimeSpan };

    private Notifier Notifier => new(App, "Tester") { AppId = AppId };

    [Fact]
    public async Task OneThatHasEndedIsShownAgainByAReplacement()
    {
        using ShownNotification shown = await Notifier.ShowAsync(Lasting with { Title = "Morning coffee" });
        await Screen.ExpectAsync("Morning coffee");
        await shown.CloseAsync();
        await shown.Outcome.Guarded();

        await shown.ReplaceAsync(Lasting with { Title = "Evening soup" });

        await Screen.ExpectAsync("Evening soup");
        await shown.CloseAsync();
    }

    [Fact]
    public async Task AProgressLoopMayRepeatItself()
    {
        using ShownNotification shown = await Notifier.ShowAsync(Lasting with { Title = "Copying" });

        foreach (string step in "begun begun halfway halfway halfway finished finished".Split(' '))
        {
            await shown.ReplaceAsync(Lasting with { Title = "Copying", Body = $"Work has {step}" });
        }

        await Screen.ExpectAsync("Work has finished");
        await shown.CloseAsync();
    }

    [Fact]
    public async Task OneOutlastsItsInstalledSender()
    {
        uint id;
        await using (DBusConnection brief = await DBusConnection.ConnectSessionAsync())
        {
            id = await new Notifier(brief, "Tester") { AppId = AppId }.NotifyAsync(Lasting with { Title = "Backup finished" });
        }

        await Screen.ExpectAsync("Backup finished");

        // The shell has long heard of the sender's exit by the time that the screen has been read once.
        Assert.True(await Screen.ShowsAsync("Backup"));
        using ShownNotification again = await Notifier.ShowAsync(Lasting with { Title = "Over", ReplacesId = id });
        await again.CloseAsync();
    }

    [Theory]
    [InlineData("one <tag> & two", false, "one <tag> & two")]
    [InlineData("""Read <a href="https://example.org">the manual</a> before you start""", true, "before you start")]
    public async Task TheBodyReadsAsItWasMeant(string body, bool isMarkup, string seen)
    {
        using ShownNotification shown = await Notifier.ShowAsync(Lasting with { Title = "Text", Body = body, BodyIsMarkup = isMarkup });

        await Screen.ExpectAsync(seen);
        Assert.False(await Screen.ShowsAsync("href"));
        await shown.CloseAsync();
    }

    [Fact]
    public async Task APortalsBodyStaysText()
    {
        Assert.True(await Portal.RegisterAppAsync(App, AppId));
        var portal = new NotificationPortal(App);

        await portal.ShowAsync("text", new("Text", "three <tag> & four") { Urgency = NotificationUrgency.Critical });

        await Screen.ExpectAsync("three <tag> & four");
        await portal.RemoveAsync("text");
        await Screen.ExpectGoneAsync("three <tag>");
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task AResidentOneGivesEveryAction()
    {
        NotificationAction[] actions = [new("pause", "Pause song"), new("next", "Skip song")];
        using ShownNotification shown = await Notifier.ShowAsync(Lasting with { Title = "Playing", IsResident = true, Actions = actions });
        await using var picked = shown.ReadActionsAsync().GetAsyncEnumerator();

        foreach (NotificationAction action in actions)
        {
            await Screen.ClickAsync(action.Label);
            Assert.True(await picked.MoveNextAsync().Guarded());
            Assert.Equal(action.Id, picked.Current.ActionId);
        }

        await shown.CloseAsync();
        Assert.False(await picked.MoveNextAsync().Guarded());
    }
}
