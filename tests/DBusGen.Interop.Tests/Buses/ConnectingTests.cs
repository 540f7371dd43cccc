using System.IO.Pipelines;
using System.Net.Sockets;
using DBusGen.Interop.Tests.Peers;

namespace DBusGen.Interop.Tests.Buses;

public sealed class ConnectingTests
{
    [Theory]
    [OnDaemon, OnBroker]
    public async Task TwoOfOurConnectionsTalkOverAUnixPath(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        await Mirror.ServeAsync(await bus.ConnectAsync());

        await MirrorClient.CheckServiceAsync(await bus.ConnectAsync(), files: 253);
    }

    [Fact]
    public async Task AnAbstractSocketCarriesEverything()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { ListenAddress = PeerLinks.NewAbstractAddress() });
        await Mirror.ServeAsync(await bus.ConnectAsync());

        await MirrorClient.CheckServiceAsync(await bus.ConnectAsync(), files: 4);
    }

    [Fact]
    public async Task WeAndTheDaemonReadEachOthersEscapes()
    {
        using var folder = new TempFolder();
        string path = folder["a b,c;d=e%f\u00e9"];
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ListenAddress = new DBusAddress("unix", [new("path", path)]).ToString() }
        );

        DBusConnection connection = await bus.ConnectAsync();

        Assert.True(File.Exists(path));
        Assert.Equal(
            new Dictionary<string, string> { ["path"] = path, ["guid"] = connection.ServerGuid },
            DBusAddress.Parse(bus.Address).Parameters
        );
    }

    [Fact]
    public async Task AListIsTriedInOrderAndAWrongGuidIsPassedOver()
    {
        using var folder = new TempFolder();
        await using PrivateBus impostor = await PrivateBus.StartAsync(),
            wanted = await PrivateBus.StartAsync(),
            later = await PrivateBus.StartAsync();
        string failing =
            $"unix:path={folder["missing"]};launchd:env=X;{impostor.Address.Replace(GuidOf(impostor), GuidOf(wanted), StringComparison.Ordinal)}";

        using DBusConnection connection = await DBusConnection.ConnectAsync($"{failing};{wanted.Address};{later.Address}");
        DBusException error = await Expect.ErrorAsync(DBusErrors.NoServer, DBusConnection.ConnectAsync(failing));

        Assert.Equal(GuidOf(wanted), connection.ServerGuid);
        Assert.Collection(
            error.Message.Split('\n')[1..],
            line => Assert.Matches("missing: .*does not exist", line),
            line => Assert.Matches("launchd:env=X: .*not supported", line),
            line => Assert.Contains($"guid is {GuidOf(impostor)}", line)
        );
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public async Task OurOwnStreamOrPipeReachesTheDaemon(bool asPipe)
    {
        await using PrivateBus bus = await PrivateBus.StartAsync();
        await Mirror.ServeAsync(await bus.ConnectAsync());
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        await socket.ConnectAsync(new UnixDomainSocketEndPoint(DBusAddress.Parse(bus.Address).Parameters["path"]));
        var stream = new NetworkStream(socket, ownsSocket: true);

        using DBusConnection connection = await (
            asPipe
                ? DBusConnection.ConnectAsync(new Duplex(PipeReader.Create(stream), PipeWriter.Create(stream)))
                : DBusConnection.ConnectAsync(stream)
        );

        Assert.False(connection.CanPassHandles);
        await MirrorClient.CheckServiceAsync(connection, files: 0);
    }

    [Theory]
    [OnDaemon, OnBroker]
    public async Task UnixexecReachesABusThroughSystemdsBridge(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        await Mirror.ServeAsync(await bus.ConnectAsync());
        var address = new DBusAddress(
            "unixexec",
            [new("path", "systemd-stdio-bridge"), new("argv0", "our-bridge"), new("argv1", $"--bus-path={bus.Address}")]
        );
        DBusConnection observer = await bus.ConnectAsync();
        Inbox<string?> owners = new();

        using (DBusConnection bridged = await DBusConnection.ConnectAsync(address.ToString()))
        {
            await MirrorClient.CheckServiceAsync(bridged, files: 4);
            int? bridge = (await observer.GetCredentialsAsync(bridged.UniqueName!)).ProcessId;
            Assert.StartsWith("our-bridge\0--bus-path=", await File.ReadAllTextAsync($"/proc/{bridge}/cmdline"));
            await observer.WatchNameAsync(bridged.UniqueName!, owners.Add);
            Assert.Equal(bridged.UniqueName, await owners.NextAsync());
        }

        Assert.Null(await owners.NextAsync());
    }

    // Each row names its private bus in one way. The other variables keep pointing at a socket that does not exist.
    [Theory]
    [InlineData("session", "DBUS_SESSION_BUS_ADDRESS={address}")]
    [InlineData("session", "--unset=DBUS_SESSION_BUS_ADDRESS", "XDG_RUNTIME_DIR={folder}")]
    [InlineData("session", "DBUS_SESSION_BUS_ADDRESS=autolaunch:", "XDG_RUNTIME_DIR={folder}")]
    [InlineData("system", "DBUS_SYSTEM_BUS_ADDRESS={address}")]
    [InlineData("starter", "DBUS_STARTER_ADDRESS={address}")]
    [InlineData("starter", "DBUS_STARTER_BUS_TYPE=session", "DBUS_SESSION_BUS_ADDRESS={address}")]
    [InlineData("starter", "DBUS_STARTER_BUS_TYPE=system", "DBUS_SYSTEM_BUS_ADDRESS={address}")]
    public async Task TheEnvironmentNamesTheBus(string which, params string[] variables)
    {
        using var folder = new TempFolder();
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { ListenAddress = $"unix:path={folder["bus"]}" });
        IEnumerable<string> settings = variables.Select(text =>
            text.Replace("{address}", bus.Address, StringComparison.Ordinal).Replace("{folder}", folder.Path, StringComparison.Ordinal)
        );

        string report = await ChildProgram.RunAsync(null, "env", [.. settings, .. OwnProgram.Command(which, "report")]);

        Assert.Equal($"{GuidOf(bus)} as {Machine.UserId}", report);
    }

    [Theory]
    [DataWith(Needs.UserNamespace, BusKind.Daemon), DataWith(Needs.UserNamespace | Needs.Broker, BusKind.Broker)]
    public async Task ExternalWorksFromAnotherUserNamespace(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);

        string report = await ChildProgram.RunAsync(
            bus.Address,
            "unshare",
            Machine.InUserNamespace(OwnProgram.Command("session", "report"))
        );

        Assert.Equal($"{(await bus.ConnectAsync()).ServerGuid} as {Machine.UserId}", report);
    }

    // dbus-daemon says OK to any user who proves who they are, and applies its policy by hanging up.
    [Fact]
    public async Task ABusWhosePolicyRefusesOurUserGivesAnErrorThatSaysSo()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ExtraConfiguration = """<policy context="mandatory"><deny user="*"/></policy>""" }
        );

        DBusException error = await Expect.ErrorAsync(DBusErrors.Disconnected, bus.ConnectAsync());

        Assert.Contains("does not admit", error.Message);
        Assert.Contains(bus.Address, error.Message);
    }

    // In a user namespace, not even root may enter a closed folder.
    [FactWith(Needs.UserNamespace)]
    public async Task ASocketInAClosedFolderIsNotCalledMissing()
    {
        using var folder = new TempFolder();
        await using PrivateBus bus = await PrivateBus.StartAsync(new() { ListenAddress = $"unix:path={folder["bus"]}" });
        await ChildProgram.RunAsync(null, "chmod", "0", folder.Path);
        try
        {
            Assert.Contains(
                "Permission denied",
                await Expect.FailureAsync(bus.Address, "unshare", Machine.InUserNamespace(OwnProgram.Command("session", "report")))
            );
        }
        finally
        {
            await ChildProgram.RunAsync(null, "chmod", "700", folder.Path);
        }
    }

    private static string GuidOf(PrivateBus bus) => DBusAddress.Parse(bus.Address).Parameters["guid"];

    private sealed record Duplex(PipeReader Input, PipeWriter Output) : IDuplexPipe;
}
