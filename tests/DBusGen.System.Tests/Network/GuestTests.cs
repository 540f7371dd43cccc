namespace DBusGen.SystemTests.Network;

/// <summary>Another test runs this as an unprivileged user, and reads the action that it fails for. As root, it shows that all is allowed.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class GuestTests : MachineTest
{
    [Fact]
    public async Task EveryKindOfChangeIsMade()
    {
        await (Environment.IsPrivilegedProcess ? WifiTest.ResetAsync() : Task.CompletedTask);
        var network = new NetworkClient(Bus);
        try
        {
            WifiDevice wifi = await network.GetWifiAsync("wlan0");
            Assert.NotEmpty(await wifi.ScanAsync());
            await wifi.JoinAsync("HomeNet", "correct horse");
            await (await wifi.StartHotspotAsync("Setup", "correct horse")).DisposeAsync();
            await (await network.CreateCheckpointAsync(TimeSpan.FromMinutes(1))).ConfirmAsync();
            await network.SetWifiEnabledAsync(true);
        }
        catch (NetworkException error) when (error.Error == NetworkError.NotPermitted)
        {
            Assert.Fail($"NEEDS {error.PolkitAction}\n{error}");
        }
    }
}
