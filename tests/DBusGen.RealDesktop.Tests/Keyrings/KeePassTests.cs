namespace DBusGen.RealDesktop.Tests.Keyrings;

[Trait("Scene", "keepassxc")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class KeePassTests : KeyringTests
{
    private const string Window = "org.keepassxc.KeePassXC.MainWindow";

    [Fact]
    public Task ASessionsSecretMakesNoDatabase() => AssertHasNoSessionKeyringAsync();

    [Fact]
    public async Task CopiesThatWereLeftBehindDoNotWin()
    {
        ObjectPath session = (await Service.OpenSessionAsync("plain", "")).Session;
        var database = new SecretCollectionProxy(App, Service.Destination, await Service.ReadAliasAsync("default"));
        Dictionary<string, Variant> properties = new()
        {
            ["org.freedesktop.Secret.Item.Label"] = "Token",
            ["org.freedesktop.Secret.Item.Attributes"] = Variant.Create(Account),
        };
        for (int copy = 0; copy < 3; copy++)
        {
            (_, ObjectPath path) = await database.CreateItemAsync(properties, new(session, [], "old"u8.ToArray(), "text/plain"), false);
            var prompt = new SecretPromptProxy(App, Service.Destination, path);
            using var completions = await prompt.Signals.Completed.SubscribeAsync();
            await prompt.PromptAsync("");
            await completions.ReadAsync().Guarded();
        }

        Assert.Equal(3, (await Store.SearchAsync(Account).Guarded()).Count);

        await Store.StoreAsync("Token", Account, "new").Guarded();

        SecretItem left = Assert.Single(await Store.SearchAsync(Account).Guarded());
        Assert.Equal("new", (await left.GetSecretAsync().Guarded()).RevealText());
    }

    [Fact]
    [Trait(Input, "yes")]
    public async Task RefusingToUnlockIsNotTakenForAnEmptyDatabase()
    {
        await Store.StoreAsync("Token", Account, "secret").Guarded();
        await WhileLockedAsync(async () =>
        {
            Task<int> deleting = Store.DeleteAsync(Account);

            await Shell.RunAsync("xdotool search --sync --onlyvisible --name 'Unlock Database' windowfocus --sync sleep .5 key Escape");

            await Assert.ThrowsAsync<SecretLockedException>(() => deleting.Guarded());
        });
    }

    // It declines while it is still saving.
    protected override Task LockAsync() =>
        Shell.RunAsync(
            $"lock() {{ gdbus call --session -d {Window} -o /keepassxc -m {Window}.lockAllDatabases; keyring_is_locked true; }}; retry lock"
        );

    protected override Task RestartAsync() => Shell.RunAsync("stop keepassxc; keepassxc.sh");
}
