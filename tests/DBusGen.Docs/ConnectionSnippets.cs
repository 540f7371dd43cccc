namespace DBusGen.Docs;

internal static class ConnectionSnippets
{
    public static async Task ReconnectAsync()
    {
        // begin-snippet: connection-reconnect
        await using var bus = await DBusConnection.ConnectSystemAsync(new() { Reconnect = new() });
        bus.StateChanged += (_, state) => Console.WriteLine($"{state} ({bus.LastFailure?.Message})");
        bus.UnhandledError += (_, report) => Console.Error.WriteLine($"{report.Description} {report.Exception}");
        // end-snippet
    }

    public static async Task ServePeersAsync()
    {
        // begin-snippet: connection-peers
        var stub = new PlayerStub(new Player());
        using var server = DBusServer.Listen("unix:tmpdir=/tmp", new() { Connection = new() { Setup = peer => peer.Export("/", stub) } });

        await using var client = await DBusConnection.ConnectAsync(server.Address, new() { PeerToPeer = true });
        await using var accepted = await server.AcceptAsync();
        await new PlayerProxy(client, destination: null, "/").SeekAsync(5);
        // end-snippet
    }

    public static async Task UseMessagesAsync(DBusConnection bus)
    {
        // begin-snippet: messages-call
        var call = DBusMessage.CreateCall("org.example.Player", "/org/example/Player", "org.example.Player", "Seek", 5L);
        using DBusMessage reply = await bus.CallAsync(call);

        long typed = reply.GetBodyReader("x").ReadInt64();
        long dynamic = reply.ReadBody()[0].GetInt64();

        bus.Send(call with { Flags = DBusMessageFlags.NoReplyExpected });
        bus.Send(DBusMessage.CreateSignal("/org/example/Player", "org.example.Player", "Seeked", 5L) with { Destination = ":1.7" });
        // end-snippet

        // begin-snippet: messages-serve
        using var handler = bus.ExportHandler(
            "/org/example",
            (message, context) =>
                message.Member switch
                {
                    "WhoAmI" => new(message.CreateReturn(context.Path)),
                    _ => throw new DBusException(DBusErrors.UnknownMethod, $"There is no method {message.Member}."),
                },
            includeSubtree: true
        );
        using var subscription = await bus.SubscribeAsync(
            DBusMatchRule.Parse("type='signal',arg0namespace='org.example'"),
            Console.WriteLine
        );
        // end-snippet

        // begin-snippet: messages-parse
        byte[] bytes = (call with { ByteOrder = DBusByteOrder.BigEndian }).Serialize(serial: 1);

        using var parser = new DBusMessageParser(maxMessageSize: 1 << 20);
        parser.Feed(bytes);
        while (parser.TryRead(out DBusMessage? parsed))
        {
            Console.WriteLine(parsed);
        }
        // end-snippet

        // begin-snippet: messages-variant
        Variant options = Variant.Create(
            new Dictionary<string, Variant>
            {
                ["urgency"] = (byte)2,
                ["tags"] = Variant.CreateArray("a", "b"),
                ["corner"] = Variant.Create((10, 20)),
            }
        );
        string[] tags = options.Get<Dictionary<string, Variant>>()["tags"].Get<string[]>();
        // end-snippet
    }
}
