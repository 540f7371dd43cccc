namespace DBusGen.SystemTests.Network;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class ProfileTests : WifiTest
{
    private static readonly IPSettings Fixed = IPSettings.Static("192.0.2.20/24", "192.0.2.1", "192.0.2.2", "192.0.2.3");

    [Fact]
    public async Task AnEditAppliesAtOnceAndKeepsThePassword()
    {
        Guid id = await Wifi.JoinAsync("HomeNet", Password).Guarded();
        IPSettings v6 = IPSettings.Static("2001:db8::20/64", "2001:db8::1", "2001:db8::2");

        await Network
            .Profiles.EditAsync(
                id,
                new()
                {
                    IPv4 = Fixed,
                    IPv6 = v6,
                    AutoConnect = false,
                }
            )
            .Guarded();
        await Network.Profiles.EditAsync(id, new() { Name = "Renamed" }).Guarded();

        NetworkProfile saved = Assert.Single(await ListProfilesAsync());
        Assert.Equal((Fixed, v6, false, "Renamed"), (saved.IPv4, saved.IPv6, saved.AutoConnect, saved.Name));
        NetworkDevice device = await WaitForDeviceAsync(device =>
            device.Addresses.Intersect([Fixed.Addresses[0], v6.Addresses[0]]).Count() == 2
            && device.Gateways.Count == 2
            && device.DnsServers.Count == 3
        );
        Assert.Equal(Fixed.Addresses[0], device.Addresses[0]);
        Assert.Equal([Fixed.Gateway!, v6.Gateway!], device.Gateways);
        Assert.Equal([.. Fixed.DnsServers, .. v6.DnsServers], device.DnsServers);

        await Network.Profiles.EditAsync(id, new() { IPv4 = IPSettings.Automatic, IPv6 = IPSettings.Automatic }).Guarded();
        Assert.True(await Network.Profiles.DeactivateAsync(id).Guarded());
        Assert.False(await Network.Profiles.DeactivateAsync(id).Guarded());
        await Network.Profiles.ActivateAsync(id, Wifi.Name).Guarded();

        Assert.Equal(IPSettings.Automatic, Assert.Single(await ListProfilesAsync()).IPv4);
        Assert.DoesNotContain(Fixed.Addresses[0], (await GetDeviceAsync()).Addresses);
        await Assert.ThrowsAsync<ArgumentException>(() => Network.Profiles.EditAsync(id, new() { IPv6 = Fixed }));
        Assert.True(await Network.Profiles.DeleteAsync(id).Guarded());
        Assert.False(await Network.Profiles.DeleteAsync(id).Guarded());
        await FailsAsync(NetworkError.NotFound, Network.Profiles.ActivateAsync(id));
    }

    [Fact]
    public async Task ANetworkWithNoDhcpIsJoinedWithAStaticAddress()
    {
        await Wifi.JoinAsync("Barren", null, new() { Profile = new() { IPv4 = Fixed } }).Guarded();

        Assert.Equal(Fixed.Addresses[0], (await GetDeviceAsync()).Addresses[0]);
    }

    [Fact]
    public async Task AChangeIsUndoneUnlessItIsConfirmedInTime()
    {
        Guid id = await Wifi.JoinAsync("HomeNet", Password).Guarded();
        TimeSpan limit = TimeSpan.FromSeconds(6);
        await using (NetworkCheckpoint late = await ChangeAsync(limit))
        {
            await FailsAsync(NetworkError.Failed, Network.CreateCheckpointAsync(limit));
            LetTimePass(limit);
            await WaitUntilUndoneAsync();
            await FailsAsync(NetworkError.RolledBack, late.ConfirmAsync());
        }

        await (await ChangeAsync(TimeSpan.FromHours(1))).DisposeAsync();
        await WaitUntilUndoneAsync();

        await using (NetworkCheckpoint kept = await ChangeAsync(TimeSpan.FromHours(1)))
        {
            await kept.ConfirmAsync().Guarded();
        }

        Assert.Equal(Fixed, Assert.Single(await ListProfilesAsync()).IPv4);
        await Network.Profiles.ActivateAsync(id).Guarded();

        async Task<NetworkCheckpoint> ChangeAsync(TimeSpan timeout)
        {
            NetworkCheckpoint checkpoint = await Network.CreateCheckpointAsync(timeout).Guarded();
            await Network.Profiles.EditAsync(id, new() { IPv4 = Fixed }).Guarded();
            await WaitForDeviceAsync(device => device.Addresses.Contains(Fixed.Addresses[0]));
            return checkpoint;
        }

        async Task WaitUntilUndoneAsync()
        {
            await WaitForDeviceAsync(device => device.State == DeviceState.Connected && !device.Addresses.Contains(Fixed.Addresses[0]));
            Assert.Equal(IPSettings.Automatic, Assert.Single(await ListProfilesAsync()).IPv4);
        }
    }
}
