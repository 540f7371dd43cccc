using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>A client that falls behind: at the bus, which then drops its messages, or in its own queues.</summary>
public sealed class BacklogTests
{
    private static readonly DBusMessage Bulk = DBusMessage.CreateSignal("/", "a.b", "Bulk", new byte[1 << 20]);

    [Fact]
    public async Task AllThatIsMirroredIsMadeTrueAfterTheBusDroppedSignals()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        rig.Service.ExportObjectManager("/m");
        DBusRegistration leaving = rig.Service.Export("/m/leaving", new PlayerStub(new Player()));
        var gone = new PlayerProxy(rig.Client, Player.Name, "/m/leaving");
        await Task.WhenAll(rig.Proxy.CachePropertiesAsync(), gone.CachePropertiesAsync());
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync();
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/m");
        var events = new Inbox<string>();
        view.Watch<PlayerProxy>(proxy => events.Add($"+{proxy.Path}"), proxy => events.Add($"-{proxy.Path}"));

        using (await OverflowAsync(rig))
        {
            rig.Player.Title = "missed";
            leaving.Dispose();
            rig.Service.Export("/m/coming", new PlayerStub(new Player()));
        }

        Assert.Equal(("missed", "missed"), (await titles.ReadAsync().Guarded(), rig.Proxy.Title));
        Assert.Equal(["+/m/leaving", "-/m/leaving", "+/m/coming"], await events.TakeAsync(3));
        Assert.Contains("may have been lost", (await rig.ClientErrors.NextAsync()).Description);
        await Eventually.HoldsAsync(() =>
            Task.FromResult(Record.Exception(() => gone.Title) is DBusException ? null : "It is still cached.")
        );
    }

    [Fact]
    public async Task BurstsThatTheBusCanHoldCauseNoReloadAndNoReport()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        await rig.Proxy.CachePropertiesAsync();
        await rig.Client.SubscribeAsync(new DBusMatchRule { Interface = Bulk.Interface }, _ => { });
        using MessageTap reloads = rig.Bus.Record(message => message.Member == "GetAll");

        for (int burst = 0; burst < 20; burst++)
        {
            using (rig.Bus.Hold(recipient: rig.Client))
            {
                Enumerable.Range(0, 10).ToList().ForEach(_ => rig.Service.Send(Bulk));
                await rig.Service.FlushAsync();
            }

            await rig.SyncAsync();
            await rig.SyncAsync();
            rig.Clock.Advance(TimeSpan.FromSeconds(2));
        }

        Assert.Empty(reloads.Messages);
        Assert.Equal(0, rig.ClientErrors.Count);
    }

    [Fact]
    public async Task CallsGoOnAfterTheBusDroppedTheirRepliesAndItsOwnAnswers()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync(systemLimits: true);
        using MessageTap replies = rig.Bus.Record(message => message.Sender == rig.Service.UniqueName);
        Task<string>[] calls;
        using (await OverflowAsync(rig))
        {
            calls = [.. Enumerable.Range(0, 130).Select(i => rig.Proxy.RunAsync($"{i}"))];
            await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => replies.NextAsync())).Guarded();
        }

        await rig.Clock.TurnUntilAsync(calls[^1], TimeSpan.FromMilliseconds(10));

        Assert.Equal("129", await calls[^1]);
        await Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => rig.Proxy.RunAsync(""))).Guarded();
    }

    [Fact]
    public async Task AWatchGetsASuccessorsValueThatSomebodyElseAskedForFirst()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager("/m");
        DBusRegistration first = rig.Service.Export("/m/x", new PlayerStub(new Player { Title = "1" }));
        var proxy = new PlayerProxy(rig.Client, Player.Name, "/m/x");
        await proxy.CachePropertiesAsync();
        await using DBusSubscription<string> titles = await proxy.Properties.Title.WatchAsync(new() { StartWithCurrentValue = true });
        first.Dispose();
        var successor = new Player { Title = "2" };

        using (rig.Bus.Hold(message => message.Member == "InterfacesAdded"))
        {
            rig.Service.Export("/m/x", new PlayerStub(successor));
            await rig.SyncAsync();
            Assert.Equal("2", proxy.Title);
        }

        successor.Title = "3";
        Assert.Equal(["1", "2", "3"], await titles.Take(3).ToListAsync().Guarded());
    }

    [Fact]
    public async Task AWatchGetsAnAnnouncedValueThatTheMirrorKnewAlready()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var meter = new Meter { Level = 1 };
        rig.Service.Export("/m/x", new MeterStub(meter));
        var proxy = new MeterProxy(rig.Client, Player.Name, "/m/x");
        await using DBusSubscription<int> levels = await proxy.Properties.Level.WatchAsync(new() { StartWithCurrentValue = true });
        meter.Level = 2;
        await proxy.CachePropertiesAsync();

        Variant properties = Variant.CreateDictionary(new Dictionary<string, Variant> { ["Level"] = 2 });
        Variant interfaces = Variant.CreateDictionaryOf("s", "a{sv}", new KeyValuePair<Variant, Variant>(Meter.Name, properties));
        rig.Service.Send(DBusMessage.CreateSignal("/m", "org.freedesktop.DBus.ObjectManager", "InterfacesAdded", proxy.Path, interfaces));

        Assert.Equal([1, 2], await levels.Take(2).ToListAsync().Guarded());
    }

    [Fact]
    public async Task AViewsWatchTakesMoreObjectsAtOnceThanItsCapacity()
    {
        const int Objects = 500;
        await using MemoryRig rig = await MemoryRig.StartAsync();
        rig.Service.ExportObjectManager("/m");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/m");
        var events = new Inbox<bool>();
        DBusSubscription watch = view.Watch<PlayerProxy>(_ => events.Add(true), _ => events.Add(false), new() { Capacity = 100 });
        DBusConnection successor = await rig.Bus.ConnectAsync();
        var stub = new PlayerStub(new Player());
        Enumerable.Range(0, Objects).ToList().ForEach(i => successor.Export($"/m/p{i}", stub));
        successor.ExportObjectManager("/m");

        await successor.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting);
        Assert.DoesNotContain(false, await events.TakeAsync(Objects));
        await successor.ReleaseNameAsync(Player.Name);

        Assert.DoesNotContain(true, await events.TakeAsync(Objects));
        Assert.False(watch.Completion.IsCompleted);
    }

    [Fact]
    public async Task OnePropertysOnlyNoticeIsNotCrowdedOutByAnothers()
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        TaskCompletionSource release = Expect.Gate();
        var names = new Inbox<string?>();
        await rig.Proxy.Signals.Stopped.SubscribeAsync(() => release.Task.Block());
        rig.Proxy.PropertyChanged += (_, change) => names.Add(change.PropertyName);
        rig.Player.RaiseStopped();

        rig.Player.Lyrics = "once";
        for (int i = 0; i < 66_000; i++)
        {
            rig.Player.RaiseChanged("Title");
        }

        rig.Player.RaiseChanged("Volume");
        await rig.SyncAsync();
        release.SetResult();

        Assert.Equal("Lyrics", await names.NextAsync());
        await names.NextAsync(name => name == "Volume");
    }

    [Fact]
    public async Task AQueueHoldsAsManyBytesOfMessagesAsItsLimitSays()
    {
        const int Size = 33_000;
        await using MemoryRig rig = await MemoryRig.StartAsync(new() { MaxQueuedBytes = 16 << 20 });
        await using DBusSubscription<DBusMessage> signals = await rig.Client.SubscribeAsync(new DBusMatchRule { Member = "Bulk" });

        for (int i = 0; i < 600; i++)
        {
            rig.Service.Send(Bulk.WithBody(new byte[Size]));
        }

        await rig.SyncAsync();
        int delivered = 0;
        await Expect.ErrorAsync(DBusErrors.LimitsExceeded, signals.CountAsync(_ => ++delivered > 0).AsTask());
        Assert.InRange(delivered * Size, 15 << 20, 17 << 20);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task EndingWithAPeerThatHasAlreadyGoneLeavesNoRule(bool isWatch)
    {
        await using MemoryRig rig = await MemoryRig.StartAsync();
        var proxy = new PlayerProxy(rig.Client, rig.Service.UniqueName, Player.Path);
        await rig.Service.DisposeAsync();
        var options = new DBusSubscriptionOptions { EndWhenServiceLeaves = true };

        using (await rig.Client.WatchNameAsync(proxy.Destination!, _ => { }))
        {
            DBusSubscription ended = isWatch
                ? await proxy.Properties.Title.WatchAsync(options)
                : await proxy.Signals.Seeked.SubscribeAsync(options);
            await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, ended.Completion);
        }

        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
    }

    /// <summary>Makes the bus drop whatever it has for the client, until the result is disposed.</summary>
    private static async Task<MessageTap> OverflowAsync(MemoryRig rig)
    {
        await rig.Client.SubscribeAsync(new DBusMatchRule { Member = "Bulk" }, _ => { });
        DBusConnection[] senders = [await rig.Bus.ConnectAsync(), await rig.Bus.ConnectAsync()];
        MessageTap suspension = rig.Bus.Hold(recipient: rig.Client);
        for (int i = 0; i < 140; i++)
        {
            senders[i % 2].Send(Bulk);
        }

        return suspension;
    }
}
