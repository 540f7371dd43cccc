using static DBusGen.DBusRequestNameFlags;
using static DBusGen.DBusRequestNameReply;

namespace DBusGen.Interop.Tests.Buses;

public sealed class NameTests
{
    private const string Name = "org.example.Contested";

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task EveryPairOfFlagsGetsTheSpecifiedReplyAndQueue(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection first = await bus.ConnectAsync(),
            second = await bus.ConnectAsync();
        for (int i = 0; i < 64; i++)
        {
            var held = (DBusRequestNameFlags)(i / 8);
            var asked = (DBusRequestNameFlags)(i % 8);
            string name = $"{Name}{i}";
            bool replaces = held.HasFlag(AllowReplacement) && asked.HasFlag(ReplaceExisting);
            (DBusConnection winner, DBusConnection loser) = replaces ? (second, first) : (first, second);
            bool loserWaits = !(replaces ? held : asked).HasFlag(DoNotQueue);

            Assert.Equal(PrimaryOwner, await first.RequestNameAsync(name, held));
            Assert.Equal(AlreadyOwner, await first.RequestNameAsync(name, held));
            Assert.Equal(
                replaces ? PrimaryOwner
                    : loserWaits ? InQueue
                    : Exists,
                await second.RequestNameAsync(name, asked)
            );

            string[] queue = loserWaits ? [winner.UniqueName!, loser.UniqueName!] : [winner.UniqueName!];
            Assert.Equal(queue, await new DBusDaemonProxy(first).ListQueuedOwnersAsync(name));
            Assert.Equal(loserWaits ? DBusReleaseNameReply.Released : DBusReleaseNameReply.NotOwner, await loser.ReleaseNameAsync(name));
            Assert.Equal(DBusReleaseNameReply.Released, await winner.ReleaseNameAsync(name));
            Assert.Equal(DBusReleaseNameReply.NonExistent, await winner.ReleaseNameAsync(name));
        }
    }

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task OwnersAndWatchersHearOfEachHandover(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection first = await bus.ConnectAsync(),
            second = await bus.ConnectAsync(),
            watcher = await bus.ConnectAsync();
        Inbox<string> changes = new();
        Inbox<string?> owners = new();
        first.NameAcquired += (_, name) => changes.Add($"+{name}");
        first.NameLost += (_, name) => changes.Add($"-{name}");
        using DBusSubscription watch = await watcher.WatchNameAsync(Name, owners.Add);

        await first.RequestNameAsync(Name, AllowReplacement);
        await second.RequestNameAsync(Name, ReplaceExisting);
        await Assert.ThrowsAsync<DBusException>(() => watcher.RequestNameAsync(Name));
        string?[] expected = [null, first.UniqueName, second.UniqueName, first.UniqueName, null];
        second.Dispose();
        Assert.Equal([$"+{Name}", $"-{Name}", $"+{Name}"], await changes.TakeAsync(3));
        await first.ReleaseNameAsync(Name);

        Assert.Equal($"-{Name}", await changes.NextAsync());
        Assert.Equal(expected, await owners.TakeAsync(5));
    }

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task ARuleOnAWellKnownSenderFollowsItsOwner(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection first = await bus.ConnectAsync(),
            second = await bus.ConnectAsync(),
            listener = await bus.ConnectAsync();

        // The wider rule makes the bus deliver everything, so that only local matching tells the senders apart.
        using DBusSubscription all = await listener.SubscribeAsync(new DBusMatchRule { Interface = Name }, _ => { });
        using DBusSubscription<DBusMessage> fromOwner = await listener.SubscribeAsync(new DBusMatchRule { Sender = Name });
        foreach ((DBusConnection owner, DBusConnection other) in new[] { (first, second), (second, first), (first, second) })
        {
            await owner.RequestNameAsync(Name, AllowReplacement | ReplaceExisting);
            other.Send(DBusMessage.CreateSignal("/", Name, "FromOther"));
            await TestBus.SyncAsync(other);
            owner.Send(DBusMessage.CreateSignal("/", Name, "FromOwner"));

            DBusMessage heard = await fromOwner.ReadAsync().Guarded();
            Assert.Equal((owner.UniqueName, "FromOwner"), (heard.Sender, heard.Member));
        }
    }

    [Fact]
    public async Task APolicyThatForbidsANameIsReported()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync(
            new() { ExtraConfiguration = $"""<policy context="mandatory"><deny own="{Name}"/></policy>""" }
        );

        await Expect.ErrorAsync(DBusErrors.AccessDenied, (await bus.ConnectAsync()).RequestNameAsync(Name));
    }
}
