using System.Runtime.InteropServices;

namespace DBusGen.Tests.Connection;

/// <summary>The parts of a connection, each without the others.</summary>
public sealed class PartsTests : IDisposable
{
    private static readonly DBusMessage Signal = DBusMessage.CreateSignal("/a", "org.example.A", "Changed");

    private readonly ConnectionContext _context = new(new object(), new DBusConnectionOptions { PeerToPeer = true });
    private readonly FakeChannel _channel;

    public PartsTests() => _channel = new FakeChannel(_context);

    public void Dispose() => _channel.Calls.Close(new ObjectDisposedException(nameof(PartsTests)));

    [Fact]
    public void ASendQueueGathersSmallMessagesIntoOneWriteUntilItIsFlushed()
    {
        using var transport = new RecordingTransport();
        var queue = new SendQueue(transport, false, _context.Options, _channel.Calls, _context.Backpressure, () => true, (_, _) => { });
        for (int i = 0; i < 2; i++)
        {
            OutgoingMessage message = Signal.Encode(Signal.Flags);
            queue.Send(ref message, SendMode.Fail);
            message.Dispose();
        }

        Assert.Empty(transport.Writes);
        queue.FlushCoalesced();

        Assert.Equal([.. Signal.Serialize(1), .. Signal.Serialize(2)], Assert.Single(transport.Writes));
    }

    [Fact]
    public void ALargeArrayFollowsGatheredMessagesWithoutBeingCopied()
    {
        using var transport = new RecordingTransport();
        var queue = new SendQueue(transport, false, _context.Options, _channel.Calls, _context.Backpressure, () => true, (_, _) => { });
        byte[] array = new byte[100_000];
        OutgoingMessage small = Signal.Encode(Signal.Flags);
        OutgoingMessage large = Signal.Encode(Signal.Flags);
        large.Writer.WriteByteBlock(array);

        queue.Send(ref small, SendMode.Fail);
        queue.Send(ref large, SendMode.Fail);
        small.Dispose();
        large.Dispose();

        Assert.Equal(Signal.Serialize(1), transport.Writes[0]);
        Assert.Equal([array.Length], transport.BorrowedSizes);
    }

    [Fact]
    public async Task AReadPumpRoutesInOrderAndThenTellsOfTheEnd()
    {
        (Transport ours, Transport theirs) = TransportPair.Create();
        using (ours)
        {
            var target = new RecordingTarget();
            theirs.SendAll((byte[])[.. Signal.Serialize(7), .. Signal.Serialize(8)]);
            theirs.Dispose();

            new ReadPump(
                target,
                ours,
                new Handshake(ours, WireLayout.MaxMessageSize).Assembler,
                _context.Backpressure,
                new() { RunInline = true }
            ).Start();

            Assert.IsType<EndOfStreamException>(await target.Lost.Task.Guarded());
            Assert.Equal([7u, 8u], target.Serials);
        }
    }

    [Fact]
    public async Task ACallEndsWithTheReplyThatItsTableIsGiven()
    {
        Task<uint> call = BusCalls.ReleaseNameAsync(_channel, "org.example.A", _ => { });
        DBusMessage sent = DBusMessage.FromFrame(Frame.Copy(DBusMessage.CreateCall(null, "/", null, "Any").Serialize(FakeChannel.Serial)));
        Assert.False(call.IsCompleted);

        _channel.Calls.Deliver(Frame.Copy(sent.CreateReturn(3u).Serialize(1)));

        Assert.Equal(3u, await call.Guarded());
        Assert.Equal(0, _channel.Calls.Count);
    }

    [Fact]
    public async Task ARegistryGivesASubscriberOnlyWhatMatchesWhileItIsAdded()
    {
        var registry = new SubscriptionRegistry(_context, new OwnedNames(_context.Errors, (_, _) => { }), () => _channel);
        List<uint> serials = [];
        var subscriber = new Subscriber(new DBusMatchRule { Member = "Changed" }) { Receive = frame => serials.Add(frame.Serial) };

        await registry.Add(subscriber);
        registry.Deliver(Frame.Copy(Signal.Serialize(1)));
        registry.Deliver(Frame.Copy(DBusMessage.CreateSignal("/a", "org.example.A", "Other").Serialize(2)));
        registry.Remove(subscriber);
        registry.Deliver(Frame.Copy(Signal.Serialize(3)));

        Assert.Equal([1u], serials);
    }

    private sealed class RecordingTransport : Transport
    {
        public List<byte[]> Writes { get; } = [];

        public List<int> BorrowedSizes { get; } = [];

        public override int Receive(Span<byte> buffer, FrameAssembler handleSink) => 0;

        public override int TrySend(ReadOnlySpan<byte> bytes, SafeHandle[]? handles)
        {
            Writes.Add(bytes.ToArray());
            return bytes.Length;
        }

        public override int TrySend(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, ReadOnlySpan<byte> third)
        {
            BorrowedSizes.Add(second.Length);
            return TrySend([.. first, .. second, .. third], null);
        }

        public override int Send(ReadOnlyMemory<byte> bytes, SafeHandle[]? handles) => TrySend(bytes.Span, handles);

        public override void Dispose() { }
    }

    private sealed class RecordingTarget : IReadTarget
    {
        public List<uint> Serials { get; } = [];

        public TaskCompletionSource<Exception> Lost { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsClosed => false;

        public bool MustRead => false;

        public int PendingCallCount => 0;

        public void Route(Frame frame) => Serials.Add(frame.Serial);

        public bool IsOfStream(Frame frame) => true;

        public void FlushCoalesced() { }

        public void OnContinuationThrew(Exception error) => Lost.SetException(error);

        public void Lose(Exception cause) => Lost.SetResult(cause);
    }

    /// <summary>Sends nothing, and gives every call the same serial.</summary>
    private sealed class FakeChannel(ConnectionContext context) : ICallChannel
    {
        public const uint Serial = 5;

        public CallTable Calls { get; } = new(Clock.Real);

        public ConnectionContext Context => context;

        public bool IsClosed => false;

        public Exception? SendFailure => null;

        public string? UniqueName => null;

        public ICallGate? Gate => null;

        public IFollowedName? FindFollowed(string? name) => null;

        public uint Send(ref OutgoingMessage message, SendMode mode) => Serial;

        public void SendCall(ref OutgoingMessage message, string? destination, SendMode mode, PendingCall? call) =>
            call?.TryRegister(Calls, Serial);
    }
}
