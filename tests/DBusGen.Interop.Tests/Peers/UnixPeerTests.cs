namespace DBusGen.Interop.Tests.Peers;

public sealed class UnixPeerTests
{
    private const uint Nobody = 65534;

    [Theory]
    [
        InlineData(Library.Jeepney, false),
        InlineData(Library.Jeepney, true),
        InlineData(Library.Libdbus, false),
        InlineData(Library.GDBus, false),
        InlineData(Library.GDBus, true)
    ]
    public async Task TheyConnectToOurServer(Library library, bool bigEndian)
    {
        using var folder = new TempFolder();

        (DBusCredentials seen, int processId) = await PeerLinks.CheckWithOurServerAsync(
            new ForeignPeer(library, bigEndian),
            $"unix:tmpdir={folder.Path}"
        );

        Assert.Equal((Machine.UserId, processId), (seen.UserId, seen.ProcessId));
        Assert.Contains(Machine.GroupId, seen.GroupIds!);
    }

    [Theory]
    [InlineData(Library.Libdbus, false), InlineData(Library.GDBus, false), InlineData(Library.GDBus, true)]
    public async Task WeConnectToTheirServer(Library library, bool bigEndian)
    {
        using var folder = new TempFolder();
        await PeerLinks.CheckWithTheirServerAsync(
            new ForeignPeer(library, bigEndian),
            $"unix:tmpdir={folder.Path}",
            DBusAuthMechanisms.External
        );
    }

    [FactWith(Needs.UserNamespace)]
    public async Task OurServerTakesSdBusWhichSendsAllItsLinesAtOnceAndClaimsNoUser()
    {
        using DBusServer server = Listen(null);
        Task<string> answer = ChildProgram.RunAsync(
            null,
            "unshare",
            Machine.InUserNamespace(
                "busctl",
                $"--address={server.Address}",
                "call",
                Mirror.Name,
                Mirror.Path,
                Mirror.Name,
                "Reverse",
                "ay",
                "2",
                "1",
                "2"
            )
        );

        using DBusConnection peer = await server.AcceptAsync().Guarded();

        Assert.Equal("ay 2 2 1\n", await answer);
        Assert.Equal(Machine.UserId, peer.PeerCredentials!.UserId);
    }

    [Fact]
    public async Task TheAdmitHookSeesThePeerAndCanRefuseIt()
    {
        Inbox<DBusCredentials> asked = new();
        using DBusServer server = Listen(peer =>
        {
            asked.Add(peer);
            return false;
        });

        using ChildProgram client = ChildProgram.Start(null, "dbus-send", Reverse(server));

        Assert.NotEqual(0, (await client.FinishAsync()).ExitCode);
        Assert.Equal(client.Id, (await asked.NextAsync()).ProcessId);
    }

    [FactWith(Needs.Root)]
    public async Task AnotherUserIsRefusedByDefault()
    {
        using DBusServer server = Listen(null);
        Inbox<string> rejections = new();
        server.PeerRejected += (_, report) => rejections.Add(report.Exception.Message);

        await Expect.FailureAsync(null, "setpriv", ReverseAsNobody(server));

        Assert.Contains($"does not admit user {Nobody}", await rejections.NextAsync());
    }

    [FactWith(Needs.Root)]
    public async Task TheAdmitHookCanLetAnotherUserIn()
    {
        using DBusServer server = Listen(peer => peer.UserId == Nobody);
        Task<string> answer = ChildProgram.RunAsync(null, "setpriv", ReverseAsNobody(server));

        using DBusConnection peer = await server.AcceptAsync().Guarded();

        Assert.Contains("02 01", await answer);
        Assert.Equal(Nobody, peer.PeerCredentials!.UserId);
        Assert.Equal([Nobody], peer.PeerCredentials.GroupIds!);
    }

    // An abstract socket has no file permissions, so only the server decides who gets in.
    private static DBusServer Listen(Func<DBusCredentials, bool>? admit) =>
        DBusServer.Listen(
            PeerLinks.NewAbstractAddress(),
            new()
            {
                Admit = admit,
                Connection = new() { Setup = Export },
            }
        );

    private static void Export(DBusConnection connection)
    {
        new Mirror().ExportOn(connection);

        // busctl says Hello to whatever it connects to.
        connection.ExportHandler("/org/freedesktop/DBus", (hello, _) => new(hello.CreateReturn(":1.1")));
    }

    private static string[] Reverse(DBusServer server) =>
        [$"--peer={server.Address}", "--print-reply", Mirror.Path, $"{Mirror.Name}.Reverse", "array:byte:1,2"];

    private static string[] ReverseAsNobody(DBusServer server) =>
        [$"--reuid={Nobody}", $"--regid={Nobody}", "--clear-groups", "dbus-send", .. Reverse(server)];
}
