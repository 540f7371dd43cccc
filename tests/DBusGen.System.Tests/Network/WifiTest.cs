namespace DBusGen.SystemTests.Network;

/// <summary>The half for the real NetworkManager, with emulated radios.</summary>
public abstract partial class WifiTest : MachineTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await ResetAsync();
        await Network
            .WatchDevicesAsync()
            .FirstAsync(all => all.Any(device => device is { Name: "wlan0", State: DeviceState.Disconnected }))
            .Guarded();
        Wifi = await Network.GetWifiAsync("wlan0");
    }

    /// <summary>The second radio is left alone, since it would join each saved network too.</summary>
    internal static Task ResetAsync() =>
        ShellAsync(
            """
            ./wifi
            systemctl start NetworkManager
            nmcli radio wifi on
            until nmcli device set wlan1 autoconnect no; do sleep .2; done
            nmcli -g TYPE,UUID connection | sed -n 's/^802-11-wireless://p' | xargs -r nmcli connection delete
            """
        );

    protected static Task StopDaemonAsync() => ShellAsync("systemctl stop NetworkManager");

    protected static Task StartDaemonAsync() =>
        ShellAsync("systemctl start NetworkManager; until nmcli device set wlan1 autoconnect no; do sleep .2; done");

    /// <summary>The switch blocks every radio of the machine, and so also the access point's.</summary>
    protected static Task ReviveAccessPointAsync() =>
        ShellAsync(
            "rfkill unblock wlan; systemctl restart ap; until ip netns exec ap iw dev barren info | grep -q 'ssid Barren'; do sleep .2; done"
        );

    // Here these happen by themselves.
    protected static void SlowDownBarren() { }

    protected static void LetTimePass(TimeSpan time) => _ = time;
}
