namespace DBusGen.Packages.Tests.Bluetooth;

public sealed class AdapterWatchTests : SensorTest
{
    [Fact]
    public async Task AFirstListingThatTimesOutIsNotTakenForNoAdapters()
    {
        bool isFirst = true;
        using MessageTap lost = Wire.Drop(message => message.Member == Listing && Interlocked.Exchange(ref isFirst, false));
        var adapters = Read(Client.WatchAdaptersAsync());

        await OutwaitAsync(lost);

        Assert.Equal([Adapter], await adapters.NextAsync());
    }

    [Fact]
    public async Task AnAdapterIsSeenToComeWhileCallsTimeOut()
    {
        var adapters = Read(Client.WatchAdaptersAsync());
        await adapters.NextAsync();
        using MessageTap held = Hold(Listing);

        BlueZ.AddAdapter();
        Task<IReadOnlyList<BluetoothAdapter>> next = adapters.NextAsync();
        await Clock.TurnUntilAsync(next, TimeSpan.FromSeconds(1));

        Assert.Equal(2, (await next).Count);
    }

    [Fact]
    public async Task TheAdaptersReturnWithABluetoothdThatIsSlowToListThem()
    {
        var adapters = Read(Client.WatchAdaptersAsync());
        await adapters.NextAsync();
        await BlueZ.StopAsync();
        Assert.Empty(await adapters.NextAsync());

        using (MessageTap held = Hold(Listing))
        {
            await BlueZ.RestartAsync();
            await OutwaitAsync(held);
            Assert.Equal(DBusNoReplyReason.TimedOut, Assert.IsType<DBusException>(await Reported.NextAsync()).NoReplyReason);
        }

        Assert.Equal([Adapter], await adapters.NextAsync());
    }

    [Fact]
    public async Task ASlowReaderStillSeesARestart()
    {
        await using var adapters = Client.WatchAdaptersAsync().GetAsyncEnumerator();
        Assert.True(await adapters.MoveNextAsync().Guarded());
        var quick = Read(Client.WatchAdaptersAsync());
        await quick.NextAsync();

        await BlueZ.StopAsync();
        await quick.NextAsync(all => all.Count == 0);
        await BlueZ.RestartAsync();
        await quick.NextAsync(all => all.Count == 1);

        Assert.True(await adapters.MoveNextAsync().Guarded());
        Assert.Empty(adapters.Current);
        Assert.True(await adapters.MoveNextAsync().Guarded());
        Assert.Equal([Adapter], adapters.Current);
    }

    [Fact]
    public async Task TurningAnAdapterOffIsNoNews()
    {
        var adapters = Read(Client.WatchAdaptersAsync());
        await adapters.NextAsync();

        await Adapter.SetPoweredAsync(false);
        Radio.Remove();

        Assert.Empty(await adapters.NextAsync());
    }
}
