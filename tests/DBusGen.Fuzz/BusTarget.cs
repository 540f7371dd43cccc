using System.Text;
using DBusGen.Testing;
using DBusGen.Testing.Memory;

namespace DBusGen.Fuzz;

/// <summary>
/// The bus in memory, to which one connection sends the input. It may answer or hang up, but must send only valid messages, and go on
/// serving another connection. All of it runs on the caller's thread.
/// </summary>
internal static class BusTarget
{
    private const string Bus = "org.freedesktop.DBus";

    public static byte[][] CreateSeeds() =>
        [
            Join(
                Call("RequestName", "a.b", 3u),
                Call("RequestName", "a.Bystander", 2u),
                Call("ListQueuedOwners", "a.Bystander"),
                Call("GetConnectionCredentials", ":1.0"),
                Call("StartServiceByName", "c.d", 0u),
                Call("ReleaseName", "a.b")
            ),
            Join(
                Call("AddMatch", "eavesdrop=true,arg0namespace='a',path_namespace='/'"),
                DBusMessage.CreateSignal("/e", "f.g", "H", "a.b", Variant.CreateVariant(Variant.CreateArray(1L))),
                DBusMessage.CreateCall("a.Bystander", "/", "i.j", "K", 1),
                (Call("Any") with { Serial = 1, Sender = ":1.0" }).CreateError("l.M", "n"),
                Call("RemoveMatch", "type='signal'")
            ),
            Join(
                DBusMessage.CreateCall(Bus, "/org", $"{Bus}.Introspectable", "Introspect"),
                DBusMessage.CreateCall(Bus, "/org/freedesktop/DBus", $"{Bus}.Properties", "Get", Bus, "Features"),
                DBusMessage.CreateCall(Bus, "/org/freedesktop/DBus", $"{Bus}.Debug.Stats", "GetConnectionStats", ":1.1"),
                DBusMessage.CreateCall(
                    Bus,
                    "/org/freedesktop/DBus",
                    $"{Bus}.Monitoring",
                    "BecomeMonitor",
                    Variant.CreateArray("arg1='x'"),
                    0u
                )
            ),
        ];

    public static void Run(byte[] input)
    {
        var router = new Router(new BusSetup(new InMemoryBusOptions { SystemBusLimits = true }));
        using var bystander = new Client(router);
        bystander.Send(Join(Call("RequestName", "a.Bystander", 1u), Call("AddMatch", "")));
        using (var sender = new Client(router))
        {
            sender.Send(input);
            sender.Receive();
        }

        bystander.Receive();
        bystander.Send(Join(Call("ListNames")));
        FuzzTarget.Require(
            bystander.Receive() is [var reply]
                && reply.ReadBody()[0].GetArray<string>().Except([Bus, ":1.0", "a.Bystander"]).ToArray() is [],
            "the other connection is still served, and the sender has left no name"
        );
    }

    private static DBusMessage Call(string member, params ReadOnlySpan<Variant> arguments) =>
        DBusMessage.CreateCall(Bus, "/org/freedesktop/DBus", Bus, member, arguments);

    private static byte[] Join(params DBusMessage[] messages) =>
        [.. messages.SelectMany((message, index) => message.Serialize((uint)index + 1))];

    private sealed class Client : IDisposable
    {
        private readonly MemoryTransport _transport;
        private readonly FrameAssembler _handleSink = new(WireLayout.MaxMessageSize);

        public Client(Router router)
        {
            _transport = (MemoryTransport)router.Accept(BusSetup.OwnCredentials);
            Send(Encoding.ASCII.GetBytes("\0AUTH ANONYMOUS\r\nBEGIN\r\n"));
            ReceiveBytes();
            Send(Join(Call("Hello")));
        }

        public void Send(byte[] bytes) => _transport.TrySend(bytes, null);

        public List<DBusMessage> Receive()
        {
            using var parser = new DBusMessageParser();
            parser.Feed(ReceiveBytes());
            List<DBusMessage> messages = [];
            while (parser.TryRead(out DBusMessage? message))
            {
                messages.Add(message);
            }

            return messages;
        }

        public void Dispose()
        {
            _transport.Dispose();
            _handleSink.Dispose();
        }

        private byte[] ReceiveBytes()
        {
            byte[] bytes = new byte[_transport.UnreadBytes];
            return bytes.Length == 0 ? [] : bytes[.._transport.Receive(bytes, _handleSink)];
        }
    }
}
