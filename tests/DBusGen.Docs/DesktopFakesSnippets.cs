using DBusGen.Desktop;
using DBusGen.Fakes;
using DBusGen.Testing;
using Xunit;

namespace DBusGen.Docs.DesktopFakesPage;

// begin-snippet: fake-notifications-class
public sealed class BackupAlerts(DBusConnection bus)
{
    public async Task<bool> AskToRetryAsync(string reason)
    {
        Notification question = new("Backup failed", reason) { Actions = [new("retry", "Try again")] };
        using var shown = await new Notifier(bus, "Backup").ShowAsync(question);
        return (await shown.Outcome).ActionId == "retry";
    }
}

// end-snippet

// begin-snippet: fake-secrets-class
public sealed class Login(DBusConnection bus)
{
    public static readonly Dictionary<string, string> Account = new() { ["service"] = "example.org" };

    public async Task<string> DescribeAsync()
    {
        try
        {
            using Secret? token = await new SecretStore(bus).LookUpAsync(Account);
            return token is null ? "Signed out" : "Signed in";
        }
        catch (SecretLockedException)
        {
            return "Unlock your keyring";
        }
    }
}

// end-snippet

// begin-snippet: fake-tray-class
public sealed class BackupTray(DBusConnection bus)
{
    public Task<ShownTrayIcon> ShowAsync()
    {
        var icon = new TrayIcon("backup") { ToolTip = "Running" };
        icon.Menu.Add(new("Pause") { Items = { new("For an hour", () => icon.ToolTip = "Paused") } });
        return icon.ShowAsync(bus);
    }
}

// end-snippet

public sealed class DesktopFakesSnippets
{
    // begin-snippet: fake-notifications-test
    [Fact]
    public async Task TheUserCanRetryAFailedBackup()
    {
        await using var bus = new InMemoryBus();
        await using var server = await FakeNotificationServer.StartAsync(bus.Address);

        Task<bool> retry = new BackupAlerts(await bus.ConnectAsync()).AskToRetryAsync("The disk is full.");
        FakeNotification shown = await server.NextAsync();
        shown.Click("Try again");

        Assert.Equal("The disk is full.", shown.Body);
        Assert.True(await retry);
    }

    // end-snippet

    // begin-snippet: fake-secrets-test
    [Fact]
    public async Task ALockedKeyringDoesNotSignTheUserOut()
    {
        await using var bus = new InMemoryBus();
        await using var keyring = await FakeSecretService.StartAsync(bus.Address);
        keyring.Store("Token", Login.Account, "abc123");
        keyring.IsLocked = true;

        Task<string> status = new Login(await bus.ConnectAsync()).DescribeAsync();
        (await keyring.NextPromptAsync()).Refuse();

        Assert.Equal("Unlock your keyring", await status);
    }

    // end-snippet

    // begin-snippet: fake-tray-test
    [Fact]
    public async Task PausingShowsInTheToolTip()
    {
        await using var bus = new InMemoryBus();
        await using var tray = await FakeTrayHost.StartAsync(bus.Address);
        await using var shown = await new BackupTray(await bus.ConnectAsync()).ShowAsync();

        FakeTrayIcon icon = await tray.NextAsync();
        await icon.ClickMenuAsync("Pause", "For an hour");

        Assert.Equal("Paused", (await icon.GetStateAsync()).ToolTip);
    }

    // end-snippet
}
