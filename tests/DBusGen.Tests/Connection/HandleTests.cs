using System.Runtime.InteropServices;
using DBusGen.Tests.Support;
using Microsoft.Win32.SafeHandles;
using static DBusGen.Tests.Support.RawMessage;

namespace DBusGen.Tests.Connection;

[DBusInterface("org.example.Files")]
internal interface IFiles
{
    event Action<Variant> Offered;

    SafeHandle Current { get; }

    Task WriteAsync(SafeFileHandle file, string text);

    Task<SafeHandle> EchoAsync(SafeHandle file, DBusCallContext context = default);

    Task InspectAsync(Dictionary<string, Variant> options);
}

[Collection(nameof(Alone))]
public sealed class HandleTests : IDisposable
{
    private readonly WatchedPipe _pipe = new();

    public static TheoryData<string> UnwantedDeliveries =>
        ["unknown object", "wrong signature", "bad body", "variant", "signal", "late reply", "unknown type", "unused"];

    public void Dispose() => _pipe.Dispose();

    [Fact]
    public async Task ArgumentsStayTheCallersAndResultsAreGivenAway()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.Export("/", new FilesStub(new Files()));
        var files = new FilesProxy(rig.Client, Player.Name, "/");

        var copy = (SafeFileHandle)await files.EchoAsync(_pipe.WriteEnd);
        await files.WriteAsync(copy, "service ");
        await files.InspectAsync(new() { ["take"] = Variant.CreateHandle(copy) });
        WatchedPipe.WriteAndClose(copy, "client");

        Assert.Equal("service taken client", await _pipe.ReadToEndAsync());
    }

    [Fact]
    public async Task AnAnnouncedHandleMayBeClosedBeforeItsHandlerEnds()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.Export("/", new FilesStub(new Files()));
        var files = new FilesProxy(rig.Client, Player.Name, "/");
        await using DBusSubscription<SafeHandle> current = await files.Properties.Current.WatchAsync();
        using SafeFileHandle sink = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

        await files.WriteAsync(sink, "announce");

        using SafeHandle announced = await current.ReadAsync().Guarded();
        Assert.False(announced.IsInvalid);
    }

    [Theory]
    [MemberData(nameof(UnwantedDeliveries))]
    public async Task EveryDescriptorThatNobodyTakesIsClosed(string delivery)
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        peer.Connection.Export("/", new FilesStub(new Files()));
        var files = new FilesProxy(peer.Connection, null, "/");
        await files.Signals.Offered.SubscribeAsync(_ => { });
        await Expect.ErrorAsync(
            DBusErrors.NoReply,
            files.EchoAsync(File.OpenHandle("/dev/null"), new() { Timeout = TimeSpan.FromMilliseconds(1) })
        );
        DBusMessage timedOut = await peer.ReceiveAsync();
        var handle = Variant.CreateHandle(_pipe.WriteEnd);
        RawMessage Raw(byte type, string member) =>
            new RawMessage(type).Set(RawMessage.Path, "/").Without(Interface).Set(Member, member).Add(UnixFds, "u", Number(1));

        peer.Send(
            delivery switch
            {
                "unknown object" => DBusMessage.CreateCall(null, "/none", null, "Write", handle, "").Serialize(1),
                "wrong signature" => DBusMessage.CreateCall(null, "/", null, "Write", handle).Serialize(1),
                "bad body" => Raw(1, "Write").Body("hs", [.. Number(0), .. Text([0xFF])]).ToBytes(),
                "variant" => DBusMessage
                    .CreateCall(
                        null,
                        "/",
                        null,
                        "Inspect",
                        Variant.CreateDictionary(new Dictionary<string, Variant> { ["other"] = handle })
                    )
                    .Serialize(1),
                "signal" => DBusMessage.CreateSignal("/", "org.example.Files", "Offered", Variant.CreateVariant(handle)).Serialize(1),
                "late reply" => timedOut.CreateReturn(handle).Serialize(1),
                "unknown type" => Raw(9, "Write").ToBytes(),
                _ => Raw(1, "Inspect").Body("a{sv}", new byte[8]).ToBytes(),
            },
            _pipe.WriteEnd
        );

        Assert.Empty(await _pipe.ReadToEndAsync());
        Assert.Equal(DBusConnectionState.Connected, peer.Connection.State);
    }

    [Fact]
    public async Task UndeclaredDescriptorsCloseTheConnectionAndThemselves()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();

        peer.Send(new RawMessage().ToBytes(), _pipe.WriteEnd);

        Assert.Contains("more file descriptors arrived", (await peer.Connection.Closed.Guarded())?.Message);
        Assert.Empty(await _pipe.ReadToEndAsync());
    }

    [Fact]
    public async Task OneDescriptorNamedEndlesslyCannotFillTheTable()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        Task<DBusMessage> call = peer.Connection.CallAsync(DBusMessage.CreateCall(null, "/", null, "Ask"));
        peer.Send(
            (await peer.ReceiveAsync()).CreateReturn(
                Variant.CreateArrayOf("h", Enumerable.Repeat(Variant.CreateHandle(_pipe.WriteEnd), 100_000))
            )
        );

        using (DBusMessage reply = await call.Guarded())
        {
            Assert.Single(reply.ReadBody()[0].GetArray<Variant>().Distinct());
            Assert.Contains(
                "at most 1012 times",
                Assert
                    .Throws<DBusException>(() =>
                    {
                        DBusReader reader = reply.GetBodyReader("ah");
                        for (int left = reader.BeginArray("h"u8, out _); left > 0; left--)
                        {
                            reader.ReadHandle().Dispose();
                        }
                    })
                    .Message
            );
        }

        Assert.Empty(await _pipe.ReadToEndAsync());
    }

    [Fact]
    public async Task DescriptorsStayWithTheirMessagesThroughAFullSocket()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        using var folder = new TempFolder();
        for (int i = 0; i < 30; i++)
        {
            using SafeFileHandle file = File.OpenHandle(folder[$"{i}"], FileMode.Create, FileAccess.Write, preallocationSize: 0);
            RandomAccess.SetLength(file, i);
            peer.Connection.Send(DBusMessage.CreateSignal("/", "a.b", "Padding", new string('x', i % 3 * 40_000)));
            peer.Connection.Send(
                DBusMessage.CreateSignal("/", "a.b", "File", Variant.CreateHandle(file), new string('x', i % 2 * 100_000))
            );
        }

        for (int i = 0; i < 30; i++)
        {
            Assert.Empty((await peer.ReceiveAsync()).Handles);
            using DBusMessage message = await peer.ReceiveAsync();
            using SafeFileHandle file = message.GetBodyReader("hs").ReadHandle();
            Assert.Equal(i, RandomAccess.GetLength(file));
        }
    }

    [Fact]
    public void AClosedHandleOrOneTooManyIsRefused()
    {
        SafeFileHandle[] files = [.. Enumerable.Range(0, 254).Select(_ => File.OpenHandle("/dev/null"))];
        var writer = new DBusWriter();
        Array.ForEach(files[..253], writer.WriteHandle);

        Assert.Contains("at most 253", Assert.Throws<DBusException>(() => writer.WriteHandle(files[253])).Message);
        Array.ForEach(files, file => file.Dispose());
        Assert.Contains("closed", Assert.Throws<ArgumentException>(() => new DBusWriter().WriteHandle(files[0])).Message);
    }

    private sealed class Files : IFiles, System.ComponentModel.INotifyPropertyChanged
    {
        public event System.ComponentModel.PropertyChangedEventHandler? PropertyChanged;

        public event Action<Variant> Offered
        {
            add { }
            remove { }
        }

        public SafeHandle Current { get; private set; } = new SafeFileHandle();

        public Task WriteAsync(SafeFileHandle file, string text)
        {
            if (text == "announce")
            {
                Current = file;
                PropertyChanged?.Invoke(this, new(nameof(Current)));
            }

            WatchedPipe.WriteAndClose(file, text);
            return Task.CompletedTask;
        }

        public Task<SafeHandle> EchoAsync(SafeHandle file, DBusCallContext context = default) => Task.FromResult(file);

        public Task InspectAsync(Dictionary<string, Variant> options) =>
            options.TryGetValue("take", out Variant value) ? WriteAsync((SafeFileHandle)value.GetHandle(), "taken ") : Task.CompletedTask;
    }
}
