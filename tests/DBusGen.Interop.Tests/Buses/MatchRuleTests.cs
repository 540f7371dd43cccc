namespace DBusGen.Interop.Tests.Buses;

/// <summary>The bus is the judge: a connection that has one rule, and filters nothing itself, receives what that rule matches.</summary>
public sealed class MatchRuleTests
{
    private static readonly DBusMessage End = DBusMessage.CreateSignal("/end", "org.example.Test", "End");

    [Fact]
    public async Task MatchesAndSubscriptionsAgreeWithTheDaemon()
    {
        await using TestBus bus = await TestBus.StartAsync();
        DBusConnection owner = await bus.ConnectAsync(),
            other = await bus.ConnectAsync(),
            listener = await bus.ConnectAsync();
        await owner.RequestNameAsync(MatchMatrix.OwnedName);
        List<DBusMatchRule> rules = MatchMatrix.Rules(other.UniqueName!);

        // One connection has every rule, so it receives everything and must sort it out alone.
        Func<Task<List<DBusMessage>>>[] subscriptions = await Task.WhenAll(
            rules.Select(rule => CollectAsync(listener, rule, owner, other))
        );
        List<DBusMessage>[] verdicts = await JudgeAsync(
            bus,
            rules.Select(rule => rule.ToString()),
            [.. MatchMatrix.Signals()],
            owner,
            other
        );
        owner.Send(End);

        Assert.Equal(2 * MatchMatrix.Signals().Count(), verdicts[0].Count);
        Assert.True(
            verdicts.Count(verdict => verdict.Count > 0) > rules.Count / 2,
            "Most rules must match something, or the comparison says little."
        );
        await Assert.AllAsync(rules.Index(), async pair =>
        {
            AssertSame(verdicts[pair.Index], verdicts[0].Where(Resolve(pair.Item, owner).Matches));
            AssertSame(verdicts[pair.Index], await subscriptions[pair.Index]());
        });
    }

    // dbus-broker's own matching differs from the daemon's, and a subscriber must not notice.
    [FactWith(Needs.Broker)]
    public async Task SubscriptionsOnTheBrokerGetWhatTheyWouldOnTheDaemon()
    {
        await using TestBus bus = await TestBus.StartAsync(BusKind.Broker);
        DBusConnection owner = await bus.ConnectAsync(),
            other = await bus.ConnectAsync();
        await owner.RequestNameAsync(MatchMatrix.OwnedName);
        List<DBusMatchRule> rules = MatchMatrix.Rules(other.UniqueName!);

        // Each rule has its own connection, so that no other rule brings what the broker withholds.
        List<Func<Task<List<DBusMessage>>>> subscriptions = [];
        foreach (DBusMatchRule rule in rules)
        {
            subscriptions.Add(await CollectAsync(await bus.ConnectAsync(), rule, owner, other));
        }

        List<DBusMessage> all = (await JudgeAsync(bus, [""], [.. MatchMatrix.Signals()], owner, other))[0];
        owner.Send(End);

        Assert.Equal(2 * MatchMatrix.Signals().Count(), all.Count);
        await Assert.AllAsync(rules.Zip(subscriptions), async pair =>
            AssertSame(all.Where(Resolve(pair.First, owner).Matches), await pair.Second())
        );
    }

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task ATreeSubscriptionAtTheRootHearsEveryObject(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        Mirror mirror = await Mirror.ServeAsync(await bus.ConnectAsync());
        using var shouts = await MirrorClient.ProxyOn(await bus.ConnectAsync()).Signals.Shouted.SubscribeTreeAsync(ObjectPath.Root);

        await mirror.ShoutAsync("deep");

        Assert.Equal(new(Mirror.Path, ("DEEP", 4u)), await shouts.ReadAsync().Guarded());
    }

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task OddlyQuotedTextMeansToUsWhatItMeansToTheBus(BusKind kind)
    {
        string[] texts =
        [
            "",
            "arg0=a",
            "arg0=",
            "arg0=''",
            @"arg0=\'",
            @"arg0=''\'''",
            @"arg0=it\'s",
            @"arg0='it'\''s'",
            @"arg0=\'\'",
            "arg0=','",
            @"arg0='a,b='\'c\'",
            @"arg0='\'",
            @"arg0='\\'",
            @"arg0=\\",
            @"arg0='\'\'",
            "arg0='a'.'b'",
            "arg0= a ",
            "arg0==",
            "arg0=\"",
            " arg0=a",
            "arg0 =a",
            "arg0=a,",
            "type=signal, arg0=a",
        ];
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusMessage[] signals = [.. MatchMatrix.Texts.Select(text => DBusMessage.CreateSignal("/", "org.example.A", "M", text))];

        List<DBusMessage>[] verdicts = await JudgeAsync(bus, texts, signals, await bus.ConnectAsync());

        Assert.All(texts.Zip(verdicts).Skip(1), pair =>
        {
            Assert.Single(pair.Second);
            AssertSame(pair.Second, verdicts[0].Where(DBusMatchRule.Parse(pair.First).Matches));
        });
    }

    [Fact]
    public async Task WeRefuseTheTextThatTheDaemonRefuses()
    {
        string[] texts =
        [
            "type",
            "type='sign'",
            "color='red'",
            "arg0='open",
            "arg64='a'",
            "arg='a'",
            "arg0paths='a'",
            "arg1namespace='a'",
            "arg0namespace='a..b'",
            "member='a.b'",
            "interface='a'",
            "sender='a'",
            "destination=''",
            "path='a'",
            "path_namespace='/a/'",
            "path='/a',path_namespace='/a'",
            "member='A',member='A'",
            "arg0='a',arg0path='a'",
            "eavesdrop='yes'",
        ];
        await using TestBus bus = await TestBus.StartAsync();
        DBusConnection connection = await bus.ConnectAsync();

        await Assert.AllAsync(texts, async text =>
        {
            await Expect.ErrorAsync("org.freedesktop.DBus.Error.MatchRuleInvalid", AddMatchAsync(connection, text));
            Assert.Throws<FormatException>(() => DBusMatchRule.Parse(text));
        });
    }

    private static Task AddMatchAsync(DBusConnection connection, string rule) =>
        new DaemonProxy(connection, "org.freedesktop.DBus", "/org/freedesktop/DBus").AddMatchAsync(rule);

    /// <summary>Has each sender send all the signals, and returns those that the bus delivers for each rule.</summary>
    private static async Task<List<DBusMessage>[]> JudgeAsync(
        TestBus bus,
        IEnumerable<string> rules,
        DBusMessage[] signals,
        params DBusConnection[] senders
    )
    {
        List<(DBusConnection Connection, DBusSubscription<DBusMessage> Received)> judges = [];
        foreach (string rule in rules)
        {
            DBusConnection judge = await bus.ConnectAsync();
            Exception? refusal = await Record.ExceptionAsync(() => AddMatchAsync(judge, rule));
            Assert.True(refusal is null, $"The bus refused {rule}: {refusal?.Message}");
            judges.Add((judge, judge.ReceiveAll()));
        }

        foreach (DBusConnection sender in senders)
        {
            Array.ForEach(signals, signal => sender.Send(signal));
            await TestBus.SyncAsync(sender);
        }

        judges.ForEach(judge => senders[0].Send(End with { Destination = judge.Connection.UniqueName }));
        return await Task.WhenAll(judges.Select(judge => MatchMatrix.ReadToEndAsync(judge.Received, senders)));
    }

    /// <summary>Subscribes, and returns a way to await what the subscription got from the senders before the signal named End.</summary>
    private static async Task<Func<Task<List<DBusMessage>>>> CollectAsync(
        DBusConnection listener,
        DBusMatchRule rule,
        params DBusConnection[] senders
    )
    {
        List<DBusMessage> received = [];
        var ended = new TaskCompletionSource<List<DBusMessage>>(TaskCreationOptions.RunContinuationsAsynchronously);
        await listener.SubscribeAsync(rule, message =>
            received.AddRange(message.Member != End.Member && senders.Any(sender => sender.UniqueName == message.Sender) ? [message] : [])
        );
        await listener.SubscribeAsync(new DBusMatchRule { Member = End.Member }, _ => ended.SetResult(received));
        return () => ended.Task.Guarded();
    }

    private static DBusMatchRule Resolve(DBusMatchRule rule, DBusConnection owner) =>
        rule.Sender == MatchMatrix.OwnedName ? rule with { Sender = owner.UniqueName } : rule;

    private static void AssertSame(IEnumerable<DBusMessage> expected, IEnumerable<DBusMessage> actual)
    {
        if (!expected.Select(Identify).SequenceEqual(actual.Select(Identify)))
        {
            Assert.Fail(
                $"Missing: {expected.ExceptBy(actual.Select(Identify), Identify).FirstOrDefault()}\nExtra: {actual.ExceptBy(expected.Select(Identify), Identify).FirstOrDefault()}"
            );
        }

        static (string?, uint) Identify(DBusMessage message) => (message.Sender, message.Serial);
    }
}
