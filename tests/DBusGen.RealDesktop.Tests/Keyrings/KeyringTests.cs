namespace DBusGen.RealDesktop.Tests.Keyrings;

/// <summary>What must hold on every keyring.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public abstract class KeyringTests : DesktopTest
{
    protected Dictionary<string, string> Account { get; } = new() { ["service"] = "example.org", ["user"] = $"{Guid.NewGuid():N}" };

    protected SecretStore Store => new(App);

    protected SecretStore Unattended => new(App) { AllowPrompts = false };

    protected SecretServiceProxy Service => new(App, "org.freedesktop.secrets", "/org/freedesktop/secrets");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task StoringReplacesAndSecretToolAgrees(bool allowsPrompts)
    {
        SecretStore store = allowsPrompts ? Store : Unattended;

        for (int round = 0; round < 10; round++)
        {
            await store.StoreAsync("Token", Account, $"sécret {round}").Guarded();
            Assert.Equal($"sécret {round}", (await store.LookUpAsync(Account).Guarded())?.RevealText());
        }

        Assert.Single(await store.SearchAsync(Account).Guarded());
        Assert.Equal("sécret 9", await Shell.RunAsync($"secret-tool lookup user {Account["user"]}"));
        Assert.Equal(1, await Store.DeleteAsync(Account).Guarded());
        Assert.Null(await store.LookUpAsync(Account).Guarded());
    }

    // KWallet misreads about one key exchange in 150, unless the client avoids those keys.
    [Fact]
    public async Task EveryKeyExchangeIsUnderstood()
    {
        await Store.StoreAsync("Token", Account, "secret").Guarded();

        for (int round = 0; round < 600; round++)
        {
            Assert.Equal("secret", (await Store.LookUpAsync(Account).Guarded())?.RevealText());
        }
    }

    [Fact]
    public async Task ALockedKeyringIsNotTakenForEmpty()
    {
        await Store.StoreAsync("Token", Account, "secret").Guarded();
        await WhileLockedAsync(async () =>
        {
            await Assert.ThrowsAsync<SecretLockedException>(() => Unattended.LookUpAsync(Account).Guarded());
            await Assert.ThrowsAsync<SecretLockedException>(() => Unattended.DeleteAsync(Account).Guarded());
            await Assert.ThrowsAsync<SecretLockedException>(() => Unattended.StoreAsync("Token", Account, "new").Guarded());
        });

        Assert.Equal("secret", (await Store.LookUpAsync(Account).Guarded())?.RevealText());
    }

    /// <summary>A restart is the one way to unlock all three with no dialog.</summary>
    protected abstract Task RestartAsync();

    protected abstract Task LockAsync();

    protected async Task WhileLockedAsync(Func<Task> check)
    {
        await LockAsync().Guarded();
        try
        {
            await check();
        }
        finally
        {
            await RestartAsync();
        }
    }

    protected async Task AssertHasNoSessionKeyringAsync()
    {
        string before = await ListKeyringsAsync();

        var error = await Assert.ThrowsAsync<DBusException>(() =>
            new SecretStore(App) { Collection = "session" }
                .StoreAsync("Token", Account, "secret")
                .Guarded()
        );

        Assert.Equal(DBusErrors.NotSupported, error.ErrorName);
        Assert.Equal(before, await ListKeyringsAsync());
        Assert.Null(await Store.LookUpAsync(Account).Guarded());
    }

    private static Task<string> ListKeyringsAsync() =>
        Shell.RunAsync(
            "gdbus call --session -d org.freedesktop.secrets -o /org/freedesktop/secrets "
                + "-m org.freedesktop.DBus.Properties.Get org.freedesktop.Secret.Service Collections"
        );
}
