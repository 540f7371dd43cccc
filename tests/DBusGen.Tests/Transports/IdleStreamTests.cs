using System.IO.Pipelines;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Transports;

[Collection(nameof(Alone))]
public sealed class IdleStreamTests
{
    private static readonly DBusServerOptions Serving = new()
    {
        AuthMechanisms = DBusAuthMechanisms.Anonymous,
        Connection = new() { Setup = connection => connection.Export(Player.Path, new PlayerStub(new Player())) },
    };

    [Fact]
    public async Task IdleConnectionsOnPipesHoldNoThread()
    {
        const int Pairs = 100;
        int before = CountThreads();
        List<DBusConnection> connections = [];

        for (int i = 0; i < Pairs; i++)
        {
            (DBusConnection client, DBusConnection service) = await ConnectAsync();
            connections.AddRange([client, service]);
            Assert.Equal(i + 1, await new PlayerProxy(client, null, Player.Path).AddAsync(i, 1).Guarded());
        }

        await Eventually.HoldsAsync(() =>
            Task.FromResult(CountThreads() < before + (Pairs / 4) ? null : $"There are {CountThreads()} threads.")
        );
        connections.ForEach(connection => connection.Dispose());
    }

    [Fact]
    public async Task ACancelledReadIsNamedAsTheCause()
    {
        var toService = new Pipe();
        var toClient = new Pipe();
        Task<DBusConnection> accepting = DBusServer.AcceptAsync(new DuplexPipe(toService.Reader, toClient.Writer), Serving);
        await using DBusConnection client = await DBusConnection
            .ConnectAsync(
                new DuplexPipe(toClient.Reader, toService.Writer),
                new() { PeerToPeer = true, AuthMechanisms = DBusAuthMechanisms.Anonymous }
            )
            .Guarded();
        await using DBusConnection service = await accepting.Guarded();

        toClient.Reader.CancelPendingRead();

        Assert.Contains("was cancelled", (await client.Closed.Guarded())?.Message);
    }

    [Fact]
    public async Task OnAPipeUserCodeMayBlockAndReadingMayPause()
    {
        (DBusConnection client, DBusConnection service) = await ConnectAsync();
        await using (client)
        await using (service)
        {
            var player = new Player();
            service.Export("/", new PlayerStub(player));
            var proxy = new PlayerProxy(client, null, "/");
            var echoes = new Inbox<string>();
            await proxy.Signals.Stopped.SubscribeAsync(() => echoes.Add(proxy.Echo("from a callback")));
            await using DBusSubscription<long> seeks = await proxy.Signals.Seeked.SubscribeAsync(
                new() { Capacity = 2, Overflow = DBusOverflow.Wait }
            );

            player.RaiseStopped();
            Assert.Equal("from a callback", await echoes.NextAsync());
            for (int i = 0; i < 5000; i++)
            {
                player.RaiseSeeked(i);
            }

            Assert.Equal(Enumerable.Range(0, 5000).Select(i => (long)i), await seeks.Take(5000).ToListAsync().Guarded());
        }
    }

    [Theory]
    [InlineData(16)]
    [InlineData(100)]
    [InlineData(4096)]
    public async Task MessagesPassThroughAPipeWhateverItsSegments(int segmentSize)
    {
        var pipe = new Pipe(new PipeOptions(minimumSegmentSize: segmentSize, pauseWriterThreshold: 0));
        string[] texts = [.. Enumerable.Range(0, 200).Select(i => new string('x', i == 100 ? 200_000 : i))];
        using var parser = new DBusMessageParser();
        List<string> read = [];

        foreach (string[] batch in texts.Chunk(7))
        {
            Array.ForEach(batch, text => DBusMessage.CreateSignal("/", "a.b", "C", text).WriteTo(pipe.Writer, serial: 1));
            await pipe.Writer.FlushAsync();
            var all = (await pipe.Reader.ReadAsync()).Buffer;
            foreach (var part in new[] { all.Slice(0, 9), all.Slice(9, all.Length / 2), all.Slice(9 + (all.Length / 2)) })
            {
                var rest = part;
                while (parser.TryRead(ref rest, out DBusMessage? message))
                {
                    read.Add(message.ReadBody()[0].GetString());
                }

                Assert.True(rest.IsEmpty);
            }

            pipe.Reader.AdvanceTo(all.End);
        }

        Assert.Equal(texts, read);
        Assert.False(parser.HasBufferedData);
    }

    private static int CountThreads() => Directory.GetDirectories("/proc/self/task").Length;

    private static async Task<(DBusConnection Client, DBusConnection Service)> ConnectAsync()
    {
        var forth = new Pipe();
        var back = new Pipe();
        Task<DBusConnection> accepting = DBusServer.AcceptAsync(new DuplexPipe(forth.Reader, back.Writer), Serving);
        DBusConnection client = await DBusConnection
            .ConnectAsync(new DuplexPipe(back.Reader, forth.Writer), new() { PeerToPeer = true })
            .Guarded();
        return (client, await accepting.Guarded());
    }
}
