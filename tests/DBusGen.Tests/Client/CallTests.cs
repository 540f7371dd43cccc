using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

public sealed class CallTests
{
    [Fact]
    public async Task EveryReturnFormCarriesItsValue()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var poked = new Inbox<int>();
        rig.Player.OnPoke = poked.Add;

        Assert.Equal(5, await rig.Proxy.SeekAsync(5));
        Assert.Equal(7, await rig.Proxy.AddAsync(3, 4));
        Assert.Equal("żółw", rig.Proxy.Echo("żółw"));
        await rig.Proxy.PokeAsync(9);
        Assert.Equal(9, await poked.NextAsync());
    }

    [Fact]
    public async Task ConcurrentCallsGetTheirOwnReplies()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        int[] sums = await Task.WhenAll(Enumerable.Range(0, 5000).Select(i => Task.Run(async () => await rig.Proxy.AddAsync(i, i))))
            .Guarded();

        Assert.Equal(Enumerable.Range(0, 5000).Select(i => 2 * i), sums);
    }

    [Fact]
    public async Task LargeMessagesArriveWhole()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        string[] texts =
        [
            .. ((int[])[100, 8_000, 9_000, 65_400, 65_536, 600_000, 20_000_000, 5]).Select(length =>
                string.Concat(Enumerable.Range(0, length).Select(i => (char)('a' + (i % 23))))
            ),
        ];

        Assert.Equal(texts, await Task.WhenAll(texts.Select(text => rig.Proxy.RunAsync(text))).Guarded());
    }

    [Fact]
    public async Task TheDefaultTimeoutIs25SecondsAndTheNearestSettingWins()
    {
        Assert.Equal(TimeSpan.FromSeconds(25), new DBusConnectionOptions().CallTimeout);
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, _) => new TaskCompletionSource<string>().Task;
        var hasty = new PlayerProxy(rig.Client, Player.Name, Player.Path)
        {
            CallDefaults = new() { Timeout = TimeSpan.FromMilliseconds(20) },
        };

        DBusException byProxy = await Expect.ErrorAsync(DBusErrors.NoReply, hasty.RunAsync(""));
        DBusException byCall = await Expect.ErrorAsync(
            DBusErrors.NoReply,
            hasty.RunAsync("", new() { Timeout = TimeSpan.FromMilliseconds(30) })
        );

        Assert.Contains("org.example.Player.Run on /org/example/Player within 20 ms", byProxy.Message);
        Assert.Contains("within 30 ms", byCall.Message);
        Assert.Equal(0, rig.Client.Link.Calls.Count);
    }

    [Fact]
    public async Task ABlockingCallTimesOut()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, _) => new TaskCompletionSource<string>().Task;

        DBusException error = Assert.Throws<DBusException>(() =>
            rig.Client.Call(
                DBusMessage.CreateCall(Player.Name, Player.Path, null, "Run", ""),
                new() { Timeout = TimeSpan.FromMilliseconds(20) }
            )
        );

        Assert.Equal(DBusErrors.NoReply, error.ErrorName);
    }

    [Fact]
    public async Task CancellingEndsTheWaitAndTheLateReplyIsDropped()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var answer = new TaskCompletionSource<string>();
        rig.Player.OnRun = (_, _) => answer.Task;
        using var cancellation = new CancellationTokenSource();
        Task<string> call = rig.Proxy.RunAsync("", cancellation.Token);

        await cancellation.CancelAsync();

        Assert.Equal(cancellation.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call.Guarded())).CancellationToken);
        Assert.True(call.IsCanceled);
        Assert.Equal(0, rig.Client.Link.Calls.Count);
        answer.SetResult("late");
        Assert.Equal(2, await rig.Proxy.AddAsync(1, 1));
    }

    [Fact]
    public async Task ACancelledTokenSendsNothing()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => rig.Proxy.SeekAsync(5, new CancellationToken(canceled: true)));

        Assert.Equal(1, await rig.Proxy.SeekAsync(1));
    }

    [Fact]
    public async Task FlagsOfTheProxyAndTheCallBothReachTheService()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, context) => Task.FromResult($"{context.Flags}");
        var proxy = new PlayerProxy(rig.Client, Player.Name, Player.Path) { CallDefaults = new() { Flags = DBusMessageFlags.NoAutoStart } };

        Assert.Equal("None", await rig.Proxy.RunAsync(""));
        Assert.Equal(
            "NoAutoStart, AllowInteractiveAuthorization",
            await proxy.RunAsync("", new() { Flags = DBusMessageFlags.AllowInteractiveAuthorization | DBusMessageFlags.NoReplyExpected })
        );
    }

    [Fact]
    public async Task AReplyOfTheWrongSignatureShowsBoth()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportHandler("/other", (call, _) => new(call.CreateReturn("text", 1u)));

        DBusException error = await Expect.ErrorAsync(
            DBusErrors.InvalidSignature,
            new PlayerProxy(rig.Client, Player.Name, "/other").SeekAsync(1)
        );

        Assert.Equal("The reply to org.example.Player.Seek has the signature 'su', but 'x' was expected.", error.Message);
    }

    [Fact]
    public async Task AnErrorKeepsItsNameMessageAndExtraBody()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, _) => throw new DBusException("org.example.Error.Busy", "later\0\ud800") { ExtraBody = [7u, "x"] };

        DBusException error = await Expect.ErrorAsync("org.example.Error.Busy", rig.Proxy.RunAsync(""));

        Assert.Equal("later\uFFFD\uFFFD", error.Message);
        Assert.Equal([7u, "x"], error.ExtraBody);
    }

    [Fact]
    public async Task DisposalFailsPendingCallsAndRefusesNewOnes()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, _) => new TaskCompletionSource<string>().Task;
        Task<string> pending = rig.Proxy.RunAsync("");

        await rig.Client.DisposeAsync();

        Assert.Equal("The connection was disposed.", (await Expect.ErrorAsync(DBusErrors.Disconnected, pending)).Message);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => rig.Proxy.RunAsync(""));
        Assert.Null(await rig.Client.Closed);
    }

    [Fact]
    public async Task AProxyOnABusNeedsAValidDestination()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        Assert.Throws<ArgumentNullException>("destination", () => new PlayerProxy(rig.Client, null, "/"));
        Assert.Contains(
            "at least two elements",
            Assert.Throws<ArgumentException>("destination", () => new PlayerProxy(rig.Client, "player", "/")).Message
        );
    }

    [Fact]
    public async Task TheBusProxyCallsTheDaemon()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var bus = new DBusDaemonProxy(rig.Client);

        Assert.Contains(Player.Name, await bus.ListNamesAsync());
        Assert.Equal(rig.Service.UniqueName, await bus.GetNameOwnerAsync(Player.Name));
        Assert.Equal((uint)Environment.ProcessId, await bus.GetConnectionUnixProcessIdAsync(Player.Name));
        Assert.Contains("org.freedesktop.DBus.Monitoring", await bus.Properties.Interfaces.GetAsync());
    }
}
