namespace DBusGen.Interop.Tests.Peers;

public sealed class TcpPeerTests : KeyringRig
{
    private const string Loopback = "host=127.0.0.1,port=0";

    [Theory]
    [
        InlineData(Library.Libdbus, "tcp"),
        InlineData(Library.Libdbus, "nonce-tcp"),
        InlineData(Library.GDBus, "tcp"),
        InlineData(Library.GDBus, "nonce-tcp")
    ]
    public async Task TheyProveOurCookieToOurServer(Library library, string transport)
    {
        (DBusCredentials seen, _) = await PeerLinks.CheckWithOurServerAsync(
            new ForeignPeer(library) { Files = 0 },
            $"{transport}:{Loopback}"
        );

        Assert.Equal((Machine.UserId, null), (seen.UserId, seen.ProcessId));
    }

    [Theory]
    [
        InlineData(Library.Libdbus, "tcp"),
        InlineData(Library.Libdbus, "nonce-tcp"),
        InlineData(Library.GDBus, "tcp"),
        InlineData(Library.GDBus, "nonce-tcp")
    ]
    public Task WeProveTheirCookieToTheirServer(Library library, string transport) =>
        PeerLinks.CheckWithTheirServerAsync(
            new ForeignPeer(library) { Files = 0 },
            $"{transport}:{Loopback}",
            new DBusConnectionOptions().AuthMechanisms
        );

    // A GDBus server keeps its cookies in another file.
    [Fact]
    public async Task OurServerReplacesAnExpiredCookieAndLibdbusServesTheNewOne()
    {
        var peer = new ForeignPeer(Library.Libdbus) { Files = 0 };
        await PeerLinks.CheckWithTheirServerAsync(peer, $"tcp:{Loopback}", DBusAuthMechanisms.CookieSha1);
        string[] theirs = Assert.Single(await File.ReadAllLinesAsync(CookieFile)).Split(' ');
        await File.WriteAllTextAsync(CookieFile, $"{theirs[0]} {DateTimeOffset.UtcNow.AddHours(-1).ToUnixTimeSeconds()} {theirs[2]}\n");

        await PeerLinks.CheckWithOurServerAsync(peer, $"tcp:{Loopback}");
        string ours = Assert.Single(await File.ReadAllLinesAsync(CookieFile));
        await PeerLinks.CheckWithTheirServerAsync(peer, $"tcp:{Loopback}", DBusAuthMechanisms.CookieSha1);

        Assert.DoesNotContain(theirs[2], ours);
        Assert.Equal([ours], await File.ReadAllLinesAsync(CookieFile));
    }

    [FactWith(Needs.IPv6)]
    public async Task OurServersAddressLeadsThemToItsIPv6Socket()
    {
        (DBusCredentials seen, _) = await PeerLinks.CheckWithOurServerAsync(
            new ForeignPeer(Library.GDBus) { Files = 0 },
            "tcp:host=%3a%3a1,port=0"
        );

        Assert.Equal(Machine.UserId, seen.UserId);
    }

    [Theory]
    [InlineData(Library.Libdbus), InlineData(Library.GDBus)]
    public async Task OurServerTakesAnonymousPeersOnceItOptsIn(Library library)
    {
        (DBusCredentials seen, _) = await PeerLinks.CheckWithOurServerAsync(
            new ForeignPeer(library) { Files = 0 },
            $"tcp:{Loopback}",
            new() { AuthMechanisms = DBusAuthMechanisms.Anonymous }
        );

        Assert.Null(seen.UserId);
    }

    [Fact]
    public Task WeConnectAnonymouslyToTheirServer() =>
        PeerLinks.CheckWithTheirServerAsync(
            new ForeignPeer(Library.GDBus, Mechanism: "ANONYMOUS") { Files = 0 },
            $"tcp:{Loopback}",
            new DBusConnectionOptions().AuthMechanisms
        );

    [Fact]
    public async Task OurServerRefusesAnonymousPeersByDefault()
    {
        using DBusServer server = DBusServer.Listen($"tcp:{Loopback}");

        using ChildProgram client = new ForeignPeer(Library.GDBus, Mechanism: "ANONYMOUS").Start("call", "connect", server.Address);

        Assert.Equal((1, ""), await client.FinishAsync());
        Assert.Contains("Exhausted all available authentication mechanisms", client.Errors);
    }

    [Fact]
    public async Task OurServerRefusesAPeerThatCannotReadOurHome()
    {
        using var otherHome = new TempFolder();
        using DBusServer server = DBusServer.Listen($"tcp:{Loopback}");

        string reason = await RejectionAsync(server, server.Address, otherHome.Path);

        Assert.StartsWith("Authentication failed", reason);
    }

    [Fact]
    public async Task OurServerRefusesTheWrongNonce()
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(folder["nonce"], new byte[16]);
        using DBusServer server = DBusServer.Listen($"nonce-tcp:{Loopback}");
        string address = server.Address.Replace(
            DBusAddress.Parse(server.Address).Parameters["noncefile"],
            folder["nonce"],
            StringComparison.Ordinal
        );

        Assert.Contains("wrong nonce", await RejectionAsync(server, address, Home));
    }

    private static async Task<string> RejectionAsync(DBusServer server, string address, string home)
    {
        Inbox<string> rejections = new();
        server.PeerRejected += (_, report) => rejections.Add(report.Exception.Message);
        await Expect.FailureAsync(
            null,
            "env",
            $"HOME={home}",
            "dbus-send",
            $"--peer={address}",
            "--print-reply",
            "/",
            "org.freedesktop.DBus.Peer.Ping"
        );
        return await rejections.NextAsync();
    }
}
