using DBusGen.Desktop.Tests.Media;

namespace DBusGen.Desktop.Tests;

/// <summary>An application behind Flatpak's bus proxy, with no permissions.</summary>
public sealed class SandboxTests : IDisposable
{
    private readonly DesktopSession _desktop = new();

    public void Dispose() => _desktop.Dispose();

    [Theory]
    [InlineData("org.freedesktop.Notifications", "show")]
    [InlineData("org.freedesktop.Notifications", "notify")]
    [InlineData("org.freedesktop.secrets", "store")]
    [InlineData("org.freedesktop.secrets", "look up")]
    [InlineData("org.freedesktop.secrets", "search")]
    [InlineData("org.freedesktop.secrets", "delete")]
    [InlineData("org.freedesktop.secrets", "unlock")]
    [InlineData("org.mpris.MediaPlayer2.radio", "pause")]
    [InlineData("org.mpris.MediaPlayer2.radio", "read")]
    public async Task AHiddenServiceIsNamedWithItsPermission(string service, string job)
    {
        await (await _desktop.Bus.ConnectAsync()).RequestNameAsync(service);
        DBusConnection app = await _desktop.ConnectSandboxedAsync();
        Dictionary<string, string> account = new() { ["user"] = "ada" };

        Task working = job switch
        {
            "show" => new Notifier(app, "Test").ShowAsync(new("Title")),
            "notify" => new Notifier(app, "Test").NotifyAsync(new("Title")),
            "store" => new SecretStore(app).StoreAsync("Label", account, "secret"),
            "look up" => new SecretStore(app).LookUpAsync(account),
            "search" => new SecretStore(app).SearchAsync(account),
            "delete" => new SecretStore(app).DeleteAsync(account),
            "unlock" => new SecretStore(app).UnlockAsync(),
            "pause" => new RemotePlayer(app, "radio").PauseAsync(),
            _ => new RemotePlayer(app, "radio").GetStateAsync(),
        };

        DBusException error = await Assert.ThrowsAsync<DBusException>(() => working.Guarded());
        Assert.Contains($"--talk-name={service}", error.Message);
    }

    [Theory]
    [InlineData("org.example.Editor")]
    [InlineData("org.mpris.MediaPlayer2.radio")]
    public async Task ANameThatMayNotBeOwnedIsNamedWithItsPermission(string name)
    {
        DBusConnection refused = await _desktop.ConnectSandboxedAsync();
        DBusConnection permitted = await _desktop.ConnectSandboxedAsync($"--own={name}");

        DBusException error = await Assert.ThrowsAsync<DBusException>(() => OwnAsync(refused).Guarded());
        Assert.Contains($"--own-name={name}", error.Message);

        await using IAsyncDisposable? owner = await OwnAsync(permitted).Guarded();
        Assert.NotNull(owner);

        async Task<IAsyncDisposable?> OwnAsync(DBusConnection app) =>
            name.EndsWith(".radio", StringComparison.Ordinal)
                ? await PublishedPlayer.StartAsync(app, "radio", new Jukebox())
                : await SingleInstance.ClaimAsync(app, name, new());
    }
}
