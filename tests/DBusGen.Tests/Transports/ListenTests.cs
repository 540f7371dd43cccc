using DBusGen.Tests.Support;

namespace DBusGen.Tests.Transports;

[Collection(nameof(Alone))]
public sealed class ListenTests
{
    [Fact]
    public async Task RuntimeListensInTheRuntimeDirectory()
    {
        using var folder = new TempFolder();
        string? before = Environment.GetEnvironmentVariable("XDG_RUNTIME_DIR");
        Environment.SetEnvironmentVariable("XDG_RUNTIME_DIR", folder.Path);
        try
        {
            Assert.Equal(folder["bus"], (await ListenAndConnectAsync("unix:runtime=yes")).Parameters["path"]);
            Assert.False(Path.Exists(folder["bus"]));
        }
        finally
        {
            Environment.SetEnvironmentVariable("XDG_RUNTIME_DIR", before);
        }
    }

    [Fact]
    public async Task BindChoosesTheInterfaceAndHostIsWhatClientsAreTold()
    {
        DBusAddress address = await ListenAndConnectAsync("tcp:host=localhost,bind=127.0.0.1,port=0");

        Assert.Equal(("localhost", "ipv4"), (address.Parameters["host"], address.Parameters["family"]));
    }

    private static async Task<DBusAddress> ListenAndConnectAsync(string address)
    {
        using var server = DBusServer.Listen(address, new() { AuthMechanisms = DBusAuthMechanisms.Anonymous });
        await using DBusConnection client = await DBusConnection.ConnectAsync(server.Address, new() { PeerToPeer = true }).Guarded();
        await using DBusConnection accepted = await server.AcceptAsync().Guarded();
        Assert.Equal(accepted.ServerGuid, client.ServerGuid);
        return DBusAddress.Parse(server.Address);
    }
}
