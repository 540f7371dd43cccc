namespace DBusGen.RealDesktop.Tests.Keyrings;

[Trait("Scene", "gnome-keyring")]
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class GnomeKeyringTests : KeyringTests
{
    [Fact]
    public async Task ASessionsSecretEndsWithTheDaemon()
    {
        await new SecretStore(App) { Collection = "session" }
            .StoreAsync("Token", Account, "secret")
            .Guarded();
        Assert.NotNull(await Store.LookUpAsync(Account).Guarded());

        await RestartAsync();

        Assert.Null(await Store.LookUpAsync(Account).Guarded());
    }

    protected override async Task LockAsync() => await Service.LockAsync([await Service.ReadAliasAsync("default")]);

    protected override Task RestartAsync() => Shell.RunAsync("stop keyring; gnome-keyring.sh");
}
