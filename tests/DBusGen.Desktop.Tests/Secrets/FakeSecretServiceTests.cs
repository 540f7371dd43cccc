using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Secrets;

/// <summary>What a test can do with the fake.</summary>
public sealed class FakeSecretServiceTests : IAsyncLifetime
{
    private static readonly Dictionary<string, string> Account = new() { ["service"] = "example.org", ["user"] = "ada" };
    private static readonly Dictionary<string, string> Service = new() { ["service"] = "example.org" };

    private readonly FakeTimeProvider _clock = new();
    private FakeSecretService _keyring = null!;
    private DBusConnection _app = null!;
    private SecretStore _store = null!;

    private InMemoryBus Bus { get; } = new();

    public async Task InitializeAsync()
    {
        _keyring = await FakeSecretService.StartAsync(Bus.Address, new() { TimeProvider = _clock });
        _app = await Bus.ConnectAsync();
        _store = new SecretStore(_app);
    }

    public async Task DisposeAsync()
    {
        await _keyring.DisposeAsync();
        await Bus.DisposeAsync();
    }

    [Fact]
    public async Task TheProgramReadsWhatTheTestHasStored()
    {
        DateTimeOffset start = _clock.GetUtcNow();
        _keyring.Store("Old", Account, "old");
        _clock.Advance(TimeSpan.FromHours(1));
        _keyring.Store("Shorter", Service, "other");
        _keyring.Store("New", Account, "new");

        SecretItem item = Assert.Single(await _store.SearchAsync(Account));

        Assert.Equal(("New", "new"), (item.Label, (await item.GetSecretAsync()).RevealText()));
        Assert.Equal((start, start.AddHours(1)), (item.Created, item.Modified));
        Assert.Equal("other", _keyring.LookUp(Service)?.RevealText());
        Assert.Throws<ArgumentException>(() => _keyring.Store("Bad", new Dictionary<string, string> { ["user"] = null! }, "secret"));
    }

    [Fact]
    public async Task TheTestReadsWhatTheProgramHasStoredEvenWhileLocked()
    {
        Assert.Null(_keyring.LookUp(Service));
        await _store.StoreAsync("Lasting", Account, "text");
        await new SecretStore(_app) { Collection = "session" }.StoreAsync("Passing", Account, Secret.FromBytes([1, 2], "a/b"));

        _keyring.IsLocked = true;

        Assert.Equal("text", _keyring.LookUp(Service)?.RevealText());
        Assert.Equal([("Lasting", false), ("Passing", true)], _keyring.Items.Select(item => (item.Label, item.IsTemporary)));
        FakeSecretItem passing = _keyring.Items[1];
        Assert.Equal(Account, passing.Attributes);
        Assert.Equal(
            ("Passing", "a/b", "0102"),
            ($"{passing}", passing.Secret.ContentType, Convert.ToHexString(passing.Secret.RevealBytes()))
        );
    }

    [Fact]
    public async Task ARefusalLeavesItLockedAndOneAcceptanceServesAllWhoWait()
    {
        _keyring.Store("Ours", Account, "secret");
        _keyring.IsLocked = true;
        Task refused = _store.LookUpAsync(Account);
        FakeSecretPrompt first = await NextPromptAsync();
        first.Refuse();
        await Assert.ThrowsAsync<SecretLockedException>(refused.Guarded);
        Assert.True(_keyring.IsLocked);
        Assert.Contains("is closed", Assert.Throws<InvalidOperationException>(first.Accept).Message);

        Task<Secret?[]> both = Task.WhenAll(_store.LookUpAsync(Account), _store.LookUpAsync(Account));
        (await NextPromptAsync()).Accept();

        Assert.Equal(["secret", "secret"], (await both.Guarded()).Select(secret => secret?.RevealText()));
        Assert.False(_keyring.IsLocked);
    }

    [Fact]
    public async Task UnlockingEndsAnOpenPrompt()
    {
        _keyring.IsLocked = true;
        Task storing = _store.StoreAsync("Ours", Account, "secret");
        FakeSecretPrompt prompt = await NextPromptAsync();

        _keyring.IsLocked = false;

        await Task.WhenAll(storing, prompt.Closed).Guarded();
        Assert.Single(_keyring.Items);
    }

    [Fact]
    public async Task CancellingDismissesThePrompt()
    {
        _keyring.IsLocked = true;
        using var cancel = new CancellationTokenSource();
        Task unlocking = new SecretStore(_app) { Parent = ParentWindow.X11(255) }.UnlockAsync(cancel.Token);
        FakeSecretPrompt prompt = await NextPromptAsync();
        Assert.Equal(("255", false), (prompt.WindowId, prompt.Closed.IsCompleted));

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(unlocking.Guarded);
        await prompt.Closed.Guarded();
        Assert.True(_keyring.IsLocked);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task APromptClosesWithItsProgramOrTheService(bool isProgram)
    {
        _keyring.IsLocked = true;
        Task unlocking = _store.UnlockAsync();
        FakeSecretPrompt prompt = await NextPromptAsync();

        await (isProgram ? _app.DisposeAsync().AsTask() : _keyring.StopAsync());

        await prompt.Closed.Guarded();
        await Assert.ThrowsAnyAsync<Exception>(() => unlocking.Guarded());
        Assert.True(unlocking.IsCompleted);
        Assert.Throws<InvalidOperationException>(prompt.Accept);
    }

    [Fact]
    public async Task WithNoKeyringARefusalStoresNothingAndTheTestCanStillSeed()
    {
        _keyring.Store("Ours", Account, "old");
        _keyring.DeleteKeyring();
        Task storing = _store.StoreAsync("Ours", Account, "new");
        FakeSecretPrompt prompt = await NextPromptAsync();

        prompt.Refuse();

        await Assert.ThrowsAsync<SecretLockedException>(storing.Guarded);
        Assert.True(prompt.CreatesKeyring);
        Assert.Empty(_keyring.Items);
        _keyring.Store("Ours", Account, "seeded");
        Assert.Equal("seeded", (await _store.LookUpAsync(Account))?.RevealText());
    }

    [Fact]
    public async Task ItCanBeSeededWhileStoppedAndComesBackLocked()
    {
        await _keyring.StopAsync();
        await _store.LookUpAsync(Account).FailsWithAsync(DBusErrors.ServiceUnknown);
        _keyring.Store("Ours", Account, "secret");

        await _keyring.RestartAsync();

        Assert.True(_keyring.IsLocked);
        _keyring.IsLocked = false;
        Assert.Equal("secret", (await _store.LookUpAsync(Account))?.RevealText());
    }

    [Fact]
    public async Task AWaitEndsWithItsTokenOrTheFake()
    {
        using var cancel = new CancellationTokenSource();
        Task cancelled = _keyring.NextPromptAsync(cancel.Token);
        Task abandoned = _keyring.NextPromptAsync();

        await cancel.CancelAsync();
        await _keyring.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(cancelled.Guarded);
        await Assert.ThrowsAsync<ObjectDisposedException>(abandoned.Guarded);
    }

    private Task<FakeSecretPrompt> NextPromptAsync() => _keyring.NextPromptAsync().Guarded();
}
