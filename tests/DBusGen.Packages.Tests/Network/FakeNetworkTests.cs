using DBusGen.SystemTests.Network;

namespace DBusGen.Packages.Tests.Network;

/// <summary>What the emulated radios cannot show, or only slowly.</summary>
public sealed class FakeNetworkTests : WifiTest
{
    [Theory]
    [InlineData("network-control")]
    [InlineData("settings.modify.system")]
    public async Task ARefusalNamesItsAction(string action)
    {
        Fake.Deny($"org.freedesktop.NetworkManager.{action}");

        NetworkException error = await FailsAsync(NetworkError.NotPermitted, Wifi.JoinAsync("Cafe"));

        Assert.Equal($"org.freedesktop.NetworkManager.{action}", error.PolkitAction);
        Assert.Empty(await ListProfilesAsync());
    }

    // Many devices take long to read, so the daemon often leaves in the middle.
    [Fact]
    public async Task AWatchOfDevicesNeverMixesWhatWasBeforeAndAfterARestart()
    {
        const int Count = 60;
        for (int i = 0; i < Count; i++)
        {
            Fake.AddEthernetDevice($"eth{i}");
        }

        await using var lists = Network.WatchDevicesAsync().GetAsyncEnumerator();
        while (await lists.MoveNextAsync().Guarded() && lists.Current.Count(IsWhole) < Count) { }

        for (int round = 0; round < 10; round++)
        {
            Task<bool> next = Task.Run(() => lists.MoveNextAsync().AsTask());
            await Fake.StopAsync();
            Assert.True(await next.Guarded());
            Assert.Empty(lists.Current);

            await Fake.RestartAsync();
            Assert.True(await lists.MoveNextAsync().Guarded());
            Assert.Equal(Count, lists.Current.Count(IsWhole));
        }

        static bool IsWhole(NetworkDevice device) =>
            device is { State: DeviceState.Connected, ProfileName: not null, Addresses.Count: > 0 };
    }

    [Fact]
    public async Task ADeviceKeepsItsAddressUntilItBeginsToGoDown()
    {
        await Wifi.JoinAsync("Cafe").Guarded();
        using MessageTap changes = Memory.Record(message => message.Member == "PropertiesChanged");

        await Wifi.DisconnectAsync().Guarded();

        IEnumerable<string> kinds = changes.Messages.Select(message => $"{message.Path}".Split('/')[^2]);
        Assert.Equal("Devices", kinds.First(kind => kind is "Devices" or "IP4Config"));
    }

    [Fact]
    public async Task AChangedPasswordReplacesTheSavedOneInTheSameProfile()
    {
        FakeWifiNetwork office = Fake.AddNetwork("Office", Password);
        Guid id = await Wifi.JoinAsync("Office", Password, new() { Profile = new() { Name = "Work" } }).Guarded();
        office.Password = "battery staple";

        Assert.Equal(id, await Wifi.JoinAsync("Office", "battery staple").Guarded());

        await Network.Profiles.ActivateAsync(id).Guarded();
        Assert.Equal("Work", Assert.Single(await ListProfilesAsync()).Name);
    }

    [Fact]
    public async Task AnOpenTwinIsListedApartAndNeverTakesThePlaceOfAProtectedNetwork()
    {
        FakeWifiNetwork office = Fake.AddNetwork("Office", Password);
        Fake.AddNetwork("Office").Strength = 100;
        Assert.Equal(
            [WifiSecurity.Open, WifiSecurity.Wpa2],
            (await Wifi.ScanAsync()).Where(network => network.Ssid == "Office").Select(network => network.Security)
        );
        await Wifi.JoinAsync("Office", Password).Guarded();

        office.IsInRange = false;

        await FailsAsync(NetworkError.NotFound, Wifi.JoinAsync("Office"));
        await FailsAsync(NetworkError.WrongPassword, Wifi.JoinAsync("Office", Password));
    }

    [Fact]
    public async Task AJoinThatAnotherProgramInterruptsDoesNotTakeTheDeviceBack()
    {
        await Wifi.JoinAsync("Cafe").Guarded();
        SlowDownBarren();
        Task joining = Wifi.JoinAsync("Barren");
        await WaitForDeviceAsync(device => device.ProfileName == "Barren");

        Guid theirs = await (await new NetworkClient(await ConnectAsync()).GetWifiAsync()).JoinAsync("HomeNet", Password).Guarded();

        await FailsAsync(NetworkError.Interrupted, joining);
        Assert.Equal(theirs, (await GetDeviceAsync()).ProfileId);
    }

    [Fact]
    public async Task ACheckpointDoesNotOutlastTheDaemon()
    {
        await using NetworkCheckpoint old = await Network.CreateCheckpointAsync(TimeSpan.FromMinutes(1));

        await Fake.RestartAsync();

        await FailsAsync(NetworkError.ServiceUnavailable, old.ConfirmAsync());
    }

    [Fact]
    public async Task ACableConnectsByItselfAndConnectivityIsWatched()
    {
        var states = Read(Network.WatchStateAsync());
        Assert.Equal(NetworkingState.Disconnected, (await states.NextAsync()).Networking);

        Fake.AddEthernetDevice();
        Fake.Connectivity = Connectivity.Portal;

        Assert.Equal("eth0", (await states.NextAsync(state => state.Connectivity == Connectivity.Portal)).PrimaryProfileName);
        await Bus.DisposeAsync();
        await states.Ended.Guarded();
    }

    [Fact]
    public async Task OtherKindsOfSecurityAreNamed()
    {
        Fake.AddNetwork("Campus", null, WifiSecurity.Enterprise);

        Assert.Contains("Enterprise", (await FailsAsync(NetworkError.NotSupported, Wifi.JoinAsync("Campus", Password))).Message);
    }

    [Theory]
    [InlineData("192.168.1.20")]
    [InlineData("192.168.20/24")]
    [InlineData("192.168.1.20/33")]
    [InlineData("::1/-1")]
    public void AMalformedAddressIsRefused(string text) => Assert.Throws<FormatException>(() => InterfaceAddress.Parse(text));

    [Fact]
    public void ANameIsSafeToPrintAndHasAtMost32Bytes()
    {
        Assert.Equal(@"é\x1b[2J", new Ssid("é\e[2J").ToString());
        Assert.Equal(@"\x5c\xe2\x80\xae", new Ssid("\\\u202e").ToString());
        Assert.False(Latin == "");
        Assert.Throws<ArgumentException>(() => new Ssid(new string('é', 17)));
    }

    [Theory]
    [InlineData("192.168.001.010")]
    [InlineData("8.8.8")]
    public void AMalformedGatewayOrServerIsRefused(string text)
    {
        Assert.Throws<FormatException>(() => IPSettings.Static("10.0.0.2/8", text));
        Assert.Throws<FormatException>(() => IPSettings.Static("10.0.0.2/8", null, text));
    }

    [Fact]
    public async Task EditsAtOnceAllCountAndNoneTakesAStaticAddressAway()
    {
        Guid id = await Wifi.JoinAsync("Cafe", null, new() { Profile = new() { IPv4 = IPSettings.Static("10.0.0.2/8") } }).Guarded();

        await Task.WhenAll(
            Network.Profiles.EditAsync(id, new() { Name = "x" }),
            Network.Profiles.EditAsync(id, new() { AutoConnect = false })
        );

        Assert.True(Assert.Single(await ListProfilesAsync()) is { Name: "x", AutoConnect: false });
        await Assert.ThrowsAsync<ArgumentException>(() =>
            Network.Profiles.EditAsync(id, new() { IPv4 = new() { Method = IPMethod.Other } })
        );
    }

    [Fact]
    public async Task AProgramThatDiesWhileItTriesAPasswordLeavesTheSavedOne()
    {
        FakeWifiNetwork office = Fake.AddNetwork("Office", Password);
        Guid id = await Wifi.JoinAsync("Office", Password).Guarded();
        office.Answers = false;
        DBusConnection dying = await ConnectAsync();
        Task joining = (await new NetworkClient(dying).GetWifiAsync()).JoinAsync("Office", "wrong horse");
        await WaitForDeviceAsync(device => device.State == DeviceState.Connecting);

        await dying.DisposeAsync();
        await Assert.ThrowsAnyAsync<Exception>(joining.Guarded);
        office.Answers = true;

        await AssertOnlyAsync(id);
    }
}
