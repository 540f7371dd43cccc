namespace DBusGen.SystemTests.Network;

/// <summary>
/// A test with a Wi-Fi device that has no profiles. Each test project adds the other half of this class, with these networks: HomeNet
/// (WPA2), Modern (WPA3), Cafe (open), Attic (WPA2, hidden), Barren (open, no DHCP), and an open one whose name is no UTF-8.
/// </summary>
public abstract partial class WifiTest
{
    protected const string Password = "correct horse";

    protected static Ssid Latin { get; } = new([(byte)'c', 0xE9]);

    protected NetworkClient Network => new(Bus);

    protected WifiDevice Wifi { get; private set; } = null!;

    protected static async Task<NetworkException> FailsAsync(NetworkError expected, Task attempt)
    {
        Exception? error = await Record.ExceptionAsync(attempt.Guarded);
        Assert.True(error is NetworkException typed && typed.Error == expected, $"Expected {expected}, but got: {error}");
        return (NetworkException)error;
    }

    protected async Task<NetworkDevice> GetDeviceAsync() => (await Network.GetDevicesAsync()).Single(device => device.Name == Wifi.Name);

    protected async Task<NetworkProfile[]> ListProfilesAsync() =>
        [.. (await Network.Profiles.ListAsync()).Where(profile => profile.Kind == NetworkKind.Wifi)];

    protected Task<NetworkDevice> WaitForDeviceAsync(Func<NetworkDevice, bool> fits) =>
        Network.WatchDevicesAsync().SelectMany(all => all).FirstAsync(device => device.Name == Wifi.Name && fits(device)).Guarded();

    protected async Task AssertOnlyAsync(Guid profile)
    {
        NetworkDevice device = await GetDeviceAsync();
        Assert.Equal((DeviceState.Connected, profile), (device.State, device.ProfileId));
        Assert.Equal([profile], (await ListProfilesAsync()).Select(saved => saved.Id));
    }
}
