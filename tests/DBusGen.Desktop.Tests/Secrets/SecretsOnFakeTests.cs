using DBusGen.Fakes;

namespace DBusGen.Desktop.Tests.Secrets;

public sealed class SecretsOnFakeTests : SecretTests
{
    private FakeSecretService _keyring = null!;

    public override async Task InitializeAsync()
    {
        _keyring = await FakeSecretService.StartAsync(Desktop.Bus.Address);
        await base.InitializeAsync();
    }

    public override async Task DisposeAsync()
    {
        await _keyring.DisposeAsync();
        await base.DisposeAsync();
    }

    protected override Task StartKeyringAsync(bool unlocked)
    {
        if (unlocked)
        {
            _keyring.IsLocked = false;
        }

        return _keyring.IsRunning ? Task.CompletedTask : _keyring.RestartAsync();
    }

    protected override Task KillKeyringAsync() => _keyring.StopAsync();

    protected override void DeleteStoredKeyring() => _keyring.DeleteKeyring();

    protected override Task WaitForPromptAsync() => NextPromptAsync(createsKeyring: false);

    protected override async Task AcceptUnlockingAsync() => (await NextPromptAsync(createsKeyring: false)).Accept();

    protected override async Task RefuseUnlockingAsync() => (await NextPromptAsync(createsKeyring: false)).Refuse();

    protected override async Task AcceptCreatingAsync() => (await NextPromptAsync(createsKeyring: true)).Accept();

    private async Task<FakeSecretPrompt> NextPromptAsync(bool createsKeyring)
    {
        FakeSecretPrompt prompt = await _keyring.NextPromptAsync().Guarded();
        Assert.Equal(createsKeyring, prompt.CreatesKeyring);
        return prompt;
    }
}
