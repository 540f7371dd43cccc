using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

/// <summary>Where dbus-daemon reads the specification more loosely, or more strictly, than it is written.</summary>
public sealed class LooseBusTests
{
    [Theory]
    [InlineData("aaaaaaaaaaaaaaaaaaaa(aaaaaaaaaaaaaaaaaaaay)")]
    [InlineData("aa{y((((((((((((((((((((((((((((((((y))))))))))))))))))))))))))))))))}")]
    public async Task ASignatureTooDeepThatTheDaemonForwardsFailsOnlyItsMessage(string signature)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(needsDaemon: true);
        await rig.Service.SubscribeAsync(DBusMatchRule.Parse("member='Echo',arg1='x'"), _ => { });
        using Handshake sender = await ConnectRawAsync(rig.Bus);

        sender.Transport.SendAll(
            new RawMessage { Serial = 2 }
                .Set(RawMessage.Destination, Player.Name)
                .Body(signature, 0, 0, 0, 0)
                .ToBytes()
        );

        Assert.Contains("more than 32 deep", (await rig.ServiceErrors.NextAsync()).Exception.Message);
        Assert.Equal("alive", await rig.Proxy.RunAsync("alive").Guarded());
    }

    [Theory]
    [InlineData(":x")]
    [InlineData(":")]
    public async Task AMonitorSurvivesADestinationThatOnlyTheDaemonAccepts(string destination)
    {
        await using SuiteBus bus = await SuiteBus.StartAsync();
        await using DBusSubscription<DBusMessage> seen = await (await bus.ConnectAsync()).BecomeMonitorAsync();
        using Handshake sender = await ConnectRawAsync(bus);

        sender.Transport.SendAll(
            new RawMessage { Serial = 2 }
                .Set(RawMessage.Destination, destination)
                .ToBytes()
        );

        Assert.Equal(destination, (await seen.FirstAsync(message => message.Member == "Echo").Guarded()).Destination);
    }

    [Theory]
    [InlineData("/org/freedesktop/DBus/Local/x", "a.b")]
    [InlineData("/org/freedesktop/DBus/Locale", "a.b")]
    [InlineData("/a", "org.freedesktop.DBus.Locale")]
    public void NamesThatBeginLikeTheLocalOnesAreReadButNeverSent(string path, string interfaceName)
    {
        using var parser = new DBusMessageParser();
        parser.Feed(new RawMessage().Set(RawMessage.Path, path).Set(RawMessage.Interface, interfaceName).ToBytes());

        Assert.True(parser.TryRead(out DBusMessage? read));
        Assert.Equal((path, interfaceName), (read.Path?.Value, read.Interface));
        Assert.Contains("reserved", Assert.Throws<ArgumentException>(() => DBusMessage.CreateSignal(path, interfaceName, "M")).Message);
    }

    private static async Task<Handshake> ConnectRawAsync(SuiteBus bus)
    {
        Handshake raw = await Connector.DialAsync(DBusAddress.ParseList(bus.Address), checkGuid: false, new(), Task.CompletedTask, default);
        raw.Transport.SendAll(
            DBusMessage.CreateCall(ScriptedPeer.BusName, "/org/freedesktop/DBus", ScriptedPeer.BusName, "Hello").Serialize(1)
        );
        return raw;
    }
}
