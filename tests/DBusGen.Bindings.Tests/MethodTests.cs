using System.Xml.Linq;

namespace DBusGen.Bindings.Tests;

public sealed class MethodTests : PairTest
{
    private const string Name = "org.example.Methods";

    private readonly Target _target = new();
    private readonly MethodsProxy _proxy;

    public MethodTests() => _proxy = Serve<MethodsProxy>(new MethodsStub(_target));

    [DBusInterface(Name)]
    [DBusAnnotation("org.example.Owner", "<us & \"them\">")]
    internal interface IMethods
    {
        int Total { get; set; }

        DBusMessageFlags LastFlags { get; set; }

        async Task AddLaterAsync(int amount)
        {
            await Task.Yield();
            Total += amount;
        }

        ValueTask AddNowAsync(int amount) => new(AddLaterAsync(amount));

        void Add(int amount) => Total += amount;

        Task<int> TwiceAsync(int value) => Task.FromResult(value * 2);

        async ValueTask<string> TwiceAsync(string value)
        {
            await Task.Yield();
            return value + value;
        }

        (int Quotient, int Remainder) Divide(int dividend, int divisor = 10) => Math.DivRem(dividend, divisor);

        [DBusMember("sum_up")]
        [return: DBusMember("total")]
        int Sum([DBusMember("the-terms")] [DBusAnnotation("org.example.Unit", "m")] params int[] terms) => terms.Sum();

        [Obsolete("Use Add.")]
        [DBusNoReply]
        void Poke(DBusCallContext call = default) => LastFlags = call.Flags;

        [DBusNoReply]
        Task NudgeAsync(DBusCallContext call = default) => Task.FromResult(LastFlags = call.Flags);

        Task<(ObjectPath Where, DBusMessageFlags Flags)> WhereAsync(DBusCallContext call) => Task.FromResult((call.Path, call.Flags));

        Task WaitAsync(CancellationToken cancellationToken) => Task.Delay(Timeout.Infinite, cancellationToken);

        string Path() => "hides the proxy's";

        string Properties() => "explicit";

        sealed int Half(int value) => Divide(value, 2).Quotient;
    }

    [Fact]
    public async Task EveryFormOfReturnWaitsForTheHandler()
    {
        await _proxy.AddLaterAsync(1);
        Assert.Equal(1, _target.Total);
        await _proxy.AddNowAsync(10);
        Assert.Equal(11, _target.Total);
        _proxy.Add(100);
        Assert.Equal(111, _target.Total);
    }

    [Fact]
    public async Task OverloadsAreToldApartBySignature()
    {
        Assert.Equal((4, "abab"), (await _proxy.TwiceAsync(2), await _proxy.TwiceAsync("ab")));
        Assert.Equal(["xx"], await CallRawAsync(Name, "Twice", "x"));
    }

    [Fact]
    public async Task ATupleIsSeveralOutArguments() => Assert.Equal([3, 1], await CallRawAsync(Name, "Divide", 7, 2));

    [Fact]
    public void AProxyKeepsDefaultsAndParams() => Assert.Equal(((4, 2), 6), (_proxy.Divide(42), _proxy.Sum(1, 2, 3)));

    [Fact]
    public async Task ANoReplyMethodAsksForNoReply()
    {
        await _proxy.NudgeAsync();

        Assert.Equal(DBusMessageFlags.NoReplyExpected, await _proxy.Properties.LastFlags.GetAsync());
    }

    [Fact]
    public async Task TheContextReachesTheHandler() =>
        Assert.Equal(
            (new ObjectPath(Path), DBusMessageFlags.NoAutoStart),
            await _proxy.WhereAsync(new() { Flags = DBusMessageFlags.NoAutoStart })
        );

    [Fact]
    public async Task TheTokenCancelsTheCall()
    {
        using var cancellation = new CancellationTokenSource();
        Task call = _proxy.WaitAsync(cancellation.Token);

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call.Guarded());
    }

    [Fact]
    public void MembersMayBeNamedLikeTheProxysOwn() =>
        Assert.Equal(
            ("hides the proxy's", "explicit", new ObjectPath(Path)),
            (_proxy.Path(), ((IMethods)_proxy).Properties(), ((DBusProxyBase)_proxy).Path)
        );

    [Fact]
    public async Task ASealedMemberStaysOffTheWire()
    {
        Assert.Equal(4, ((IMethods)_proxy).Half(8));
        Assert.Equal(DBusErrors.UnknownMethod, (await Assert.ThrowsAsync<DBusException>(() => CallRawAsync(Name, "Half", 8))).ErrorName);
    }

    [Theory]
    [InlineData("""<annotation name="org.example.Owner" value="&lt;us &amp; &quot;them&quot;&gt;" />""")]
    [InlineData(
        """<method name="sum_up"><arg name="the-terms" type="ai" direction="in"><annotation name="org.example.Unit" value="m" /></arg><arg name="total" type="i" direction="out" /></method>"""
    )]
    [InlineData("""<arg name="Quotient" type="i" direction="out" /><arg name="Remainder" type="i" direction="out" />""")]
    [InlineData(
        """<method name="Poke"><annotation name="org.freedesktop.DBus.Method.NoReply" value="true" /><annotation name="org.freedesktop.DBus.Deprecated" value="true" /></method>"""
    )]
    public async Task IntrospectionShowsNamesAndAnnotations(string expected) =>
        Assert.Contains(expected, (await IntrospectAsync(Name)).ToString(SaveOptions.DisableFormatting), StringComparison.Ordinal);

    private sealed class Target : IMethods
    {
        public int Total { get; set; }

        public DBusMessageFlags LastFlags { get; set; }
    }
}
