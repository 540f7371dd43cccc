using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;

namespace DBusGen.Interop.Tests.Peers;

public sealed class KestrelTests
{
    [Fact]
    public async Task KestrelServesConnectionsOnAUnixSocketThroughItsPipes()
    {
        using var folder = new TempFolder();
        var ends = new Inbox<DBusException?>();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.ListenUnixSocket(folder["socket"], socket => socket.Run(ServeAsync)));
        await using WebApplication server = builder.Build();
        await server.StartAsync();
        byte[] bytes = new byte[3_000_001];
        Random.Shared.NextBytes(bytes);

        await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => CallAsync())).Guarded();

        Assert.All(await ends.TakeAsync(5), end => Assert.Equal(DBusErrors.Disconnected, end?.ErrorName));
        await server.StopAsync().Guarded();

        async Task ServeAsync(ConnectionContext context)
        {
            var options = new DBusServerOptions
            {
                AuthMechanisms = DBusAuthMechanisms.Anonymous,
                Connection = new() { Setup = new Mirror().ExportOn },
            };
            await using DBusConnection peer = await DBusServer.AcceptAsync(context.Transport, options);
            ends.Add(await peer.Closed);
        }

        async Task CallAsync()
        {
            await using DBusConnection client = await DBusConnection.ConnectAsync(
                $"unix:path={folder["socket"]}",
                new() { PeerToPeer = true }
            );
            var mirror = new MirrorProxy(client, null, Mirror.Path);
            await using DBusSubscription<(string, uint)> shouts = await mirror.Signals.Shouted.SubscribeAsync();

            await Task.WhenAll(Enumerable.Range(0, 500).Select(i => mirror.ShoutAsync($"{i}")));

            Assert.Equal(Enumerable.Range(0, 500).Select(i => $"{i}"), await shouts.Take(500).Select(shout => shout.Item1).ToListAsync());
            Assert.True((await mirror.ReverseAsync(bytes)).SequenceEqual(Enumerable.Reverse(bytes)));
        }
    }
}
