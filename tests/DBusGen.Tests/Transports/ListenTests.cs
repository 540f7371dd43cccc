using System.Net.Sockets;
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

            Environment.SetEnvironmentVariable("XDG_RUNTIME_DIR", null);
            Assert.StartsWith(folder.Path, (await ListenAndConnectAsync($"unix:runtime=yes;unix:tmpdir={folder.Path}")).Parameters["path"]);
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

    [Fact]
    public async Task ASocketFileThatNobodyListensOnIsReplaced()
    {
        using var folder = new TempFolder();
        using (var killed = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified))
        {
            // The framework removes the file that it bound, but not one that has been moved.
            killed.Bind(new UnixDomainSocketEndPoint(folder["first"]));
            killed.Listen();
            File.Move(folder["first"], folder["socket"]);
        }

        Assert.Equal(folder["socket"], (await ListenAndConnectAsync($"unix:path={folder["socket"]}")).Parameters["path"]);
    }

    [Fact]
    public async Task ALiveSocketAndOtherFilesAreLeftAlone()
    {
        using var folder = new TempFolder();
        using var live = DBusServer.Listen($"unix:path={folder["live"]}");
        await File.WriteAllTextAsync(folder["file"], "precious");
        File.CreateSymbolicLink(folder["link"], folder["missing"]);

        Assert.All(["live", "file", "link"], name =>
            Assert.Contains("in use", Assert.Throws<DBusException>(() => DBusServer.Listen($"unix:path={folder[name]}")).Message)
        );

        await using DBusConnection client = await DBusConnection.ConnectAsync(live.Address, new() { PeerToPeer = true }).Guarded();
        await using DBusConnection accepted = await live.AcceptAsync().Guarded();
        Assert.Equal(accepted.ServerGuid, client.ServerGuid);
        Assert.Equal("precious", await File.ReadAllTextAsync(folder["file"]));
    }

    [Fact]
    public async Task OfAListTheFirstAddressThatWorksIsTaken()
    {
        using var folder = new TempFolder();
        string failing = $"unix:path={folder["missing/socket"]};launchd:env=X";

        DBusAddress address = await ListenAndConnectAsync($"{failing};unix:path={folder["second"]};unix:path={folder["third"]}");

        Assert.Equal(folder["second"], address.Parameters["path"]);
        Assert.Collection(
            Assert.Throws<DBusException>(() => DBusServer.Listen(failing)).Message.Split('\n'),
            line => Assert.Contains("missing/socket", line),
            line => Assert.Contains("launchd", line)
        );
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
