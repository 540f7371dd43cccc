using System.Text.Json;

namespace DBusGen.Desktop.Tests.Secrets;

/// <summary>What holds both for GNOME Keyring with its real prompter, and for the fake. secret-tool is a second client of each.</summary>
public abstract class SecretTests : IAsyncLifetime
{
    protected const string Name = "org.freedesktop.secrets";

    private const string Password = "hunter2 é€";
    private const string Errors = "org.freedesktop.Secret.Error";

    private static readonly Dictionary<string, string> Account = new() { ["service"] = "example.org", ["user"] = "ada" };
    private static readonly Dictionary<string, string> Service = new() { ["service"] = "example.org" };
    private static readonly JsonSerializerOptions WithFields = new() { IncludeFields = true };

    private SecretStore _store = null!;

    protected DesktopSession Desktop { get; } = new();

    protected DBusConnection App { get; private set; } = null!;

    private SecretServiceProxy ServiceProxy => new(App, Name, "/org/freedesktop/secrets");

    public virtual async Task InitializeAsync()
    {
        await StartKeyringAsync(unlocked: true);
        App = await Desktop.Bus.ConnectAsync();
        _store = new SecretStore(App);
    }

    public virtual Task DisposeAsync()
    {
        Desktop.Dispose();
        return Task.CompletedTask;
    }

    [Fact]
    public async Task SecretToolReadsOursAndWeReadItsOwn()
    {
        await _store.StoreAsync("Ours", Account, Password);
        Assert.Equal(Password, await Desktop.RunAsync("secret-tool", "lookup", "service", "example.org", "user", "ada"));

        await Desktop.TryRunAsync("theirs é", "secret-tool", "store", "--label=Theirs", "service", "example.org", "user", "bob");
        Assert.Equal("theirs é", (await _store.LookUpAsync(new Dictionary<string, string> { ["user"] = "bob" }))?.RevealText());

        IReadOnlyList<SecretItem> found = await _store.SearchAsync(Service);
        Assert.Equal(["Ours ada", "Theirs bob"], found.Select(item => $"{item.Label} {item.Attributes["user"]}").Order());
        Assert.Equal(2, await _store.DeleteAsync(Service));
        Assert.Equal(1, (await Desktop.TryRunAsync("", "secret-tool", "lookup", "service", "example.org")).ExitCode);
        Assert.Null(await _store.LookUpAsync(Account));
    }

    [Fact]
    public async Task StoringAgainReplaces()
    {
        await _store.StoreAsync("First", Account, "one");
        await _store.StoreAsync("Second", Account, "two");

        SecretItem item = Assert.Single(await _store.SearchAsync(Account));
        Assert.Equal(("Second", "two"), (item.Label, (await item.GetSecretAsync()).RevealText()));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    [InlineData(16)]
    [InlineData(5000)]
    public async Task BytesOfAnyLengthSurvive(int length)
    {
        byte[] bytes = [.. Enumerable.Range(0, length).Select(index => (byte)(index * 7))];

        await new SecretStore(App) { Collection = "session" }.StoreAsync("Key", Account, Secret.FromBytes(bytes));

        Assert.Equal(bytes, (await _store.LookUpAsync(Account))!.RevealBytes().ToArray());
    }

    // One session in 256 has a shared number that starts with a zero byte. With this many, the test meets one 19 times in 20.
    [Fact]
    public async Task EverySessionAgreesOnItsKey()
    {
        await _store.StoreAsync("Ours", Account, Password);
        SecretItem item = Assert.Single(await _store.SearchAsync(Account));

        await Parallel.ForAsync(0, 768, async (_, token) => Assert.Equal(Password, (await item.GetSecretAsync(token)).RevealText()));
    }

    [Fact]
    public async Task ASecretShowsNeitherOnTheBusNorInAnyText()
    {
        DBusConnection monitor = await Desktop.Bus.ConnectAsync();
        await using var traffic = (await monitor.BecomeMonitorAsync()).GetAsyncEnumerator();

        await _store.StoreAsync("Ours", Account, Password);
        Secret secret = (await _store.LookUpAsync(Account))!;
        await new DBusDaemonProxy(App).GetIdAsync();

        List<string?> members = [];
        while (await traffic.NextAsync() is { Member: not "GetId" } message)
        {
            members.Add(message.Member);
            Assert.Equal(-1, message.Serialize(1).AsSpan().IndexOf("hunter2"u8));
        }

        // One session in 256 is closed unused, since KWallet would derive another key for it.
        string steps = string.Join(' ', members.Where(member => member is "OpenSession" or "CreateItem" or "GetSecret" or "Close"));
        Assert.Equal(
            "OpenSession CreateItem Close OpenSession GetSecret Close",
            steps.Replace("OpenSession Close ", "", StringComparison.Ordinal)
        );
        Assert.Equal("""(secret) {"ContentType":"text/plain"}""", $"{secret} {JsonSerializer.Serialize(secret, WithFields)}");
        secret.Dispose();
        Assert.Throws<ObjectDisposedException>(secret.RevealText);
    }

    [Fact]
    public async Task WithoutAttributesNothingIsDeleted()
    {
        await _store.StoreAsync("Ours", Account, Password);

        await Assert.ThrowsAsync<ArgumentException>(() => _store.DeleteAsync(new Dictionary<string, string>()));

        Assert.Single(await _store.SearchAsync(new Dictionary<string, string>()));
    }

    [Fact]
    public async Task TheUserUnlocksAtThePrompt()
    {
        await StoreAndLockAsync();

        Task<IReadOnlyList<SecretItem>> searching = _store.SearchAsync(Account);
        await AcceptUnlockingAsync();

        SecretItem item = Assert.Single(await searching.Guarded());
        Assert.Equal(("Ours", "ada", Password), (item.Label, item.Attributes["user"], (await item.GetSecretAsync()).RevealText()));
    }

    [Fact]
    public async Task ADismissedPromptIsNotMistakenForAMissingSecret()
    {
        await StoreAndLockAsync();

        Task<Secret?> looking = _store.LookUpAsync(Account);
        await RefuseUnlockingAsync();

        await Assert.ThrowsAsync<SecretLockedException>(() => looking.Guarded());
    }

    // GNOME Keyring would crash if its prompt were dismissed.
    [Fact]
    public async Task TheKeyringOutlivesACancelledPrompt()
    {
        await StoreAndLockAsync();
        using var cancel = new CancellationTokenSource();
        Task<Secret?> looking = _store.LookUpAsync(Account, cancel.Token);
        await WaitForPromptAsync();

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => looking.Guarded());
        Task unlocking = _store.UnlockAsync();
        await Task.WhenAll(AcceptUnlockingAsync(), unlocking.Guarded());
        Assert.Equal(Password, (await _store.LookUpAsync(Account))?.RevealText());
    }

    [Fact]
    public async Task AKeyringThatDiesAtThePromptIsAnError()
    {
        await StoreAndLockAsync();
        Task<Secret?> looking = _store.LookUpAsync(Account);
        await WaitForPromptAsync();

        await KillKeyringAsync();

        await looking.FailsWithAsync(DBusErrors.NameHasNoOwner);
    }

    [Fact]
    public async Task WithPromptsOffALockedKeyringThrowsButAMissingSecretIsNull()
    {
        await StoreAndLockAsync();
        var quiet = new SecretStore(App) { AllowPrompts = false };

        await Assert.ThrowsAsync<SecretLockedException>(() => quiet.LookUpAsync(Account));
        await Assert.ThrowsAsync<SecretLockedException>(() => quiet.StoreAsync("Ours", Account, "new"));
        Assert.Null(await quiet.LookUpAsync(new Dictionary<string, string> { ["user"] = "nobody" }));
    }

    [Fact]
    public async Task AUserWithNoKeyringIsAskedToMakeOne()
    {
        await KillKeyringAsync();
        DeleteStoredKeyring();
        await StartKeyringAsync(unlocked: false);
        await StartPrompterAsync();

        Task storing = _store.StoreAsync("Ours", Account, Password);
        await AcceptCreatingAsync();
        await storing.Guarded();

        Assert.Equal(Password, await Desktop.RunAsync("secret-tool", "lookup", "user", "ada"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AnEntryWithFurtherAttributesIsAnotherSecret(bool isLongerFirst)
    {
        foreach (string round in (string[])["old", "new"])
        {
            foreach (Dictionary<string, string> attributes in isLongerFirst ? [Account, Service] : new[] { Service, Account })
            {
                await _store.StoreAsync($"{round} {attributes.Count}", attributes, $"{round} secret {attributes.Count}");
            }
        }

        Assert.Equal(["new 1", "new 2"], (await _store.SearchAsync(Service)).Select(item => item.Label).Order());
        Assert.Equal("new secret 1", (await _store.LookUpAsync(Service))?.RevealText());
        Assert.Equal("new secret 2", (await _store.LookUpAsync(Account))?.RevealText());
    }

    [Fact]
    public async Task AnItemFromBeforeARestartNeverTouchesTheEntryThatHasItsPathNow()
    {
        await _store.StoreAsync("Ours", Account, Password);
        SecretItem stale = Assert.Single(await _store.SearchAsync(Account));
        await stale.DeleteAsync();
        await KillKeyringAsync();
        await StartKeyringAsync(unlocked: true);
        Dictionary<string, string> bank = new() { ["service"] = "bank" };
        await _store.StoreAsync("Bank", bank, "other");
        Assert.Equal(stale.Path, Assert.Single(await _store.SearchAsync(bank)).Path);

        await Assert.ThrowsAsync<DBusException>(() => stale.GetSecretAsync());
        await Assert.ThrowsAsync<DBusException>(() => stale.DeleteAsync());

        Assert.Equal("other", (await _store.LookUpAsync(bank))?.RevealText());
    }

    [Fact]
    public async Task AnEntryThatIsDeletedMeanwhileIsNoError()
    {
        for (int round = 0; round < 5; round++)
        {
            await _store.StoreAsync("Ours", Account, Password);

            Task<Secret?> lookUp = _store.LookUpAsync(Account);
            int[] deleted = await Task.WhenAll(_store.DeleteAsync(Account), _store.DeleteAsync(Account));

            Assert.Equal(1, deleted.Sum());
            Assert.Contains((await lookUp)?.RevealText(), new[] { null, Password });
        }
    }

    [Fact]
    public async Task ARestartKeepsTheDefaultKeyringAndEmptiesTheSession()
    {
        await _store.StoreAsync("Lasting", Account, Password);
        await new SecretStore(App) { Collection = "session" }.StoreAsync("Passing", Service, Password);

        await KillKeyringAsync();
        await StartKeyringAsync(unlocked: false);

        (ObjectPath[] unlocked, ObjectPath[] locked) = await ServiceProxy.SearchItemsAsync(Service);
        Assert.Empty(unlocked);
        var item = await new SecretItemProxy(App, Name, Assert.Single(locked)).Properties.GetAllAsync();
        Assert.Equal((true, "", false), (item.Locked, item.Label, item.Attributes!.ContainsKey("user")));
    }

    [Fact]
    public async Task OnlyThreeAliasesExistAndNoOtherCanBeMade()
    {
        ObjectPath[] paths = await Task.WhenAll(
            ((string[])["default", "login", "session", "other"]).Select(alias => ServiceProxy.ReadAliasAsync(alias))
        );

        Assert.Equal(["login", "login", "session", ""], paths.Select(path => path.Value.Split('/')[^1]));
        Assert.Equal(
            [paths[0].Value, paths[2].Value],
            (await ServiceProxy.Properties.Collections.GetAsync()).Select(path => path.Value).Order()
        );
        await new SecretStore(App) { Collection = "other" }
            .StoreAsync("Ours", Account, Password)
            .FailsWithAsync(DBusErrors.NotSupported);
    }

    [Fact]
    public async Task APlainSessionServesItsOwnerUntilItIsClosed()
    {
        await _store.StoreAsync("Ours", Account, "old");
        var item = new SecretItemProxy(App, Name, Assert.Single(await _store.SearchAsync(Account)).Path);
        DBusConnection stranger = await Desktop.Bus.ConnectAsync();
        (_, ObjectPath session) = await ServiceProxy.OpenSessionAsync("plain", "");

        Assert.Equal("old"u8.ToArray(), (await item.GetSecretAsync(session)).Value);
        await item.SetSecretAsync(new(session, [], "new"u8.ToArray(), "text/plain"));
        Assert.Equal("new", (await _store.LookUpAsync(Account))?.RevealText());

        await new SecretItemProxy(stranger, Name, item.Path).GetSecretAsync(session).FailsWithAsync($"{Errors}.NoSession");
        await new SecretSessionProxy(stranger, Name, session).CloseAsync().FailsWithAsync(DBusErrors.AccessDenied);
        await new SecretSessionProxy(App, Name, session).CloseAsync();
        await item.GetSecretAsync(session).FailsWithAsync($"{Errors}.NoSession");
        await ServiceProxy.OpenSessionAsync("rot13", "").FailsWithAsync(DBusErrors.NotSupported);
        await ServiceProxy.OpenSessionAsync("plain", 1).FailsWithAsync(DBusErrors.InvalidArgs);
    }

    [Fact]
    public async Task WhatIsLockedRefusesEveryUseAndItsPromptIsItsOwnersAlone()
    {
        await _store.StoreAsync("Ours", Account, Password);
        var item = new SecretItemProxy(App, Name, Assert.Single(await _store.SearchAsync(Account)).Path);
        var collection = new SecretCollectionProxy(App, Name, "/org/freedesktop/secrets/aliases/default");
        (_, ObjectPath session) = await ServiceProxy.OpenSessionAsync("plain", "");
        SecretEnvelope envelope = new(session, [], [1], "text/plain");
        Options properties = new() { ["org.freedesktop.Secret.Item.Label"] = "New" };

        await ServiceProxy.LockAsync([item.Path]);

        Assert.True(await collection.Properties.Locked.GetAsync());
        Assert.Equal([item.Path], await collection.SearchItemsAsync(Account));
        await item.GetSecretAsync(session).FailsWithAsync($"{Errors}.IsLocked");
        await item.SetSecretAsync(envelope).FailsWithAsync($"{Errors}.IsLocked");
        await item.Properties.Label.SetAsync("New").FailsWithAsync($"{Errors}.IsLocked");
        await item.DeleteAsync().FailsWithAsync($"{Errors}.IsLocked");
        await collection.CreateItemAsync(properties, envelope, replace: false).FailsWithAsync($"{Errors}.IsLocked");
        (_, ObjectPath prompt) = await ServiceProxy.UnlockAsync([item.Path]);
        await new SecretPromptProxy(await Desktop.Bus.ConnectAsync(), Name, prompt).PromptAsync("").FailsWithAsync(DBusErrors.AccessDenied);
    }

    [Fact]
    public async Task ChangesAreAnnounced()
    {
        await using var signals = await App.SubscribeAsync(new DBusMatchRule { Type = DBusMessageType.Signal, Sender = Name });

        await _store.StoreAsync("Ours", Account, Password);
        await ExpectAsync("login ItemCreated", "login Items");

        var item = new SecretItemProxy(App, Name, Assert.Single(await _store.SearchAsync(Account)).Path);
        await item.Properties.Label.SetAsync("New");
        await ExpectAsync("login ItemChanged", "1 Label");

        await item.DeleteAsync();
        await ExpectAsync("login ItemDeleted", "login Items");

        await ServiceProxy.LockAsync([await ServiceProxy.ReadAliasAsync("default")]);
        await ExpectAsync("secrets CollectionChanged", "login Locked");

        await new SecretCollectionProxy(App, Name, await ServiceProxy.ReadAliasAsync("session")).DeleteAsync();
        await ExpectAsync("secrets CollectionDeleted", "secrets Collections");

        async Task ExpectAsync(params string[] announcements)
        {
            foreach (string expected in announcements)
            {
                DBusMessage signal = await signals.ReadAsync().Guarded();
                string? what = signal.Member == "PropertiesChanged" ? signal.ReadBody()[1].Get<Options>().Keys.Single() : signal.Member;
                Assert.Equal(expected, $"{signal.Path?.Name} {what}");
            }
        }
    }

    protected abstract Task StartKeyringAsync(bool unlocked);

    protected abstract Task KillKeyringAsync();

    /// <summary>Deletes the default keyring of a service that is not running.</summary>
    protected abstract void DeleteStoredKeyring();

    /// <summary>Starts whatever else it takes to show a prompt.</summary>
    protected virtual Task StartPrompterAsync() => Task.CompletedTask;

    protected abstract Task WaitForPromptAsync();

    protected abstract Task AcceptUnlockingAsync();

    protected abstract Task RefuseUnlockingAsync();

    protected abstract Task AcceptCreatingAsync();

    private async Task StoreAndLockAsync()
    {
        await _store.StoreAsync("Ours", Account, Password);
        await KillKeyringAsync();
        await StartKeyringAsync(unlocked: false);
        await StartPrompterAsync();
    }
}
