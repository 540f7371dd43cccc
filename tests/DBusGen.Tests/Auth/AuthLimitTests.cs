using System.Net.Sockets;
using System.Text;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Auth;

public sealed class AuthLimitTests
{
    private readonly string _name = $"dbusgen-test-{Guid.NewGuid():N}";

    public static TheoryData<string, int, string> RoughClients =>
        new()
        {
            { "A", 20_000, "longer than 16384 bytes" },
            { "NOISE\r\n", 40, "no result after 32 lines" },
            { "AUTH\r\n", 10, "rejected 8 times" },
            { "AUTH é\r\n", 1, "must be ASCII" },
        };

    [Theory]
    [MemberData(nameof(RoughClients))]
    public async Task ARoughClientIsTurnedAwayAndTheServerCarriesOn(string text, int repeats, string reason)
    {
        using DBusServer server = Listen(new(), out Inbox<DBusErrorEventArgs> rejections);
        using Socket rough = await DialAsync();

        await rough.SendAsync(Encoding.UTF8.GetBytes("\0" + string.Concat(Enumerable.Repeat(text, repeats))));

        Assert.Contains(reason, (await rejections.NextAsync()).Exception.Message);
        await using DBusConnection good = await DBusConnection.ConnectAsync(server.Address, new() { PeerToPeer = true }).Guarded();
        await using DBusConnection accepted = await server.AcceptAsync().Guarded();
        Assert.Equal(Environment.ProcessId, accepted.PeerCredentials?.ProcessId);
    }

    [Fact]
    public async Task ASilentClientIsDroppedWhenItsTimeIsUp()
    {
        using DBusServer server = Listen(new() { AuthTimeout = TimeSpan.FromMilliseconds(30) }, out Inbox<DBusErrorEventArgs> rejections);
        using Socket silent = await DialAsync();

        Assert.Equal(0, await silent.ReceiveAsync(new byte[1]).Guarded());
        Assert.Contains("within 30 ms", (await rejections.NextAsync()).Exception.Message);
    }

    [Fact]
    public async Task AClientBeyondThePendingLimitWaitsForAPlace()
    {
        int admitted = 0;
        using DBusServer server = Listen(new() { MaxPendingConnections = 1, Admit = _ => Interlocked.Increment(ref admitted) > 0 }, out _);
        using Socket occupant = await DialAsync();
        Task<DBusConnection> waiting = DBusConnection.ConnectAsync(server.Address, new() { PeerToPeer = true });

        // Had the second client a place, it would be done long before all these round trips.
        await occupant.SendAsync(new byte[1]);
        for (int i = 0; i < 25; i++)
        {
            await occupant.SendAsync("NOISE\r\n"u8.ToArray());
            await occupant.ReceiveAsync(new byte[100]).Guarded();
        }

        Assert.Equal(0, admitted);
        occupant.Close();
        await using DBusConnection connection = await waiting.Guarded();
        Assert.Equal(1, admitted);
    }

    [Fact]
    public async Task ASilentServerTimesOutOrIsCancelled()
    {
        using var listener = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        listener.Bind(new UnixDomainSocketEndPoint("\0" + _name));
        listener.Listen();
        using var cancellation = new CancellationTokenSource();
        Task cancelled = DBusConnection.ConnectAsync($"unix:abstract={_name}", null, cancellation.Token);
        using Socket accepted = await listener.AcceptAsync().Guarded();

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled.Guarded());
        await Expect.ErrorAsync(
            DBusErrors.NoReply,
            DBusConnection.ConnectAsync($"unix:abstract={_name}", new() { ConnectTimeout = TimeSpan.FromMilliseconds(30) })
        );
    }

    private DBusServer Listen(DBusServerOptions options, out Inbox<DBusErrorEventArgs> rejections)
    {
        var server = DBusServer.Listen($"unix:abstract={_name}", options);
        Inbox<DBusErrorEventArgs> inbox = rejections = new();
        server.PeerRejected += (_, report) => inbox.Add(report);
        return server;
    }

    private async Task<Socket> DialAsync()
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        await socket.ConnectAsync(new UnixDomainSocketEndPoint("\0" + _name));
        return socket;
    }
}
