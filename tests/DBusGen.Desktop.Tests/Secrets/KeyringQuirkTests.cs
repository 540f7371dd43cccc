using DBusGen.Fakes;
using DBusGen.Fakes.SecretWire;

namespace DBusGen.Desktop.Tests.Secrets;

/// <summary>The habits of KeePassXC and KWallet, on the fake.</summary>
public sealed class KeyringQuirkTests : ClockedTest
{
    private static readonly Dictionary<string, string> Account = new() { ["service"] = "example.org", ["user"] = "ada" };

    private SecretStore Store => new(App);

    private SecretStore Unattended => new(App) { AllowPrompts = false };

    private SecretServiceProxy Service => new(App, "org.freedesktop.secrets", "/org/freedesktop/secrets");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task StoringOnKeePassReplaces(bool allowsPrompts)
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.KeePassXC);
        var store = new SecretStore(App) { AllowPrompts = allowsPrompts };

        for (int round = 0; round < 10; round++)
        {
            await store.StoreAsync($"Token {round}", Account, $"secret {round}").Guarded();
            Assert.Equal($"secret {round}", (await store.LookUpAsync(Account).Guarded())?.RevealText());
        }

        Assert.Equal("Token 9", Assert.Single(keyring.Items).Label);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 3)]
    public async Task CopiesOnKeePassNeverGiveAnOldSecret(bool allowsPrompts, int entriesLeft)
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.KeePassXC);
        await AddCopiesAsync("first", "second", "third");
        var store = new SecretStore(App) { AllowPrompts = allowsPrompts };
        Assert.Equal("third", (await store.LookUpAsync(Account).Guarded())?.RevealText());

        await store.StoreAsync("Token", Account, "new").Guarded();

        Assert.Equal(Enumerable.Repeat("new", entriesLeft), keyring.Items.Select(item => item.Secret.RevealText()));
    }

    [Theory]
    [InlineData("UserName", 2)]
    [InlineData("URL", 2)]
    [InlineData("scope", 2)]
    [InlineData("Notes", 1)]
    [InlineData("otp", 1)]
    public async Task OnlyAProgramsOwnFurtherAttributeMakesAnotherSecretOnKeePass(string attribute, int entries)
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.KeePassXC);
        keyring.Store("Other", new Dictionary<string, string>(Account) { [attribute] = "more" }, "other");

        await Store.StoreAsync("Token", Account, "new").Guarded();

        Assert.Equal(entries, keyring.Items.Count);
        Assert.Equal("new", (await Store.LookUpAsync(Account).Guarded())?.RevealText());
    }

    [Fact]
    public async Task AnEntryIsTheSameAfterItsOneTimeCodeHasChanged()
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.KeePassXC);
        keyring.Store("Token", new Dictionary<string, string>(Account) { ["otp"] = "seed" }, "secret");
        SecretItem item = Assert.Single(await Store.SearchAsync(Account).Guarded());

        Clock.Advance(TimeSpan.FromSeconds(30));

        Assert.Equal("secret", (await item.GetSecretAsync().Guarded()).RevealText());
    }

    [Theory]
    [InlineData("look up")]
    [InlineData("search")]
    [InlineData("delete")]
    public async Task LockedKeePassIsNotTakenForEmpty(string action)
    {
        await using FakeSecretService keyring = await StartLockedKeePassAsync();
        using MessageTap searches = Bus.Record(message => message.Member == "SearchItems");

        await Assert.ThrowsAsync<SecretLockedException>(() => Act(Unattended).Guarded());
        Task refused = Act(Store);
        (await keyring.NextPromptAsync().Guarded()).Refuse();
        await Assert.ThrowsAsync<SecretLockedException>(() => refused.Guarded());

        // The real one would have shown its dialog for a search.
        Assert.Empty(searches.Messages);

        Task Act(SecretStore store) =>
            action switch
            {
                "look up" => store.LookUpAsync(Account),
                "search" => store.SearchAsync(Account),
                _ => store.DeleteAsync(Account),
            };
    }

    [Fact]
    public async Task ThePersonMayTakeLongToUnlockKeePass()
    {
        await using FakeSecretService keyring = await StartLockedKeePassAsync();
        Task<int> deleting = Store.DeleteAsync(Account);
        FakeSecretPrompt prompt = await keyring.NextPromptAsync().Guarded();

        Clock.Advance(TimeSpan.FromHours(1));
        prompt.Accept();

        Assert.Equal(1, await deleting.Guarded());
    }

    [Fact]
    public async Task KeePassThatLocksJustBeforeTheSearchIsNotTakenForEmpty()
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.KeePassXC);
        keyring.Store("Token", Account, "secret");
        using MessageTap search = Bus.Hold(message => message.Member == "SearchItems");
        Task lookUp = Store.LookUpAsync(Account);
        await search.NextAsync().Guarded();

        keyring.IsLocked = true;
        Clock.Advance(TimeSpan.FromHours(1));
        search.Release();

        await Assert.ThrowsAsync<SecretLockedException>(() => lookUp.Guarded());
    }

    [Fact]
    public async Task AnEmptyLockedGnomeKeyringHasNoSecretAndAsksNothing()
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.GnomeKeyring);
        keyring.IsLocked = true;

        Assert.Null(await Unattended.LookUpAsync(Account).Guarded());
    }

    [Fact]
    public async Task AServiceThatOnlySearchesIsSearched()
    {
        DBusConnection service = await Bus.ConnectAsync();
        Variant none = Variant.Create(Array.Empty<ObjectPath>());
        service.ExportHandler(Service.Path, (call, _) =>
            new(
                call.Member == "SearchItems" ? call.CreateReturn(none, none) : call.CreateError(DBusErrors.UnknownMethod, "No such method.")
            )
        );
        await service.RequestNameAsync(Service.Destination!);

        Assert.Null(await Store.LookUpAsync(Account).Guarded());
    }

    [Fact]
    public async Task AServicesOwnRefusalIsALockedKeyring()
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.GnomeKeyring);
        keyring.Store("Token", Account, "secret");
        using MessageTap fetch = Bus.Hold(message => message.Member == "GetSecret");
        Task lookUp = Store.LookUpAsync(Account);
        await fetch.NextAsync().Guarded();

        keyring.IsLocked = true;
        fetch.Release();

        await Assert.ThrowsAsync<SecretLockedException>(() => lookUp.Guarded());
    }

    /// <summary>KWallet misreads about one exchange in 170, so chance alone would pass this once in 100,000 runs.</summary>
    [Fact]
    public async Task EveryTransferToKWalletArrives()
    {
        await using FakeSecretService keyring = await StartAsync(KeyringKind.KWallet);
        keyring.Store("Token", Account, "secret");
        SecretItem item = Assert.Single(await Store.SearchAsync(Account).Guarded());

        for (int transfer = 0; transfer < 2000; transfer++)
        {
            Assert.Equal("secret", (await item.GetSecretAsync().Guarded()).RevealText());
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ASecretForTheSessionIsNeverPutOnDisk(bool isKWallet)
    {
        await using FakeSecretService keyring = await StartAsync(isKWallet ? KeyringKind.KWallet : KeyringKind.KeePassXC);

        await new SecretStore(App) { Collection = "session" }
            .StoreAsync("Token", Account, "secret")
            .FailsWithAsync(DBusErrors.NotSupported);

        Assert.Single(await Service.Properties.Collections.GetAsync());
    }

    private Task<FakeSecretService> StartAsync(KeyringKind kind) =>
        FakeSecretService.StartAsync(Bus.Address, new() { TimeProvider = Clock }, kind);

    private async Task<FakeSecretService> StartLockedKeePassAsync()
    {
        FakeSecretService keyring = await StartAsync(KeyringKind.KeePassXC);
        keyring.Store("Token", Account, "secret");
        keyring.IsLocked = true;
        return keyring;
    }

    private async Task AddCopiesAsync(params string[] secrets)
    {
        var collection = new SecretCollectionProxy(App, Service.Destination, await Service.ReadAliasAsync("default"));
        (_, ObjectPath session) = await Service.OpenSessionAsync("plain", "");
        Options properties = new()
        {
            ["org.freedesktop.Secret.Item.Label"] = "Token",
            ["org.freedesktop.Secret.Item.Attributes"] = Variant.Create(Account),
        };
        foreach (string secret in secrets)
        {
            SecretEnvelope envelope = new(session, [], System.Text.Encoding.UTF8.GetBytes(secret), "text/plain");
            (_, ObjectPath prompt) = await collection.CreateItemAsync(properties, envelope, replace: false);
            await new SecretPromptProxy(App, Service.Destination, prompt).PromptAsync("");
        }
    }
}
