namespace DBusGen.RealDesktop.Tests.Keyrings;

[Trait("Scene", "kwallet")]
public sealed class KWalletTests : KeyringTests
{
    [Fact]
    public Task ASessionsSecretMakesNoWallet() => AssertHasNoSessionKeyringAsync();

    protected override Task LockAsync() =>
        Shell.RunAsync("gdbus call --session -d org.kde.kwalletd6 -o /modules/kwalletd6 -m org.kde.KWallet.closeAllWallets");

    protected override Task RestartAsync() => Shell.RunAsync("stop kwallet; kwallet.sh");
}
