using System.IO.Pipes;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Testing;

public sealed class TapTests
{
    [Fact]
    public async Task ARecordHasWhatPassedInOrderEvenIfNobodyListened()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap all = rig.Bus.Record();
        using MessageTap toClient = rig.Bus.Record(recipient: rig.Client);

        await rig.Proxy.SeekAsync(5);

        Assert.Equal(["Seek", "Seeked", null], all.Messages.Select(message => message.Member));
        Assert.Equal((rig.Client.UniqueName, Player.Name), (all.Messages[0].Sender, all.Messages[0].Destination));
        Assert.Equal(5, Assert.Single(toClient.Messages).ReadBody()[0].GetInt64());
        Assert.Same(all.Messages[0], await all.NextAsync());
        Assert.Same(all.Messages[1], await all.NextAsync());
    }

    [Fact]
    public async Task HeldMessagesAreOvertakenAndThenArriveInOrder()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        MessageTap held = rig.Bus.Hold(message => message.Member == "Seek");
        Task<long>[] first = [rig.Proxy.SeekAsync(1), rig.Proxy.SeekAsync(10)];

        Assert.Equal("passes", await rig.Proxy.RunAsync("passes").Guarded());
        Assert.Equal(0, rig.Player.Position);
        held.Release();
        Assert.Equal((1, 11), (await first[0].Guarded(), await first[1].Guarded()));

        Task<long> later = rig.Proxy.SeekAsync(100);
        await rig.Proxy.RunAsync("passes").Guarded();
        Assert.False(later.IsCompleted);
        held.Dispose();
        Assert.Equal(111, await later.Guarded());
        Assert.Equal(112, await rig.Proxy.SeekAsync(1).Guarded());
        Assert.Equal(3, held.Messages.Count);
    }

    [Fact]
    public async Task ADelayGoesByTheBussClock()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap slow = rig.Bus.Delay(TimeSpan.FromSeconds(3), message => message.Member == "Seek");
        Task<long> first = rig.Proxy.SeekAsync(1);
        rig.Clock.Advance(TimeSpan.FromSeconds(2));
        Task<long> second = rig.Proxy.SeekAsync(10);

        rig.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(1, await first.Guarded());
        await rig.Proxy.RunAsync("passes").Guarded();
        Assert.Equal(1, rig.Player.Position);

        rig.Clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal(11, await second.Guarded());
    }

    [Fact]
    public async Task ADroppedCallIsPendingUntilItsServiceLeaves()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap lost = rig.Bus.Drop(message => message.Member == "Seek");
        Task call = rig.Proxy.SeekAsync(1);
        await lost.NextAsync().Guarded();

        await rig.Service.DisposeAsync();

        Assert.Contains("left the bus", (await Expect.ErrorAsync(DBusErrors.NoReply, call)).Message);
        Assert.Equal(0, rig.Player.Position);
    }

    [Fact]
    public async Task ABroadcastCanBeLostForOneRecipient()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using DBusSubscription<long> unlucky = await rig.Proxy.Signals.Seeked.SubscribeAsync();
        var other = new PlayerProxy(await rig.Bus.ConnectAsync(), Player.Name, Player.Path);
        await using DBusSubscription<long> lucky = await other.Signals.Seeked.SubscribeAsync();

        using (rig.Bus.Drop(recipient: rig.Client))
        {
            rig.Player.RaiseSeeked(1);
        }

        rig.Player.RaiseSeeked(2);
        Assert.Equal((1, 2), (await lucky.ReadAsync().Guarded(), await unlucky.ReadAsync().Guarded()));
    }

    [Fact]
    public async Task TheBusDoesNotActOnACallToItselfWhileThatIsHeld()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap held = rig.Bus.Hold(message => message.Member == "RequestName");
        Task request = rig.Client.RequestNameAsync("org.example.Late");

        Assert.False(await new DBusDaemonProxy(rig.Service).NameHasOwnerAsync("org.example.Late"));
        held.Release();

        await request.Guarded();
    }

    [Fact]
    public async Task AMessageGoesThroughEveryTapThatChoseIt()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        MessageTap first = rig.Bus.Hold(message => message.Member == "Seek");
        MessageTap second = rig.Bus.Hold(message => message.Member == "Seek");
        Task<long> call = rig.Proxy.SeekAsync(1);

        first.Dispose();
        await rig.Proxy.RunAsync("passes").Guarded();
        Assert.Equal(0, rig.Player.Position);
        second.Dispose();

        Assert.Equal(1, await call.Guarded());
    }

    [Fact]
    public async Task ACallThatStartsItsServiceIsReportedOnlyOnceItIsHeld()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Bus.AddActivatableService("org.example.OnDemand", _ => rig.ServeAsync("org.example.OnDemand", new Player()));
        using MessageTap held = rig.Bus.Hold(message => message.Member == "Seek");
        Task<long> call = new PlayerProxy(rig.Client, "org.example.OnDemand", Player.Path).SeekAsync(1);

        await held.NextAsync().Guarded();
        held.Release();

        Assert.Equal(1, await call.Guarded());
    }

    [Fact]
    public async Task AFilterSeesOnlyItsRecipientsMessagesAndABroadcastOnce()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await rig.Proxy.Signals.Seeked.SubscribeAsync();
        await new PlayerProxy(await rig.Bus.ConnectAsync(), Player.Name, Player.Path).Signals.Seeked.SubscribeAsync();
        List<DBusMessageType> seen = [];
        using MessageTap signals = rig.Bus.Drop(message => message.Member == "Seeked");
        using MessageTap none = rig.Bus.Drop(Note, rig.Client);

        await rig.Proxy.SeekAsync(1).Guarded();

        Assert.Equal([DBusMessageType.MethodReturn], seen);
        Assert.Single(signals.Messages);

        bool Note(DBusMessage message)
        {
            seen.Add(message.Type);
            return false;
        }
    }

    [Fact]
    public async Task ARecipientOfAnotherBusIsRefused()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        await using var other = new InMemoryBus();

        Assert.Equal("recipient", Assert.Throws<ArgumentException>(() => other.Hold(recipient: rig.Client)).ParamName);
    }

    [Fact]
    public async Task AChoiceThatThrowsFailsItsTapAndNoConnection()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using MessageTap tap = rig.Bus.Drop(message => message.ReadBody()[0].GetString() == "x");

        Assert.Equal(1, await rig.Proxy.SeekAsync(1).Guarded());

        Assert.Contains("member=Seek", Assert.Throws<InvalidOperationException>(() => tap.Messages).Message);
        await Assert.ThrowsAsync<InvalidOperationException>(() => tap.NextAsync());
    }

    [Fact]
    public async Task WaitingForAMessageEndsWithTheTokenOrTheBus()
    {
        var bus = new InMemoryBus();
        MessageTap tap = bus.Record();
        Task waiting = tap.NextAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => tap.NextAsync(new(canceled: true)));
        await bus.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(() => waiting.Guarded());
        Assert.Throws<ObjectDisposedException>(() => bus.Hold());
    }

    [Theory]
    [InlineData("record")]
    [InlineData("hold")]
    [InlineData("drop")]
    public async Task NoDescriptorOutlivesItsTap(string kind)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        MessageTap tap = kind switch
        {
            "record" => rig.Bus.Record(),
            "hold" => rig.Bus.Hold(),
            _ => rig.Bus.Drop(),
        };
        DBusMessage signal = DBusMessage.CreateSignal("/", "a.b", "C", Variant.CreateHandle(pipe.ClientSafePipeHandle));
        rig.Client.Send(signal with { Destination = Player.Name });
        pipe.DisposeLocalCopyOfClientHandle();

        Assert.False(Assert.Single(Assert.Single(tap.Messages).Handles).IsClosed);
        tap.Dispose();

        Assert.Equal(0, await pipe.ReadAsync(new byte[1]).Guarded());
    }
}
