using System.Net;
using System.Net.Sockets;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>Completing a call needs no thread of the pool. These tests let the pool have no more than it has cores for.</summary>
[Collection(nameof(Alone))]
public sealed class BlockedThreadTests : IDisposable
{
    private readonly int _maxThreads;
    private readonly int _maxPorts;

    public BlockedThreadTests()
    {
        ThreadPool.GetMaxThreads(out _maxThreads, out _maxPorts);
        ThreadPool.GetMinThreads(out int least, out _);

        // The test runner keeps a few for itself.
        Assert.True(ThreadPool.SetMaxThreads(Math.Max(least, Environment.ProcessorCount) + 4, _maxPorts));
    }

    public void Dispose() => ThreadPool.SetMaxThreads(_maxThreads, _maxPorts);

    [Fact]
    public async Task WorkersThatBlockInNativeCodeGetCompanyAlthoughSomeWorkMoves()
    {
        var workers = new Workers("test");
        var crowded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        ThreadPool.GetMinThreads(out int usual, out _);
        int running = 0;

        Enumerable.Range(0, usual + 20).ToList().ForEach(_ => workers.Run(Block));

        await crowded.Task.Guarded();

        void Block()
        {
            if (Interlocked.Increment(ref running) > usual + 4)
            {
                crowded.TrySetResult();
            }

            using var silent = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
            silent.Poll(TimeSpan.FromMilliseconds(20), SelectMode.SelectRead);
            Interlocked.Decrement(ref running);
            if (!crowded.Task.IsCompleted)
            {
                workers.Run(Block);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ManyContinuationsMayEachBlockOnAnotherCall(bool onStream)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        (DBusConnection service, DBusConnection client) = onStream ? await ConnectOverStreamsAsync(rig.Player) : (rig.Service, rig.Client);
        await using (service)
        await using (client)
        {
            var proxy = new PlayerProxy(client, Player.Name, Player.Path);

            // A reply that came before its await would block the thread that still has to make the other calls.
            TaskCompletionSource<string> allAwaited = new();
            rig.Player.OnRun = (argument, _) => argument.Length == 0 ? allAwaited.Task : Task.FromResult(argument);

            // Each stays blocked until all are, so they cannot take turns on a few threads.
            using var allBlocked = new CountdownEvent(60);
            Task<string[]> all = ScriptedPeer.OnOwnThread(() =>
            {
                Task<string>[] calls = [.. Enumerable.Range(0, 60).Select(ContinueAsync)];
                allAwaited.SetResult("");
                return Task.WhenAll(calls).GetAwaiter().GetResult();
            });

#pragma warning disable xUnit1031 // An await would need a thread of the pool, which a fault here uses up.
            Assert.True(Task.WaitAny([all], Guard.Limit) == 0, "The calls did not complete.");
#pragma warning restore xUnit1031
            Assert.Equal(Enumerable.Range(0, 60).Select(i => $"first {i}"), await all);

            async Task<string> ContinueAsync(int number)
            {
                await proxy.RunAsync("").ConfigureAwait(false);
                string title = proxy.Title;
                Task<string> echo = proxy.RunAsync($"{title} {number}");
                echo.Block();
                allBlocked.Signal();
                Assert.True(allBlocked.Wait(Guard.Limit));
                return await echo.ConfigureAwait(false);
            }
        }
    }

    [Fact]
    public async Task ACallIsAnsweredTimedOutAndCancelledWhileThePoolIsFull()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (_, _) => new TaskCompletionSource<string>().Task;
        using var cancellation = new CancellationTokenSource();
        var release = new TaskCompletionSource();
        Task[] blockers = [.. Enumerable.Range(0, Environment.ProcessorCount + 100).Select(_ => Task.Run(() => release.Task.Block()))];

        Task[] calls =
        [
            rig.Proxy.SeekAsync(1),
            rig.Proxy.RunAsync("", new() { Timeout = TimeSpan.FromMilliseconds(50) }),
            rig.Proxy.RunAsync("", cancellation.Token),
        ];
        Cancel(cancellation);
        bool haveEnded = Array.TrueForAll(calls, call => Task.WaitAny([call], Guard.Limit / 2) == 0);
        release.SetResult();

        Assert.True(haveEnded);
        Assert.Equal([TaskStatus.RanToCompletion, TaskStatus.Faulted, TaskStatus.Canceled], calls.Select(call => call.Status));
        await Task.WhenAll(blockers).Guarded();

        // CancelAsync would need the pool.
        static void Cancel(CancellationTokenSource source) => source.Cancel();
    }

    private static async Task<(DBusConnection Service, DBusConnection Client)> ConnectOverStreamsAsync(Player player)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(listener.LocalEndpoint);
        Socket accepted = await listener.AcceptSocketAsync();
        accepted.NoDelay = true;
        var serving = new DBusServerOptions
        {
            AuthMechanisms = DBusAuthMechanisms.Anonymous,
            Connection = new() { Setup = peer => peer.Export(Player.Path, new PlayerStub(player)) },
        };
        Task<DBusConnection> accepting = DBusServer.AcceptAsync(new NetworkStream(accepted, ownsSocket: true), serving);
        DBusConnection client = await DBusConnection.ConnectAsync(new NetworkStream(socket, ownsSocket: true), new() { PeerToPeer = true });
        return (await accepting, client);
    }
}
