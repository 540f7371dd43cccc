namespace DBusGen.Interop.Tests.Peers;

/// <summary>Runs the scenario in both directions over direct connections.</summary>
internal static class PeerLinks
{
    public static string NewAbstractAddress() => $"unix:abstract=dbusgen-test-{Guid.NewGuid():N}";

    /// <summary>Returns who our server took the caller for, and who it was.</summary>
    public static async Task<(DBusCredentials Seen, int ProcessId)> CheckWithOurServerAsync(
        ForeignPeer peer,
        string address,
        DBusServerOptions? options = null
    )
    {
        var mirror = new Mirror();
        using DBusServer server = DBusServer.Listen(address, (options ?? new()) with { Connection = new() { Setup = mirror.ExportOn } });
        using (ChildProgram service = peer.Start("serve", "connect", server.Address))
        {
            await service.ReadLineAsync();
            using DBusConnection toService = await server.AcceptAsync().Guarded();
            await CheckServiceAsync(peer, toService);
        }

        using ChildProgram client = peer.Start("call", "connect", server.Address);
        await client.ReadLineAsync();
        using DBusConnection toClient = await server.AcceptAsync().Guarded();
        await peer.AssertPassedAsync(client);
        return (await mirror.Callers.NextAsync(), client.Id);
    }

    public static async Task CheckWithTheirServerAsync(ForeignPeer peer, string address, DBusAuthMechanisms mechanisms)
    {
        var options = new DBusConnectionOptions
        {
            PeerToPeer = true,
            AuthMechanisms = mechanisms,
            Setup = new Mirror().ExportOn,
        };
        using (ChildProgram service = peer.Start("serve", "listen", address))
        {
            using DBusConnection toService = await DBusConnection.ConnectAsync(await service.ReadLineAsync(), options);
            Assert.Equal(peer.Files > 0 ? service.Id : null, toService.PeerCredentials?.ProcessId);
            await CheckServiceAsync(peer, toService);
        }

        using ChildProgram client = peer.Start("call", "listen", address);
        using DBusConnection toClient = await DBusConnection.ConnectAsync(await client.ReadLineAsync(), options);
        await peer.AssertPassedAsync(client);
    }

    private static async Task CheckServiceAsync(ForeignPeer peer, DBusConnection connection)
    {
        Assert.Null(connection.UniqueName);
        Assert.Equal(peer.Files > 0, connection.CanPassHandles);
        Assert.Equal(peer.BigEndian, await MirrorClient.CheckServiceAsync(connection, peer.Files) == DBusByteOrder.BigEndian);
    }
}
