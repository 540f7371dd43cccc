using System.Threading.Channels;

namespace DBusGen.Bindings.Tests;

public sealed class SignalTests : PairTest
{
    private const string Name = "org.example.Door";

    private readonly Door _door = new();
    private readonly DoorStub _stub;
    private readonly DoorProxy _proxy;

    public SignalTests()
    {
        _stub = new DoorStub(_door);
        _proxy = Serve<DoorProxy>(_stub);
    }

    internal delegate void KnockHandler(string visitorName, uint times);

    [DBusInterface(Name)]
    internal interface IDoor
    {
        event Action Opened;

        event Action<(int X, int Y)> Moved;

        [DBusMember("knock")]
        event KnockHandler Knocked;

        event EventHandler Closed;

        event EventHandler<LockedEventArgs> Locked;
    }

    [Fact]
    public async Task EachKindOfDelegateGivesItsArgumentsOnTheWire()
    {
        await using DBusSubscription<DBusMessage> signals = await Client.SubscribeAsync(new DBusMatchRule { Interface = Name });

        _door.RaiseAll();

        (string, Variant[])[] expected =
        [
            ("Opened", []),
            ("Moved", [Variant.CreateStruct(1, 2)]),
            ("knock", ["Ada", 3u]),
            ("Closed", []),
            ("Locked", [Variant.CreateStruct("key")]),
        ];
        foreach ((string member, Variant[] body) in expected)
        {
            DBusMessage signal = await signals.ReadAsync().Guarded();
            Assert.Equal(member, signal.Member);
            Assert.Equal(body, signal.ReadBody());
        }
    }

    [Fact]
    public async Task AProxyRaisesItsEventsAndIsTheirSender()
    {
        var seen = Channel.CreateUnbounded<object>();
        _proxy.Opened += () => seen.Writer.TryWrite("opened");
        _proxy.Moved += point => seen.Writer.TryWrite(point);
        _proxy.Knocked += (name, times) => seen.Writer.TryWrite((name, times));
        _proxy.Closed += (sender, e) => seen.Writer.TryWrite((sender, e));
        _proxy.Locked += (sender, e) => seen.Writer.TryWrite((sender, e.With));

        _door.RaiseAll();

        Assert.Equal(
            ["opened", (1, 2), ("Ada", 3u), ((object)_proxy, EventArgs.Empty), ((object)_proxy, "key")],
            await seen.Reader.ReadAllAsync().Take(5).ToArrayAsync().Guarded()
        );
    }

    [Fact]
    public async Task SeveralArgumentsArriveAsANamedTuple()
    {
        await using var knocks = await _proxy.Signals.Knocked.SubscribeAsync();

        _door.RaiseAll();

        var knock = await knocks.ReadAsync().Guarded();
        Assert.Equal(("Ada", 3u), (knock.VisitorName, knock.Times));
    }

    [Fact]
    public async Task AStubEmitsToOneDestination()
    {
        await using DBusSubscription<DBusMessage> signals = Client.ReceiveAll();

        _stub.EmitKnockedTo(":1.7", visitorName: "Ada", times: 1);

        DBusMessage signal = await signals.ReadAsync().Guarded();
        Assert.Equal((":1.7", "knock"), (signal.Destination, signal.Member));
        Assert.Equal(["Ada", 1u], signal.ReadBody());
    }

    [Fact]
    public void UnexportingLetsGoOfTheTargetsEvents()
    {
        var door = new Door();
        using (Service.Export("/other", new DoorStub(door)))
        {
            Assert.True(door.IsWatched);
        }

        Assert.False(door.IsWatched);
    }

    [DBusStruct]
    internal sealed class LockedEventArgs(string with) : EventArgs
    {
        public string With { get; } = with;
    }

    private sealed class Door : IDoor
    {
        public event Action? Opened;

        public event Action<(int X, int Y)>? Moved;

        public event KnockHandler? Knocked;

        public event EventHandler? Closed;

        public event EventHandler<LockedEventArgs>? Locked;

        public bool IsWatched => Opened is not null || Locked is not null;

        public void RaiseAll()
        {
            Opened?.Invoke();
            Moved?.Invoke((1, 2));
            Knocked?.Invoke("Ada", 3);
            Closed?.Invoke(this, EventArgs.Empty);
            Locked?.Invoke(this, new LockedEventArgs("key"));
        }
    }
}
