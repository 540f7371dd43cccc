using System.Runtime.InteropServices;

namespace DBusGen.Tests.Support;

/// <summary>The other end of a connection's socket, which sends and reads only what the test tells it to. It can play a bus.</summary>
internal sealed class ScriptedPeer : IDisposable
{
    public const string BusName = "org.freedesktop.DBus";

    private readonly Handshake _socket;
    private uint _serial = 1000;

    private ScriptedPeer(Handshake socket) => _socket = socket;

    public DBusConnection Connection { get; private set; } = null!;

    public Inbox<DBusErrorEventArgs> Errors { get; } = new();

    public static Task<ScriptedPeer> StartAsync(DBusConnectionOptions? options = null) =>
        StartAsync((options ?? new()) with { PeerToPeer = true }, _ => Task.CompletedTask);

    public static Task<ScriptedPeer> StartBusAsync(DBusConnectionOptions? options = null) =>
        StartAsync(options ?? new(), async bus => bus.Send((await bus.ReceiveAsync()).CreateReturn(":1.1") with { Sender = BusName }));

    /// <summary>Runs blocking work without taking a thread from the pool.</summary>
    public static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(
            work,
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );

    public void Send(DBusMessage message) => Send(message.Serialize(++_serial), [.. message.Handles]);

    public void Send(byte[] bytes, params SafeHandle[] handles) =>
        _socket.Transport.SendAll(bytes.AsMemory(_socket.Transport.Send(bytes, handles.Length == 0 ? null : handles)));

    public Task<DBusMessage> ReceiveAsync() => OnOwnThread(Receive).Guarded();

    public DBusMessage Receive()
    {
        Frame? frame;
        while ((frame = _socket.Assembler.TryTake()) is null)
        {
            int count = _socket.Transport.Receive(_socket.Assembler.GetSpace().Span, _socket.Assembler);
            _socket.Assembler.Advance(count > 0 ? count : throw new EndOfStreamException());
        }

        DBusMessage message = DBusMessage.FromFrame(frame);
        frame.Release();
        return message;
    }

    /// <summary>Answers, as the bus, the next message, which must be a call of that method.</summary>
    public async Task<DBusMessage> AnswerAsync(string member, params Variant[] body)
    {
        DBusMessage call = await ReceiveAsync();
        Assert.Equal(member, call.Member);
        Send(call.CreateReturn(body) with { Sender = BusName });
        return call;
    }

    /// <summary>Pings the connection: once this ends, it has routed all that was sent before, and sent nothing else meanwhile.</summary>
    public async Task SyncAsync()
    {
        Send(DBusMessage.CreateCall(null, "/", "org.freedesktop.DBus.Peer", "Ping"));
        Assert.Equal(_serial, (await ReceiveAsync()).ReplySerial);
    }

    public void HangUp() => _socket.Transport.Dispose();

    public void Dispose()
    {
        HangUp();
        Connection.Dispose();
    }

    private static async Task<ScriptedPeer> StartAsync(DBusConnectionOptions options, Func<ScriptedPeer, Task> greet)
    {
        string guid = Guid.NewGuid().ToString("N");
        using var listener = new Listener(DBusAddress.Parse($"unix:abstract=dbusgen-test-{guid}"), guid);
        Task<DBusConnection> connecting = DBusConnection.ConnectAsync(listener.Address.ToString(), options);
        var peer = new ScriptedPeer(
            await OnOwnThread(() =>
                    new Handshake(listener.Accept(), WireLayout.MaxMessageSize).AsServer(
                        DBusAuthMechanisms.External,
                        new Keyring(),
                        guid,
                        null,
                        _ => true,
                        default
                    )
                )
                .Guarded()
        );
        await greet(peer);
        peer.Connection = await connecting.Guarded();
        peer.Connection.UnhandledError += (_, report) => peer.Errors.Add(report);
        return peer;
    }
}
