namespace DBusGen.Desktop.Tests.Portals;

public sealed class AppRegistrationTests : FakePortalsTest
{
    [Fact]
    public async Task TheSameIdMayBeRegisteredAgainEvenAfterAPortalWasUsed()
    {
        Assert.True(await Portal.RegisterAppAsync(App, AppId));
        await new NotificationPortal(App).ShowAsync("mail", new("Mail"));

        Assert.True(await Portal.RegisterAppAsync(App, AppId));
        Assert.Equal(AppId, Portals.GetAppId(App));
    }

    [Fact]
    public async Task WithNoDesktopFileItGivesFalseAndWhatNeedsTheIdSaysWhy()
    {
        Portals.HasDesktopFiles = false;

        Assert.False(await Portal.RegisterAppAsync(App, AppId));
        await new NotificationPortal(App).ShowAsync("mail", new("Mail"));
        Assert.False(await Portal.RegisterAppAsync(App, AppId));

        DBusException error = await new BackgroundPortal(App).RequestAsync(new()).FailsWithAsync(DBusErrors.NotSupported);
        Assert.Contains($"{AppId}.desktop", error.Message);
    }

    [Fact]
    public async Task WithNoRegistrationTheErrorNamesTheMissingCall()
    {
        DBusException error = await new SecretPortal(App).RetrieveAsync().FailsWithAsync(DBusErrors.NotSupported);

        Assert.Contains(nameof(Portal.RegisterAppAsync), error.Message);
    }

    [Fact]
    public async Task ARestartedPortalHasTheIdBeforeItIsUsedEvenIfItsStartWentUnnoticed()
    {
        await Portal.RegisterAppAsync(App, AppId);
        using MessageTap lost = Bus.Drop(message => message.Member == "NameOwnerChanged", App);
        await Portals.RestartAsync();

        await new NotificationPortal(App).ShowAsync("mail", new("Mail"));

        Assert.Equal(AppId, Portals.GetAppId(App));
    }

    [Fact]
    public async Task ARestartedPortalIsToldTheIdForThoseWhoUseItsProxies()
    {
        await Portal.RegisterAppAsync(App, AppId);

        await Portals.RestartAsync();

        await Eventually.HoldsAsync(() => Task.FromResult(Portals.GetAppId(App) == AppId ? null : "It has no id."));
    }
}
