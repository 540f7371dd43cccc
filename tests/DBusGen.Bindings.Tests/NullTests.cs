using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace DBusGen.Bindings.Tests;

public sealed class NullTests : PairTest
{
    private static readonly Dictionary<string, Action<IStrict>> Calls = new()
    {
        ["text"] = strict => strict.Text("fine", null!),
        ["bytes"] = strict => strict.Bytes(null!),
        ["items"] = strict => strict.Items(["fine", null!]),
        ["frozen"] = strict => strict.Frozen(default),
        ["options"] = strict => strict.Options(new Dictionary<string, Variant> { ["unset"] = default }),
        ["outer"] = strict => strict.Deep(new Outer([(1, null!)])),
        ["handle"] = strict => strict.Handle(null!),
    };

    private readonly Target _target = new();
    private readonly StrictProxy _proxy;

    public NullTests() => _proxy = Serve<StrictProxy>(new StrictStub(_target));

    [DBusInterface("org.example.Strict")]
    internal interface IStrict
    {
        event Action<string>? Said;

        int Received { get; set; }

        string Label
        {
            get => "";
            set => Received++;
        }

        void Text(string first, string text) => Received++;

        void Bytes(byte[] bytes) => Received++;

        void Items(IEnumerable<string> items) => Received++;

        void Frozen(ImmutableArray<int> frozen) => Received++;

        void Options(IReadOnlyDictionary<string, Variant> options) => Received++;

        void Deep(Outer outer) => Received++;

        void Handle(SafeHandle handle) => Received++;

        string Broken() => null!;
    }

    public static TheoryData<string> Arguments => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(Arguments))]
    public void ANullAtAnyDepthNamesItsArgumentAndSendsNothing(string argument)
    {
        Assert.Equal(argument, Assert.ThrowsAny<ArgumentException>(() => Calls[argument](_proxy)).ParamName);
        Assert.Equal(0, _proxy.Received);
    }

    [Fact]
    public async Task ANullPropertyValueIsRefused()
    {
        await Assert.ThrowsAnyAsync<ArgumentException>(() => _proxy.Properties.Label.SetAsync(null!));
        Assert.Equal(0, _proxy.Received);
    }

    [Fact]
    public async Task ANullResultFailsOnlyItsCallAndIsReportedToTheService()
    {
        var reported = new TaskCompletionSource<Exception>();
        Service.UnhandledError += (_, error) => reported.TrySetResult(error.Exception);

        Assert.Equal(DBusErrors.Failed, Assert.Throws<DBusException>(_proxy.Broken).ErrorName);
        Assert.Equal("result", Assert.IsAssignableFrom<ArgumentException>(await reported.Task.Guarded()).ParamName);
        Assert.Equal(0, _proxy.Received);
    }

    [Fact]
    public void ANullInASignalThrowsWhereItIsRaised() =>
        Assert.Equal("value", Assert.ThrowsAny<ArgumentException>(() => _target.Say(null!)).ParamName);

    [Fact]
    public void ANullDestinationIsNotABroadcast() =>
        Assert.Throws<ArgumentNullException>("destination", () => new StrictStub(_target).EmitSaidTo(null!, "secret"));

    [DBusStruct]
    internal sealed record Outer(List<(int, Inner)> Items);

    [DBusStruct]
    internal sealed record Inner(int Value);

    private sealed class Target : IStrict
    {
        public event Action<string>? Said;

        public int Received { get; set; }

        public void Say(string text) => Said?.Invoke(text);
    }
}
