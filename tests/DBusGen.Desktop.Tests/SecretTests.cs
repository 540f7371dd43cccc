using System.Text;
using System.Text.Json;

namespace DBusGen.Desktop.Tests;

/// <summary>Against gnome-keyring, its real prompter and secret-tool.</summary>
public sealed class SecretTests : IAsyncLifetime, IDisposable
{
    private const string Name = "org.freedesktop.secrets";
    private const string KeyringPassword = "sesame";
    private const string Password = "hunter2 é€";
    private const string UnlockTitle = "Unlock Login Keyring";

    private static readonly Dictionary<string, string> Account = new() { ["service"] = "example.org", ["user"] = "ada" };
    private static readonly Dictionary<string, string> Service = new() { ["service"] = "example.org" };
    private static readonly string[] TypePassword = ["key", .. KeyringPassword.Select(letter => $"{letter}"), "Return"];
    private static readonly JsonSerializerOptions WithFields = new() { IncludeFields = true };

    private readonly DesktopSession _desktop = new();
    private ChildProgram _daemon = null!;
    private DBusConnection _app = null!;
    private SecretStore _store = null!;

    public async Task InitializeAsync()
    {
        await StartKeyringAsync(unlocked: true);
        _app = await _desktop.Bus.ConnectAsync();
        _store = new SecretStore(_app);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _desktop.Dispose();

    [Fact]
    public async Task SecretToolReadsOursAndWeReadItsOwn()
    {
        await _store.StoreAsync("Ours", Account, Password);
        Assert.Equal(Password, await _desktop.RunAsync("secret-tool", "lookup", "service", "example.org", "user", "ada"));

        await _desktop.TryRunAsync("theirs é", "secret-tool", "store", "--label=Theirs", "service", "example.org", "user", "bob");
        Assert.Equal("theirs é", (await _store.LookUpAsync(new Dictionary<string, string> { ["user"] = "bob" }))?.RevealText());

        IReadOnlyList<SecretItem> found = await _store.SearchAsync(Service);
        Assert.Equal(["Ours ada", "Theirs bob"], found.Select(item => $"{item.Label} {item.Attributes["user"]}").Order());
        Assert.Equal(2, await _store.DeleteAsync(Service));
        Assert.Equal(1, (await _desktop.TryRunAsync("", "secret-tool", "lookup", "service", "example.org")).ExitCode);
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

        await new SecretStore(_app) { Collection = "session" }.StoreAsync("Key", Account, Secret.FromBytes(bytes));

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
        DBusConnection monitor = await _desktop.Bus.ConnectAsync();
        await using var traffic = (await monitor.BecomeMonitorAsync()).GetAsyncEnumerator();

        await _store.StoreAsync("Ours", Account, Password);
        Secret secret = (await _store.LookUpAsync(Account))!;
        await new DBusDaemonProxy(_app).GetIdAsync();

        List<string?> members = [];
        while (await traffic.NextAsync() is { Member: not "GetId" } message)
        {
            members.Add(message.Member);
            Assert.Equal(-1, message.Serialize(1).AsSpan().IndexOf("hunter2"u8));
        }

        Assert.Equal((2, 2), (members.Count(member => member == "OpenSession"), members.Count(member => member == "Close")));
        Assert.Equal("""(secret) {"ContentType":"text/plain"}""", $"{secret} {JsonSerializer.Serialize(secret, WithFields)}");
        secret.Dispose();
        Assert.Throws<ObjectDisposedException>(secret.RevealText);
    }

    [Fact]
    public void ErrorsAboutASecretQuoteNothingOfIt()
    {
        Exception notUnicode = Assert.Throws<ArgumentException>(() => (Secret)"hunter2\ud800");
        Exception notText = Assert.Throws<InvalidOperationException>(
            Secret.FromBytes([.. Encoding.UTF8.GetBytes("hunter2"), 0xfe]).RevealText
        );

        Assert.All([notUnicode, notText], error => Assert.DoesNotMatch("(?i)hunter|d800|\\[fe", error.ToString()));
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
        await _desktop.TypeIntoAsync(UnlockTitle, TypePassword);

        SecretItem item = Assert.Single(await searching.Guarded());
        Assert.Equal(("Ours", "ada", Password), (item.Label, item.Attributes["user"], (await item.GetSecretAsync()).RevealText()));
    }

    [Fact]
    public async Task ADismissedPromptIsNotMistakenForAMissingSecret()
    {
        await StoreAndLockAsync();

        Task<Secret?> looking = _store.LookUpAsync(Account);
        await _desktop.TypeIntoAsync(UnlockTitle, "key", "Escape");

        await Assert.ThrowsAsync<SecretLockedException>(() => looking.Guarded());
    }

    [Fact]
    public async Task CancellingDoesNotCrashGnomeKeyring()
    {
        await StoreAndLockAsync();
        using var cancel = new CancellationTokenSource();
        Task<Secret?> looking = _store.LookUpAsync(Account, cancel.Token);
        await _desktop.WaitForWindowAsync(UnlockTitle);

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => looking.Guarded());
        Task unlocking = _store.UnlockAsync();
        await Task.WhenAll(_desktop.TypeIntoAsync(UnlockTitle, TypePassword), unlocking.Guarded());
        Assert.Equal(Password, (await _store.LookUpAsync(Account))?.RevealText());
    }

    [Fact]
    public async Task CancellingDismissesThePromptOfAnyOtherKeyring()
    {
        await _desktop.KillAsync(_daemon, Name);
        DBusConnection keyring = await _desktop.Bus.ConnectAsync();
        var calls = new Inbox<string?>();
        keyring.ExportHandler("/", (call, _) => new(Answer(call)), includeSubtree: true);
        await keyring.RequestNameAsync(Name);
        using var cancel = new CancellationTokenSource();
        Task unlocking = new SecretStore(_app) { Parent = ParentWindow.X11(255) }.UnlockAsync(cancel.Token);
        Assert.Equal("255", await calls.NextAsync());

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(unlocking.Guarded);
        Assert.Equal("Dismiss", await calls.NextAsync());

        DBusMessage Answer(DBusMessage call)
        {
            switch (call.Member)
            {
                case "ReadAlias":
                    return call.CreateReturn(new ObjectPath("/keyring"));
                case "Unlock":
                    return call.CreateReturn(Variant.Create(Array.Empty<ObjectPath>()), new ObjectPath("/prompt"));
                case "Introspect":
                    return call.CreateReturn("<node/>");
                default:
                    calls.Add(call.Member == "Prompt" ? call.ReadBody()[0].GetString() : call.Member);
                    return call.CreateReturn();
            }
        }
    }

    [Fact]
    public async Task AKeyringThatDiesAtThePromptIsAnError()
    {
        await StoreAndLockAsync();
        Task<Secret?> looking = _store.LookUpAsync(Account);
        await _desktop.WaitForWindowAsync(UnlockTitle);

        await _desktop.KillAsync(_daemon, Name);

        await looking.FailsWithAsync(DBusErrors.NameHasNoOwner);
    }

    [Fact]
    public async Task WithPromptsOffALockedKeyringThrowsButAMissingSecretIsNull()
    {
        await StoreAndLockAsync();
        var quiet = new SecretStore(_app) { AllowPrompts = false };

        await Assert.ThrowsAsync<SecretLockedException>(() => quiet.LookUpAsync(Account));
        await Assert.ThrowsAsync<SecretLockedException>(() => quiet.StoreAsync("Ours", Account, "new"));
        Assert.Null(await quiet.LookUpAsync(new Dictionary<string, string> { ["user"] = "nobody" }));
    }

    [Fact]
    public async Task AUserWithNoKeyringIsAskedToMakeOne()
    {
        await _desktop.KillAsync(_daemon, Name);
        Directory.Delete(_desktop["data/keyrings"], recursive: true);
        await StartKeyringAsync(unlocked: false);
        await StartPrompterAsync();

        Task storing = _store.StoreAsync("Ours", Account, Password);
        await _desktop.TypeIntoAsync("gcr-prompter", "key", "a", "Tab", "a", "Return");
        await storing.Guarded();

        Assert.Equal(Password, await _desktop.RunAsync("secret-tool", "lookup", "user", "ada"));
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
        await _desktop.KillAsync(_daemon, Name);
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

    private async Task StartKeyringAsync(bool unlocked)
    {
        _daemon = _desktop.Start(
            "gnome-keyring-daemon",
            ["--foreground", "--components=secrets", .. unlocked ? ["--unlock"] : Array.Empty<string>()]
        );
        await _daemon.Input.WriteAsync(unlocked ? KeyringPassword : "");
        _daemon.Input.Close();
        await _desktop.WaitForAsync(Name, _daemon);
    }

    private async Task StartPrompterAsync()
    {
        // The prompter would otherwise exit after ten idle seconds, and this bus cannot start it again.
        _desktop.Environment["GCR_PERSIST"] = "1";
        await _desktop.StartDisplayAsync();
        await _desktop.StartServiceAsync("org.gnome.keyring.SystemPrompter", "/usr/libexec/gcr-prompter");
    }

    private async Task StoreAndLockAsync()
    {
        await _store.StoreAsync("Ours", Account, Password);
        await _desktop.KillAsync(_daemon, Name);
        await StartKeyringAsync(unlocked: false);
        await StartPrompterAsync();
    }
}
