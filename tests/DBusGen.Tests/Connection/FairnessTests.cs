using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>No client of a service holds up another.</summary>
public sealed class FairnessTests
{
    [Fact]
    public async Task SendersAreTakenInTurnAndEachKeepsItsOwnOrder()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(service: new() { MaxIncomingCallsPerSender = 5000 });
        DBusConnection other = await rig.Bus.ConnectAsync();
        TaskCompletionSource release = Expect.Gate();
        var poked = new Inbox<int>();
        rig.Player.OnPoke = number =>
        {
            release.Task.Block();
            poked.Add(number);
        };
        await using DBusSubscription<DBusMessage> arrivals = rig.Service.ReceiveAll();

        await Task.WhenAll(Enumerable.Range(0, 3000).Select(rig.Proxy.PokeAsync));
        await arrivals.Where(message => message.Member == "Poke").Take(3000).CountAsync().Guarded();
        await new PlayerProxy(other, Player.Name, Player.Path).PokeAsync(-1);
        await arrivals.FirstAsync(message => message.Member == "Poke").Guarded();
        await new DBusDaemonProxy(rig.Service).GetIdAsync().Guarded();
        release.SetResult();

        List<int> order = await poked.TakeAsync(3001);
        Assert.InRange(order.IndexOf(-1), 1, 2);
        Assert.Equal(Enumerable.Range(0, 3000), order.Where(number => number >= 0));
    }

    [Fact]
    public async Task OnlyTheSenderThatExceedsItsShareIsRefused()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(service: new() { MaxIncomingCallsPerSender = 3 });
        var answer = new TaskCompletionSource<string>();
        rig.Player.OnRun = (_, _) => answer.Task;

        Task<string>[] calls = [.. Enumerable.Range(0, 4).Select(_ => rig.Proxy.RunAsync(""))];

        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, calls[3]);
        Assert.Equal(3, await new PlayerProxy(await rig.Bus.ConnectAsync(), Player.Name, Player.Path).AddAsync(1, 2).Guarded());
        answer.SetResult("done");
        Assert.Equal(["done", "done", "done"], await Task.WhenAll(calls[..3]).Guarded());
        Assert.Equal(3, await rig.Proxy.AddAsync(1, 2).Guarded());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task APeerThatHasStoppedHoldsUpNeitherAnotherPeerNorItsOwnDisposal(bool sharesStub)
    {
        var patient = new DBusConnectionOptions { SendTimeout = Timeout.InfiniteTimeSpan, MaxQueuedBytes = 8 << 20 };
        var player = new Player();
        var stub = new PlayerStub(player);
        using ScriptedPeer stopped = await ScriptedPeer.StartAsync(patient);
        stopped.Connection.Export(Player.Path, stub);
        (DBusConnection service, DBusConnection client) = DBusConnection.CreatePair(patient);
        await using (service)
        await using (client)
        {
            service.Export(Player.Path, sharesStub ? stub : new PlayerStub(player));
            var proxy = new PlayerProxy(client, null, Player.Path);
            await using DBusSubscription<string> titles = await proxy.Properties.Title.WatchAsync();
            player.OnRun = (title, _) => Task.FromResult(player.Title = title);

            for (int i = 0; i < 30; i++)
            {
                string title = new((char)('a' + i), 100_000);
                await proxy.RunAsync(title).Guarded();
                await proxy.Properties.Lyrics.SetAsync(title).Guarded();
                await ScriptedPeer.OnOwnThread(() => player.Title = title).Guarded();
                Assert.Equal([title, title], await titles.Take(2).ToListAsync().Guarded());
            }

            await ScriptedPeer.OnOwnThread(() => stopped.Connection.DisposeAsync().AsTask()).Unwrap().Guarded();
        }
    }
}
