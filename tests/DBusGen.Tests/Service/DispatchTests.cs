using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

public sealed class DispatchTests
{
    private const string Properties = "org.freedesktop.DBus.Properties";

    [Theory]
    [InlineData("/none", Player.Name, "Echo", "x", DBusErrors.UnknownObject)]
    [InlineData("/org/example", Player.Name, "Echo", "x", DBusErrors.UnknownObject)]
    [InlineData("/none", "org.freedesktop.DBus.Introspectable", "Introspect", "", DBusErrors.UnknownObject)]
    [InlineData(Player.Path, "org.example.Other", "Echo", "x", DBusErrors.UnknownInterface)]
    [InlineData(Player.Path, Player.Name, "Other", "x", DBusErrors.UnknownMethod)]
    [InlineData(Player.Path, null, "Other", "x", DBusErrors.UnknownMethod)]
    [InlineData(Player.Path, "org.freedesktop.DBus.Peer", "Other", "", DBusErrors.UnknownMethod)]
    [InlineData(Player.Path, Player.Name, "Echo", "x y", DBusErrors.InvalidArgs)]
    [InlineData(Player.Path, Properties, "Get", "x", DBusErrors.InvalidArgs)]
    [InlineData(Player.Path, Properties, "Get", "org.example.Other Title", DBusErrors.UnknownInterface)]
    [InlineData(Player.Path, Properties, "GetAll", "org.example.Other", DBusErrors.UnknownInterface)]
    [InlineData(Player.Path, Properties, "Get", "org.example.Player Other", DBusErrors.UnknownProperty)]
    [InlineData(Player.Path, Properties, "Get", "org.example.Player Password", DBusErrors.AccessDenied)]
    [InlineData(Player.Path, Properties, "Set", "org.example.Player Title <>", DBusErrors.PropertyReadOnly)]
    [InlineData(Player.Path, Properties, "Set", "org.example.Player Volume <>", DBusErrors.InvalidArgs)]
    public async Task EachMistakeGetsItsStandardError(string path, string? interfaceName, string member, string arguments, string errorName)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        Variant[] body =
        [
            .. arguments
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(text => text == "<>" ? Variant.CreateVariant("text") : text),
        ];

        await Expect.ErrorAsync(errorName, rig.Client.CallAsync(DBusMessage.CreateCall(Player.Name, path, interfaceName, member, body)));

        Assert.Equal(0, rig.ServiceErrors.Count);
    }

    [Fact]
    public async Task PeerGivesTheSameMachineIdAsTheDaemon()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusMessage ask = DBusMessage.CreateCall("org.freedesktop.DBus", "/", "org.freedesktop.DBus.Peer", "GetMachineId");

        DBusMessage daemons = await rig.Client.CallAsync(ask).Guarded();

        Assert.Equal(daemons.ReadBody(), (await rig.Client.CallAsync(ask with { Destination = Player.Name }).Guarded()).ReadBody());
    }

    [Fact]
    public async Task ACallMayNameNoInterface()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();

        Assert.Equal(["x"], (await rig.CallAsync(null, "Echo", "x")).ReadBody());
        Assert.Equal([Variant.CreateVariant("first")], (await rig.CallAsync(null, "Get", "", "Title")).ReadBody());
        Assert.Empty((await rig.CallAsync(null, "Ping")).ReadBody());
    }

    [Theory]
    [InlineData(false, "The service failed to handle the call.")]
    [InlineData(true, "The service failed to handle the call. System.IO.IOException: /etc/shadow")]
    public async Task AnUnexpectedExceptionIsReportedLocallyAndItsTextSentOnlyOnRequest(bool details, string message)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(service: new() { IncludeExceptionDetails = details });
        rig.Player.OnRun = async (_, _) =>
        {
            await Task.Yield();
            throw new IOException("/etc/shadow");
        };

        Assert.Equal(message, (await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.RunAsync(""))).Message);
        DBusErrorEventArgs report = await rig.ServiceErrors.NextAsync();
        Assert.Equal(
            ("The call org.example.Player.Run on /org/example/Player failed.", "/etc/shadow"),
            (report.Description, report.Exception.Message)
        );
    }

    [Fact]
    public async Task AResultThatCannotBeSentBecomesAnError()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnRun = (kind, _) =>
            kind switch
            {
                "null result" => Task.FromResult<string>(null!),
                "null task" => null!,
                _ => throw new DBusException("a.Error", "") { ExtraBody = ["\0"] },
            };

        foreach (string kind in (string[])["null result", "null task", "bad error"])
        {
            await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.RunAsync(kind));
            Assert.IsAssignableFrom<ArgumentException>((await rig.ServiceErrors.NextAsync()).Exception);
        }
    }

    [Fact]
    public async Task ANullPropertyIsNamedInTheReport()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.Lyrics = null!;

        await Expect.ErrorAsync(DBusErrors.Failed, rig.Proxy.Properties.Lyrics.GetAsync());

        Assert.StartsWith(
            "The value of org.example.Player.Lyrics cannot be sent.",
            (await rig.ServiceErrors.NextAsync()).Exception.Message
        );
    }

    [Fact]
    public async Task TheContextNamesTheCallerAndItsTokenFiresOnUnexport()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var seen = new Inbox<(string?, ObjectPath, DBusConnection?, uint?, int?)>();
        rig.Player.OnRun = async (_, context) =>
        {
            DBusCredentials caller = await context.GetCredentialsAsync();
            seen.Add((context.Sender, context.Path, context.Connection, caller.UserId, caller.ProcessId));
            await Task.Delay(Timeout.Infinite, context.CancellationToken);
            return "";
        };
        Task call = rig.Proxy.RunAsync("");

        Assert.Equal((rig.Client.UniqueName, Player.Path, rig.Service, Libc.CurrentUserId, Environment.ProcessId), await seen.NextAsync());
        rig.Export.Dispose();
        Assert.Contains("went away", (await Expect.ErrorAsync(DBusErrors.Failed, call)).Message);
        Assert.Equal(0, rig.ServiceErrors.Count);
    }

    [Fact]
    public async Task ANoReplyCallGetsNeitherReturnNorError()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        peer.Connection.Export(Player.Path, new PlayerStub(new Player()));
        await new PlayerProxy(peer.Connection, null, "/").PokeAsync(1);
        DBusMessage poke = await peer.ReceiveAsync();

        peer.Send(poke);
        peer.Send(poke with { Path = Player.Path });

        Assert.Equal(DBusMessageFlags.NoReplyExpected, poke.Flags);
        await peer.SyncAsync();
    }
}
