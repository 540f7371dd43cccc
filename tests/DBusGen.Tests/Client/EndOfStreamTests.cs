using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>Every kind of subscription ends by the same rule.</summary>
public sealed class EndOfStreamTests
{
    private static readonly string[] Kinds =
    [
        "signal",
        "rule",
        "property",
        "snapshots",
        "state",
        "view callbacks",
        "view snapshots",
        "name callback",
        "owners",
        "merged",
    ];

    public static TheoryData<string, DBusEndReason> Endings
    {
        get
        {
            TheoryData<string, DBusEndReason> endings = [];
            foreach (string kind in Kinds)
            {
                endings.Add(kind, DBusEndReason.Disposed);
                endings.Add(kind, DBusEndReason.ConnectionDisposed);
                endings.Add(kind, DBusEndReason.ConnectionLost);
                endings.Add(kind, DBusEndReason.ServiceLeft);
            }

            return endings;
        }
    }

    [Theory]
    [MemberData(nameof(Endings))]
    public async Task ItEndsQuietlyOnlyByDisposalAndSaysWhy(string kind, DBusEndReason reason)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager("/org");
        (DBusSubscription subscription, Task reading) = await StartAsync(
            rig,
            kind,
            new() { EndWhenServiceLeaves = reason == DBusEndReason.ServiceLeft }
        );
        Assert.Null(subscription.EndReason);

        Action end = reason switch
        {
            DBusEndReason.Disposed => subscription.Dispose,
            DBusEndReason.ConnectionDisposed => rig.Client.Dispose,
            DBusEndReason.ConnectionLost => rig.Bus.Kill,
            _ => rig.Service.Dispose,
        };
        end();

        string? expected = reason switch
        {
            DBusEndReason.ConnectionLost => DBusErrors.Disconnected,
            DBusEndReason.ServiceLeft => DBusErrors.NameHasNoOwner,
            _ => null,
        };
        Exception? cause = await Record.ExceptionAsync(() => reading.Guarded());
        Assert.Equal(expected, cause is null ? null : Assert.IsType<DBusException>(cause).ErrorName);
        Assert.Equal(reason, subscription.EndReason);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task WatchesOfANameAndAViewHearOfTheLeavingBeforeTheyEnd(bool isReplaced)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager("/org");
        var options = new DBusSubscriptionOptions { EndWhenServiceLeaves = true };
        List<string?> heard = [];
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/org");
        DBusSubscription objects = view.Watch<PlayerProxy>(_ => { }, gone => heard.Add(gone.Path.Name), options);
        DBusSubscription owners = await rig.Client.WatchNameAsync(Player.Name, heard.Add, options);

        string? next = isReplaced ? (await rig.ServeAsync(Player.Name, new Player())).UniqueName : null;
        await rig.Service.ReleaseNameAsync(Player.Name);

        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, objects.Completion);
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, owners.Completion);
        await Eventually.HoldsAsync(() => Task.FromResult(heard.Count == 3 ? null : "A callback is missing."));
        Assert.Equal(new HashSet<string?> { rig.Service.UniqueName, next, "Player" }, heard.ToHashSet());
    }

    [Fact]
    public async Task AFullQueueSaysSo()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var seeks = await rig.Proxy.Signals.Seeked.SubscribeAsync(new() { Capacity = 1 });

        rig.Player.RaiseSeeked(1);
        rig.Player.RaiseSeeked(2);
        await rig.SyncAsync();

        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, seeks.ToArrayAsync().AsTask());
        Assert.Equal(DBusEndReason.LimitsExceeded, seeks.EndReason);
    }

    private static async Task<(DBusSubscription, Task Reading)> StartAsync(MemoryRig rig, string kind, DBusSubscriptionOptions options)
    {
        DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/org");
        return kind switch
        {
            "signal" => Read(await rig.Proxy.Signals.Seeked.SubscribeAsync(options)),
            "rule" => Read(await rig.Client.SubscribeAsync(new DBusMatchRule { Sender = Player.Name, Member = "Seeked" }, options)),
            "property" => Read(await rig.Proxy.Properties.Title.WatchAsync(options)),
            "snapshots" => Read(await rig.Proxy.Properties.WatchAllAsync(options)),
            "state" => Read(await rig.Proxy.WatchStateAsync(call => rig.Proxy.RunAsync("", call), options)),
            "view callbacks" => Await(view.Watch<PlayerProxy>(_ => { }, null, options)),
            "view snapshots" => Read(view.WatchSnapshots<PlayerProxy.PropertySnapshot>(null, options)),
            "name callback" => Await(await rig.Client.WatchNameAsync(Player.Name, _ => { }, options)),
            "owners" => Read(await rig.Client.WatchOwnerAsync(Player.Name, options)),
            _ => Read(Merge(await rig.Proxy.Signals.Seeked.SubscribeAsync(options))),
        };

        static (DBusSubscription, Task) Read<T>(DBusSubscription<T> stream) => (stream, stream.ToArrayAsync().AsTask());

        static (DBusSubscription, Task) Await(DBusSubscription callbacks) => (callbacks, callbacks.Completion);

        DBusSubscription<long> Merge(DBusSubscription<long> source)
        {
            var merged = new DBusMergedSubscription<long>(rig.Client);
            merged.Add(source, position => position);
            return merged;
        }
    }
}
