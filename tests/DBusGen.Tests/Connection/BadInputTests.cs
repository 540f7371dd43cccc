using DBusGen.Tests.Support;
using static DBusGen.Tests.Support.RawMessage;

namespace DBusGen.Tests.Connection;

public sealed class BadInputTests
{
    private static readonly (string Rule, byte[] Bytes)[] BrokenHeaders =
    [
        ("byte order mark", new RawMessage().Patched(0, (byte)'x')),
        ("protocol version", new RawMessage().Patched(3, 2)),
        ("message type must not be 0", new RawMessage(type: 0).ToBytes()),
        ("serial must not be 0", new RawMessage { Serial = 0 }.ToBytes()),
        ("longer than 134217728 bytes", new RawMessage().Patched(4, Number(128 << 20))),
        ("longer than 134217728 bytes", new RawMessage().Patched(4, Number(uint.MaxValue))),
        ("header's array must not be longer than 64 MiB", new RawMessage().Patched(12, Number((64 << 20) + 1))),
        ("requires the PATH field", new RawMessage().Without(RawMessage.Path).ToBytes()),
        ("requires the MEMBER field", new RawMessage().Without(Member).ToBytes()),
        ("requires the INTERFACE field", new RawMessage(type: 4).Without(Interface).ToBytes()),
        ("requires the REPLY_SERIAL field", new RawMessage(type: 2).ToBytes()),
        ("requires the ERROR_NAME field", new RawMessage(type: 3).Add(ReplySerial, "u", Number(1)).ToBytes()),
        ("REPLY_SERIAL field must not be 0", new RawMessage(type: 2).Add(ReplySerial, "u", Number(0)).ToBytes()),
        ("MEMBER field must not be repeated", new RawMessage().Add(Member, "s", Text("Other")).ToBytes()),
        ("PATH field must have the type 'o', not 's'", new RawMessage().Set(RawMessage.Path, "s", Text("/a")).ToBytes()),
        ("code must not be 0", new RawMessage().Add(0, "y", [1]).ToBytes()),
        ("invalid object path", new RawMessage().Set(RawMessage.Path, "/a//b").ToBytes()),
        ("Local path is reserved", new RawMessage().Set(RawMessage.Path, "/org/freedesktop/DBus/Local").ToBytes()),
        ("Local interface is reserved", new RawMessage().Set(Interface, "org.freedesktop.DBus.Local").ToBytes()),
        ("invalid INTERFACE field: it must have at least two", new RawMessage().Set(Interface, "one").ToBytes()),
        ("invalid MEMBER field: it must not be longer than 255", new RawMessage().Set(Member, new string('m', 256)).ToBytes()),
        ("invalid MEMBER field: it must not be empty", new RawMessage().Set(Member, "").ToBytes()),
        ("invalid MEMBER field: it may only contain", new RawMessage().Set(Member, "Ec\0ho").ToBytes()),
        ("invalid SENDER field", new RawMessage().Set(Sender, "é.b").ToBytes()),
        ("invalid DESTINATION field", new RawMessage().Set(Destination, "a.").ToBytes()),
        ("invalid ERROR_NAME field", new RawMessage().Set(ErrorName, "a-b.c").ToBytes()),
        ("invalid signature: ')' is missing", new RawMessage().Body("(y").ToBytes()),
        ("64 deep", new RawMessage().Add(99, "v", NestedVariants(62)).ToBytes()),
        ("boolean must be 0 or 1", new RawMessage().Add(99, "b", Number(2)).ToBytes()),
        ("padding must be zero", new RawMessage().Patched(-8, 1)),
        ("declares 1 file descriptors, but 0 arrived", new RawMessage().Add(UnixFds, "u", Number(1)).ToBytes()),
        ("at most 253 file descriptors", new RawMessage().Add(UnixFds, "u", Number(254)).ToBytes()),
    ];

    private static readonly (string Rule, string Signature, byte[] Body)[] BadBodies =
    [
        ("the data ends", "s", []),
        ("the data ends", "s", [.. Number(uint.MaxValue), 0]),
        ("no bytes may follow", "s", [.. Text("a"), 0]),
        ("must end with NUL", "s", [.. Number(1), 65, 65]),
        ("must not contain NUL", "s", Text("a\0b")),
        ("must be valid UTF-8", "s", Text([0xC0, 0x80])),
        ("must be valid UTF-8", "s", Text([0xED, 0xA0, 0x80])),
        ("boolean must be 0 or 1", "b", Number(2)),
        ("padding must be zero", "yu", [1, 0, 1, 0, .. Number(0)]),
        ("padding must be zero", "ax", [.. Number(0), 1, 0, 0, 0]),
        ("longer than 64 MiB", "ay", Number((64 << 20) + 1)),
        ("length must end with its last element", "au", [.. Number(5), 1, 2, 3, 4, 5]),
        ("length must end with its last element", "as", [.. Number(5), .. Text("abc")]),
        ("invalid object path", "o", Text("a")),
        ("invalid signature", "g", Types("a")),
        ("exactly one complete type", "v", [.. Types("yy"), 1, 2]),
        ("64 deep", "v", NestedVariants(65)),
        ("arrays must not nest more than 32", new string('a', 33) + "y", Number(0)),
        ("structs and dict entries must not nest more than 32", new string('(', 33) + "y" + new string(')', 33), [1]),
        ("descriptor index 0 is out of range", "h", Number(0)),
        ("no bytes may follow", "", [0]),
    ];

    public static TheoryData<int> HeaderCases => [.. Enumerable.Range(0, BrokenHeaders.Length)];

    public static TheoryData<int> BodyCases => [.. Enumerable.Range(0, BadBodies.Length)];

    [Theory]
    [MemberData(nameof(HeaderCases))]
    public async Task ABrokenHeaderClosesTheConnectionWithItsReason(int index)
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        Task pending = new PlayerProxy(peer.Connection, null, "/").SeekAsync(1);

        peer.Send(BrokenHeaders[index].Bytes);

        Assert.Contains(
            BrokenHeaders[index].Rule,
            Assert.IsType<DBusProtocolException>((await peer.Connection.Closed.Guarded())?.InnerException).Rule
        );
        Assert.Contains(BrokenHeaders[index].Rule, (await Expect.ErrorAsync(DBusErrors.Disconnected, pending)).Message);
    }

    [Theory]
    [MemberData(nameof(BodyCases))]
    public async Task ABadBodyFailsOnlyItsOwnCall(int index)
    {
        (string rule, string signature, byte[] body) = BadBodies[index];
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        peer.Connection.Export(Player.Path, new PlayerStub(new Player()));
        peer.Connection.ExportHandler("/raw", (call, _) => new(call.CreateReturn()));

        peer.Send(new RawMessage().Set(RawMessage.Path, signature == "s" ? Player.Path : "/raw").Body(signature, body).ToBytes());
        DBusMessage refusal = await peer.ReceiveAsync();
        Task outgoing = peer.Connection.CallAsync(DBusMessage.CreateCall(null, "/", null, "Ask"));
        peer.Send(
            new RawMessage(type: 2).Add(ReplySerial, "u", Number((await peer.ReceiveAsync()).Serial)).Body(signature, body).ToBytes()
        );

        Assert.Equal(DBusErrors.InvalidArgs, refusal.ErrorName);
        Assert.Contains(rule, refusal.ReadBody()[0].GetString());
        Assert.Contains(rule, (await Assert.ThrowsAsync<DBusProtocolException>(() => outgoing.Guarded())).Rule);
        await peer.SyncAsync();
    }

    [Fact]
    public async Task UnknownTypesFlagsAndFieldsAreIgnored()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        peer.Connection.Export(Player.Path, new PlayerStub(new Player()));

        peer.Send(new RawMessage(type: 9).Without(Member).ToBytes());
        peer.Send(
            new RawMessage { Serial = 2, Flags = 0xF8 }
                .Add(99, "v", NestedVariants(61))
                .Add(99, "as", [.. Number(6), .. Text("x")])
                .Add(200, "h", Number(5))
                .ToBytes()
        );

        DBusMessage reply = await peer.ReceiveAsync();
        Assert.Equal((2u, "hi"), (reply.ReplySerial, reply.ReadBody()[0]));
    }

    [Fact]
    public async Task ABadSignalIsReportedAndTheNextOneArrives()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        await using DBusSubscription<long> seeks = await new PlayerProxy(
            peer.Connection,
            null,
            Player.Path
        ).Signals.Seeked.SubscribeAsync();

        peer.Send(new RawMessage(type: 4).Set(Member, "Seeked").Body("x", 1, 2).ToBytes());
        peer.Send(DBusMessage.CreateSignal(Player.Path, Player.Name, "Seeked", "text"));
        peer.Send(DBusMessage.CreateSignal(Player.Path, Player.Name, "Seeked", 5L));

        Assert.Equal(5, await seeks.ReadAsync().Guarded());
        Assert.IsType<DBusProtocolException>((await peer.Errors.NextAsync()).Exception);
        Assert.Contains("'s', but 'x' was expected", (await peer.Errors.NextAsync()).Exception.Message);
    }

    [Fact]
    public async Task AMessageOverTheReceiveLimitClosesTheConnection()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync(new() { MaxReceiveSize = 1000 });
        await peer.SyncAsync();

        peer.Send(DBusMessage.CreateSignal("/", "a.b", "C", new string('x', 1000)));

        Assert.Contains("longer than 1000 bytes", (await peer.Connection.Closed.Guarded())?.Message);
    }

    [Fact]
    public async Task AMessageCutOffByAHangUpSaysSo()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();

        peer.Send(new RawMessage().ToBytes()[..30]);
        peer.HangUp();

        Assert.Contains("in the middle of a message", (await peer.Connection.Closed.Guarded())?.Message);
    }

    [Fact]
    public async Task AVeryLongPathIsAnsweredBriefly()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        peer.Connection.Export("/a", new PlayerStub(new Player()));
        await new PlayerProxy(peer.Connection, null, "/").Signals.Seeked.SubscribeTreeAsync("/b");
        string path = string.Concat(Enumerable.Repeat("/a", 1_000_000));

        peer.Send(DBusMessage.CreateSignal(path, Player.Name, "Seeked", 1L));
        peer.Send(DBusMessage.CreateCall(null, path, null, "Seek"));

        DBusMessage reply = await peer.ReceiveAsync();
        Assert.Equal(DBusErrors.UnknownObject, reply.ErrorName);
        Assert.InRange(reply.ReadBody()[0].GetString().Length, 1, 1 << 16);
    }

    [Fact]
    public async Task WhatTheBusWouldDropUsForThrowsAndTheConnectionLives()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(
            service: new() { MaxSendSize = 1000 },
            client: new DBusConnectionOptions().ForSystemBus()
        );
        Variant[] handles = [.. Enumerable.Range(0, 17).Select(_ => Variant.CreateHandle(File.OpenHandle("/dev/null")))];

        await Assert.ThrowsAsync<ArgumentException>("argument", () => rig.Proxy.RunAsync("a\0"));
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, rig.Proxy.RunAsync(new string('x', 32 << 20)));
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, rig.CallAsync(null, "Run", handles));
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, rig.Proxy.RunAsync(new string('x', 2000)));

        Assert.Contains("could not be answered", (await rig.ServiceErrors.NextAsync()).Description);
        Assert.Equal("fine", await rig.Proxy.RunAsync("fine"));
        Array.ForEach(handles, handle => handle.GetHandle().Dispose());
    }
}
