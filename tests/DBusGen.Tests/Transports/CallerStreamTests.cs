using System.IO.Pipelines;
using System.Net.Sockets;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Transports;

public sealed class CallerStreamTests
{
    private static readonly DBusServerOptions Serving = new()
    {
        AuthMechanisms = DBusAuthMechanisms.Anonymous,
        Connection = new() { Setup = connection => connection.Export(Player.Path, new PlayerStub(new Player())) },
    };

    [Fact]
    public async Task APipeCarriesAConnectionButNoDescriptors()
    {
        Pipe forth = new(),
            back = new();
        Task<DBusConnection> accepting = DBusServer.AcceptAsync(new DuplexPipe(forth.Reader, back.Writer), Serving);
        await using DBusConnection client = await DBusConnection
            .ConnectAsync(new DuplexPipe(back.Reader, forth.Writer), new() { PeerToPeer = true })
            .Guarded();
        DBusConnection service = await accepting.Guarded();
        using var file = File.OpenHandle("/dev/null");
        string large = new('x', 1_000_000);

        DBusException refusal = await Expect.ErrorAsync(
            DBusErrors.NotSupported,
            client.CallAsync(DBusMessage.CreateCall(null, "/", null, "Take", Variant.CreateHandle(file)))
        );

        Assert.Contains("cannot pass file descriptors", refusal.Message);
        Assert.Equal(large, await new PlayerProxy(client, null, Player.Path).RunAsync(large).Guarded());
        await service.DisposeAsync();
        Assert.Equal(DBusErrors.Disconnected, (await client.Closed.Guarded())?.ErrorName);
    }

    [Fact]
    public async Task AStreamReachesABus()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync();
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        await socket.ConnectAsync(new UnixDomainSocketEndPoint(DBusAddress.Parse(bus.Address).Parameters["path"]));

        DBusConnection connection = await DBusConnection.ConnectAsync(new NetworkStream(socket, ownsSocket: true)).Guarded();

        Assert.Contains(connection.UniqueName, await new DBusDaemonProxy(connection).ListNamesAsync().Guarded());
        await connection.DisposeAsync();
        Assert.True(socket.SafeHandle.IsClosed);
    }
}
