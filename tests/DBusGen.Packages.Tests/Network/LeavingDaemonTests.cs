using DBusGen.SystemTests.Network;

namespace DBusGen.Packages.Tests.Network;

/// <summary>A daemon that leaves during a request must not seem to have no devices or profiles.</summary>
public sealed class LeavingDaemonTests : WifiTest
{
    [Theory]
    [InlineData("state")]
    [InlineData("devices")]
    [InlineData("wifi")]
    [InlineData("networks")]
    [InlineData("scan")]
    [InlineData("join")]
    [InlineData("disconnect")]
    [InlineData("forget")]
    [InlineData("hotspot")]
    [InlineData("profiles")]
    [InlineData("activate")]
    [InlineData("deactivate")]
    [InlineData("delete")]
    [InlineData("edit")]
    public async Task OneThatLeavesWhileItListsItsObjectsIsUnavailable(string request)
    {
        Guid id = await Wifi.JoinAsync("Cafe").Guarded();
        using MessageTap listing = Memory.Hold(message => message.Member == "GetManagedObjects");

        await AssertUnavailableAsync(Start(request, id), listing);
    }

    [Theory]
    [InlineData("join")]
    [InlineData("profiles")]
    [InlineData("deactivate")]
    [InlineData("edit")]
    public async Task OneThatLeavesWhileItsProfilesAreReadIsUnavailable(string request)
    {
        Guid id = await Wifi.JoinAsync("Cafe").Guarded();
        using MessageTap reading = Memory.Hold(message => message.Member == "GetSettings");

        await AssertUnavailableAsync(Start(request, id), reading);
    }

    [Theory]
    [InlineData("deactivate", "DeactivateConnection")]
    [InlineData("disconnect", "Disconnect")]
    [InlineData("edit", "Update2")]
    public async Task OneThatLeavesBeforeAChangeHasTakenEffectIsUnavailable(string request, string member)
    {
        Guid id = await Wifi.JoinAsync("Cafe").Guarded();
        using MessageTap changing = Memory.Hold(message => message.Member == member);

        await AssertUnavailableAsync(Start(request, id), changing);
    }

    private async Task AssertUnavailableAsync(Task request, MessageTap held)
    {
        await held.NextAsync().Guarded();
        await Fake.Connection!.ReleaseNameAsync("org.freedesktop.NetworkManager");
        held.Dispose();

        await FailsAsync(NetworkError.ServiceUnavailable, request);
    }

    private Task Start(string request, Guid id) =>
        request switch
        {
            "state" => Network.GetStateAsync(),
            "devices" => Network.GetDevicesAsync(),
            "wifi" => Network.GetWifiAsync(),
            "networks" => Wifi.GetNetworksAsync(),
            "scan" => Wifi.ScanAsync(),
            "join" => Wifi.JoinAsync("HomeNet", Password),
            "disconnect" => Wifi.DisconnectAsync(),
            "forget" => Wifi.ForgetAsync("Cafe"),
            "hotspot" => Wifi.StartHotspotAsync("Setup", Password),
            "profiles" => Network.Profiles.ListAsync(),
            "activate" => Network.Profiles.ActivateAsync(id),
            "deactivate" => Network.Profiles.DeactivateAsync(id),
            "delete" => Network.Profiles.DeleteAsync(id),
            _ => Network.Profiles.EditAsync(id, new() { IPv4 = new() { Method = IPMethod.Automatic } }),
        };
}
