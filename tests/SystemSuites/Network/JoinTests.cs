namespace DBusGen.SystemTests.Network;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class JoinTests : WifiTest
{
    [Fact]
    public async Task AScanGivesEachNetworkOnceAndEachKindIsJoined()
    {
        IReadOnlyList<WifiNetwork> found = await Wifi.ScanAsync().Guarded();

        AssertLines(
            "Barren Open\nCafe Open\nHomeNet Wpa2\nModern Wpa3\nc\\xe9 Open",
            found.Select(network => $"{network.Ssid} {network.Security}").Order(StringComparer.Ordinal)
        );
        Assert.All(found, network => Assert.True(network is { Strength: > 0, Frequency: 2437, IsActive: false }));
        (Ssid Name, string? Password, bool IsHidden)[] networks =
        [
            ("HomeNet", Password, false),
            ("Modern", Password, false),
            (Latin, null, false),
            ("Attic", Password, true),
        ];
        foreach ((Ssid name, string? password, bool isHidden) in networks)
        {
            Guid id = await Wifi.JoinAsync(name, password, new() { IsHidden = isHidden }).Guarded();

            NetworkDevice device = await GetDeviceAsync();
            Assert.Equal((DeviceState.Connected, id), (device.State, device.ProfileId));
            Assert.StartsWith("192.0.2.", $"{device.Addresses[0]}");
            Assert.Equal(name, (await ListProfilesAsync()).Single(profile => profile.Id == id).Ssid);
        }
    }

    [Fact]
    public async Task JoiningTwiceMakesOneProfileWhichOutlastsARestartUntilItIsForgotten()
    {
        var states = Read(Network.WatchStateAsync());
        Guid[] ids = await Task.WhenAll(Wifi.JoinAsync("HomeNet", Password), Wifi.JoinAsync("HomeNet", Password)).Guarded();
        await AssertOnlyAsync(Assert.Single(ids.Distinct()));
        await states.NextAsync(state => state is { PrimaryProfileName: "HomeNet", Networking: NetworkingState.ConnectedGlobal });
        Assert.Equal("HomeNet", Assert.Single(await Wifi.GetNetworksAsync(), network => network.IsActive).Ssid);
        Assert.True(await Wifi.DisconnectAsync().Guarded());
        Assert.False(await Wifi.DisconnectAsync().Guarded());

        await StopDaemonAsync();
        await states.NextAsync(state => state == new NetworkState());
        await FailsAsync(NetworkError.ServiceUnavailable, Wifi.ScanAsync());
        await StartDaemonAsync();
        await WaitForDeviceAsync(_ => true);

        Assert.Equal(ids[0], await Wifi.JoinAsync("HomeNet").Guarded());
        await AssertOnlyAsync(ids[0]);
        await states.NextAsync(state => state.PrimaryProfileName == "HomeNet");
        Assert.True(await Wifi.ForgetAsync("HomeNet").Guarded());
        Assert.False(await Wifi.ForgetAsync("HomeNet").Guarded());
        await WaitForDeviceAsync(device => device is { State: DeviceState.Disconnected, Addresses: [] });
    }

    [Theory]
    [InlineData("HomeNet", "wrong horse", NetworkError.WrongPassword)]
    [InlineData("Modern", "wrong horse", NetworkError.WrongPassword)]
    [InlineData("Barren", null, NetworkError.NoAddress)]
    public async Task AFailedJoinLeavesNoProfileAndTheOldNetworkComesBack(string ssid, string? password, NetworkError expected)
    {
        Guid old = await Wifi.JoinAsync("Cafe", null, new() { Profile = new() { AutoConnect = false } }).Guarded();

        NetworkException error = await FailsAsync(expected, Wifi.JoinAsync(ssid, password));

        Assert.DoesNotContain("horse", error.ToString());
        await AssertOnlyAsync(old);
    }

    [Fact]
    public async Task WhatCannotWorkIsRefusedWithoutLeavingTheNetwork()
    {
        Guid old = await Wifi.JoinAsync("Cafe").Guarded();
        var devices = Read(
            Network
                .WatchDevicesAsync()
                .Select(all => all.Single(device => device.Name == Wifi.Name).State)
                .Where(state => state != DeviceState.Connected)
        );

        foreach (string? misfit in new[] { null, "short", new('x', 64), "nul\0in the middle", "half a \ud83d pair" })
        {
            await FailsAsync(NetworkError.WrongPassword, Wifi.JoinAsync("HomeNet", misfit));
        }

        await FailsAsync(NetworkError.WrongPassword, Wifi.JoinAsync("Barren", Password));
        await FailsAsync(NetworkError.NotFound, Wifi.JoinAsync("Nowhere"));
        await FailsAsync(NetworkError.NotFound, Network.GetWifiAsync("wlan77"));

        Assert.Equal(0, devices.Count);
        await AssertOnlyAsync(old);
    }

    [Fact]
    public async Task AWrongPasswordForASavedNetworkKeepsTheRightOne()
    {
        Guid id = await Wifi.JoinAsync("HomeNet", Password).Guarded();

        await FailsAsync(NetworkError.WrongPassword, Wifi.JoinAsync("HomeNet", "wrong horse"));

        await AssertOnlyAsync(id);
        Assert.Equal(id, await Wifi.JoinAsync("HomeNet", Password, new() { Profile = new() { Name = "Home" } }).Guarded());
        Assert.Equal("Home", (await GetDeviceAsync()).ProfileName);
        await Network.Profiles.ActivateAsync(id).Guarded();
    }

    [Fact]
    public async Task ACancelledJoinIsUndone()
    {
        Guid old = await Wifi.JoinAsync("Cafe", null, new() { Profile = new() { AutoConnect = false } }).Guarded();
        using var patience = new CancellationTokenSource();
        SlowDownBarren();
        Task joining = Wifi.JoinAsync("Barren", null, null, patience.Token);
        await WaitForDeviceAsync(device => device.ProfileName == "Barren");

        await patience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(joining.Guarded);
        await WaitForDeviceAsync(device => device.State == DeviceState.Connected);
        await AssertOnlyAsync(old);
    }

    [Fact]
    public async Task AJoinEndsWhenTheDaemonDoes()
    {
        SlowDownBarren();
        Task joining = Wifi.JoinAsync("Barren");
        await WaitForDeviceAsync(device => device.ProfileName == "Barren");

        await StopDaemonAsync();

        NetworkException error = await Assert.ThrowsAsync<NetworkException>(joining.Guarded);
        await StartDaemonAsync();

        // Version 1.42 gives the same reason as for a device that is unplugged.
        Assert.True(error.Error is NetworkError.ServiceUnavailable or NetworkError.DeviceUnavailable, error.Message);
    }

    [Fact]
    public async Task TheSwitchTurnsWifiOffAndOn()
    {
        await Network.SetWifiEnabledAsync(false).Guarded();
        Assert.False((await Network.GetStateAsync()).IsWifiEnabled);
        await FailsAsync(NetworkError.DeviceUnavailable, Wifi.JoinAsync("Cafe"));

        await Network.SetWifiEnabledAsync(true).Guarded();
        await ReviveAccessPointAsync();

        await AssertOnlyAsync(await Wifi.JoinAsync("Cafe").Guarded());
    }

    [Fact]
    public async Task AHotspotComesBackAfterAFailedJoinAndLeavesNothing()
    {
        await Assert.ThrowsAsync<ArgumentException>(() => Wifi.StartHotspotAsync("Setup", "short"));
        await Wifi.StartHotspotAsync("Setup", null).Guarded();
        WifiHotspot hotspot = await Wifi.StartHotspotAsync("Setup", Password).Guarded();
        Assert.Equal(InterfaceAddress.Parse("10.42.0.1/24"), hotspot.Address);

        await FailsAsync(NetworkError.NoAddress, Wifi.JoinAsync("Barren"));

        await AssertOnlyAsync(hotspot.ProfileId);
        await hotspot.DisposeAsync();
        Assert.Empty(await ListProfilesAsync());
    }
}
