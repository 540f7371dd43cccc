using System.ComponentModel;
using System.Diagnostics;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>Caches, watches and views beside services that restart, fail and bend the specification.</summary>
public sealed class MirrorTests
{
    private const string Properties = "org.freedesktop.DBus.Properties";
    private const string Manager = "org.freedesktop.DBus.ObjectManager";

    private static readonly DBusSubscriptionOptions WithCurrent = new() { StartWithCurrentValue = true };

    [Fact]
    public async Task AWatchDoesNotGoBackToAFirstValueThatAChangeOvertook()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Player.OnReadTitle = () =>
        {
            rig.Player.OnReadTitle = null;
            rig.Player.Title = "second";
        };

        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync(WithCurrent);
        rig.Player.Title = "third";

        Assert.Equal(["second", "third"], await titles.Take(2).ToListAsync().Guarded());
    }

    [Theory]
    [InlineData(DBusErrors.InvalidArgs)]
    [InlineData(DBusErrors.UnknownProperty)]
    [InlineData("org.example.Player.UnknownProperty")]
    public async Task AWatchOfAPropertyThatAppearsLaterStartsEmpty(string errorName)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        Variant none = Variant.CreateDictionary(new Dictionary<string, Variant>());
        rig.Service.ExportHandler("/late", (call, _) =>
            new(call.Member == "Get" ? call.CreateError(errorName, "No such property") : call.CreateReturn(none))
        );

        await using DBusSubscription<string> titles = await new PlayerProxy(rig.Client, Player.Name, "/late").Properties.Title.WatchAsync(
            WithCurrent
        );
        rig.Service.Send(
            DBusMessage.CreateSignal("/late", Properties, "PropertiesChanged", Player.Name, TitleOf("here"), Variant.CreateArray<string>())
        );

        Assert.Equal("here", await titles.ReadAsync().Guarded());
        Assert.Equal(0, rig.ClientErrors.Count);
    }

    [Fact]
    public async Task AMissingInterfaceIsNotTakenForAMissingProperty()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync();
        DBusConnection successor = await rig.Bus.ConnectAsync();
        var refused = new Inbox<string?>();

        // As GDBus answers.
        DBusRegistration unfinished = successor.ExportHandler(Player.Path, (call, _) =>
        {
            refused.Add(call.Member);
            return new(call.CreateError(DBusErrors.InvalidArgs, "No such interface"));
        });
        await successor.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting);
        await refused.TakeAsync(3);
        await Expect.ErrorAsync(DBusErrors.InvalidArgs, rig.Proxy.Properties.Title.WatchAsync(WithCurrent));
        unfinished.Dispose();
        successor.Export(Player.Path, new PlayerStub(new Player { Title = "late" }));

        Assert.Equal("late", await titles.ReadAsync().Guarded());
    }

    [Fact]
    public async Task AWatchKeepsNoDescriptorOfAnotherProperty()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        DBusConnection client = await meters.Rig.Bus.ConnectAsync();
        await using DBusSubscription<string> texts = await new MeterProxy(client, Player.Name, Meter.Path).Properties.Text.WatchAsync();
        using var pipe = new WatchedPipe();

        meters.Meter.Extra = Variant.CreateStruct("nested", Variant.CreateHandle(pipe.WriteEnd));
        meters.Meter.Text = "after";
        await texts.ReadAsync().Guarded();
        await meters.Rig.Client.DisposeAsync();
        GC.Collect();

        Assert.Empty(await pipe.ReadToEndAsync());
    }

    [Fact]
    public async Task OneProxysLoadIsNoNewsToAnother()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        var news = new Inbox<string?>();
        await meters.Proxy.CachePropertiesAsync();
        meters.Proxy.PropertyChanged += (_, change) => news.Add(change.PropertyName);
        await using DBusSubscription<int> levels = await meters.Proxy.Properties.Level.WatchAsync(WithCurrent);

        meters.Meter.Level = 1;
        using DBusRegistration other = await new MeterProxy(meters.Rig.Client, Player.Name, Meter.Path).CachePropertiesAsync();
        meters.Meter.Text = "announced";
        await meters.Proxy.SetLevelAsync(2);

        Assert.Equal(["Text", "Level"], await news.TakeAsync(2));
        Assert.Equal([0, 2], await levels.Take(2).ToListAsync().Guarded());
    }

    [Fact]
    public async Task ADeniedReadIsNotHurriedByOtherChanges()
    {
        int denials = 0;
        var options = new DBusExportOptions
        {
            Authorize = _ =>
            {
                Interlocked.Increment(ref denials);
                return new(false);
            },
        };
        await using PlayerRig rig = await PlayerRig.StartAsync(export: options);
        await using DBusSubscription<string> lyrics = await rig.Proxy.Properties.Lyrics.WatchAsync();
        var waited = Stopwatch.StartNew();

        rig.Player.Lyrics = "secret";
        while (Volatile.Read(ref denials) < 5)
        {
            rig.Player.Title = $"{waited.ElapsedTicks}";
            await rig.SyncAsync();
        }

        // The waits between five attempts add up to 1.5 seconds. A slow machine only makes them longer.
        Assert.InRange(waited.ElapsedMilliseconds, 1400, long.MaxValue);
    }

    [Fact]
    public async Task EveryCacheReloadsQuietlyAfterRestartsOnABusWithFewPendingCalls()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(systemBusLimits: true);
        string[] paths = [.. Enumerable.Range(0, 300).Select(i => $"/p{i}")];
        Array.ForEach(paths, path => rig.Service.Export(path, rig.Stub));
        var reloaded = new Inbox<PlayerProxy>();
        foreach (PlayerProxy proxy in paths.Select(path => new PlayerProxy(rig.Client, Player.Name, path)))
        {
            await proxy.CachePropertiesAsync();
            proxy.PropertyChanged += (_, change) =>
            {
                if (change.PropertyName == "Title")
                {
                    reloaded.Add(proxy);
                }
            };
        }

        // The first successor answers nothing, and is replaced in turn.
        DBusConnection silent = await rig.Bus.ConnectAsync();
        TaskCompletionSource asked = Expect.Gate();
        silent.ExportHandler(
            "/",
            (_, _) =>
            {
                asked.TrySetResult();
                return default;
            },
            includeSubtree: true
        );
        await silent.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting);
        await asked.Task.Guarded();
        DBusConnection successor = await rig.Bus.ConnectAsync();
        var player = new Player { Title = "successor" };
        Array.ForEach(paths, path => successor.Export(path, new PlayerStub(player)));
        await successor.RequestNameAsync(Player.Name, DBusRequestNameFlags.None);
        await silent.DisposeAsync();

        List<PlayerProxy> proxies = await reloaded.TakeAsync(paths.Length);
        player.OnReadTitle = () => throw new InvalidOperationException("The cache should have answered.");
        Assert.Equal(paths.Length, proxies.Distinct().Count(proxy => proxy.Title == "successor"));
        Assert.Equal(0, rig.ClientErrors.Count);
    }

    [Fact]
    public async Task AViewACacheAndAWatchWaitForAServiceThatExportsAfterTakingItsName()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        var titles = new Inbox<string>();
        view.Watch<PlayerProxy>(proxy => titles.Add($"view {proxy.Title}"));
        await titles.NextAsync();
        await rig.Proxy.CachePropertiesAsync();
        await rig.Proxy.Properties.Title.WatchAsync(title => titles.Add($"watch {title}"));
        DBusConnection successor = await rig.Bus.ConnectAsync();
        await using DBusSubscription<DBusMessage> calls = successor.ReceiveAll();

        await successor.RequestNameAsync(Player.Name, DBusRequestNameFlags.ReplaceExisting);
        await calls.Where(call => call.Member == "GetManagedObjects").Take(2).CountAsync().Guarded();
        successor.Export(Player.Path, new PlayerStub(new Player { Title = "late" }));
        successor.ExportObjectManager("/");

        Assert.Equal(["view late", "watch late"], (await titles.TakeAsync(2)).Order());
        Assert.Equal("late", rig.Proxy.Title);
        Assert.Equal(0, rig.ClientErrors.Count);
    }

    [Fact]
    public async Task ALoadThatKeepsFailingIsReportedOnceAndTriedAgain()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        await using DBusSubscription<int> first = await meters.Proxy.Properties.Slow.WatchAsync();
        await using DBusSubscription<int> second = await meters.Proxy.Properties.Slow.WatchAsync();
        meters.Meter.OnGetSlow = () => throw new DBusException(DBusErrors.Failed, "no sensor");

        meters.Meter.RaiseChanged("Slow");
        Assert.Equal("no sensor", (await meters.Rig.ClientErrors.NextAsync()).Exception.Message);
        meters.Meter.OnGetSlow = () => Task.FromResult(7);
        meters.Meter.Text = "a sign of life";

        Assert.Equal((7, 7), (await first.ReadAsync().Guarded(), await second.ReadAsync().Guarded()));
        Assert.Equal(0, meters.Rig.ClientErrors.Count);
    }

    [Fact]
    public async Task AWatchMakesProgressWhileItsPropertyIsInvalidatedDuringEveryRead()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        await using DBusSubscription<int> values = await meters.Proxy.Properties.Slow.WatchAsync();
        int reads = 0;
        meters.Meter.OnGetSlow = () =>
        {
            meters.Meter.RaiseChanged("Slow");
            return Task.FromResult(++reads);
        };

        meters.Meter.RaiseChanged("Slow");

        Assert.Equal([1, 2, 3], await values.Take(3).ToListAsync().Guarded());
    }

    [Fact]
    public async Task EachOfAViewsManyProxiesCanBeWatchedWithNoFurtherRuleOrAfterTheView()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync(systemBusLimits: true);
        Array.ForEach([.. Enumerable.Range(0, 600)], i => rig.Service.Export($"/many/p{i}", rig.Stub));
        rig.Service.ExportObjectManager("/many");
        DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/many");
        int rulesOfView = await BusStatistics.CountMatchRulesAsync(rig.Client);
        var titles = new Inbox<string>();

        DBusSubscription[] watches = await Task.WhenAll(
            view.GetProxies<PlayerProxy>().Select(proxy => proxy.Properties.Title.WatchAsync(titles.Add))
        );
        Assert.Equal(rulesOfView, await BusStatistics.CountMatchRulesAsync(rig.Client));
        rig.Player.Title = "with the view";
        view.Dispose();
        rig.Player.Title = "without it";

        Assert.Equal([.. Enumerable.Repeat("with the view", 600), .. Enumerable.Repeat("without it", 600)], await titles.TakeAsync(1200));
        Array.ForEach(watches, watch => watch.Dispose());
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
    }

    [Fact]
    public async Task HandlersOfARemovedProxyCostNoSubscription()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        PlayerProxy proxy = view.GetProxy<PlayerProxy>(Player.Path)!;
        PropertyChangedEventHandler handler = (_, _) => { };
        proxy.PropertyChanged += handler;
        proxy.PropertyChanged += handler;
        rig.Export.Dispose();
        await rig.SyncAsync();

        proxy.PropertyChanged -= handler;
        view.Dispose();

        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
    }

    [Fact]
    public async Task AnObjectThatHasGoneBeforeItsAddedCallbackRunsStillHasItsValues()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/brief");
        DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/brief");
        TaskCompletionSource gone = Expect.Gate();
        var titles = new Inbox<string>();
        view.Watch<PlayerProxy>(proxy =>
        {
            gone.Task.Block();
            proxy.PropertyChanged += (_, _) => { };
            titles.Add(proxy.Title);
        });

        rig.Service.Export("/brief/one", rig.Stub).Dispose();
        await rig.SyncAsync();
        gone.SetResult();

        Assert.Equal("first", await titles.NextAsync());
        view.Dispose();
        Assert.Equal(0, await BusStatistics.CountMatchRulesAsync(rig.Client));
    }

    [Fact]
    public async Task AChangeWithNoListOfInvalidatedPropertiesIsAccepted()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/");
        await rig.Proxy.CachePropertiesAsync();
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync();

        rig.Service.Send(DBusMessage.CreateSignal(Player.Path, Properties, "PropertiesChanged", Player.Name, TitleOf("short")));

        Assert.Equal(
            ("short", "short", "short"),
            (await titles.ReadAsync().Guarded(), rig.Proxy.Title, view.GetProxy<PlayerProxy>(Player.Path)!.Title)
        );
    }

    [Fact]
    public async Task ObjectsMayAnnounceThemselvesButOnlyBelowTheManager()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/m");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/m");
        var events = new Inbox<string>();
        view.Watch<PlayerProxy>(proxy => events.Add($"+{proxy.Path} {proxy.Title}"), proxy => events.Add($"-{proxy.Path}"));
        Variant interfaces = Variant.CreateDictionaryOf("s", "a{sv}", new KeyValuePair<Variant, Variant>(Player.Name, TitleOf("own")));

        rig.Service.Send(DBusMessage.CreateSignal("/other/x", Manager, "InterfacesAdded", new ObjectPath("/other/x"), interfaces));
        rig.Service.Send(DBusMessage.CreateSignal("/other", Manager, "InterfacesAdded", new ObjectPath("/m/y"), interfaces));
        rig.Service.Send(DBusMessage.CreateSignal("/m/x", Manager, "InterfacesAdded", new ObjectPath("/m/x"), interfaces));
        rig.Service.Send(
            DBusMessage.CreateSignal("/m/x", Manager, "InterfacesRemoved", new ObjectPath("/m/x"), Variant.CreateArray(Player.Name))
        );

        Assert.Equal(["+/m/x own", "-/m/x"], await events.TakeAsync(2));
    }

    [Fact]
    public async Task NestedManagersDoNotRepeatAValue()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        rig.Service.ExportObjectManager("/m");
        await using DBusSubscription<string> titles = await new PlayerProxy(rig.Client, Player.Name, "/m/x").Properties.Title.WatchAsync();

        rig.Service.Export("/m/x", rig.Stub);
        rig.Player.Title = "second";

        Assert.Equal(["first", "second"], await titles.Take(2).ToListAsync().Guarded());
    }

    [Theory]
    [InlineData(false, "b a")]
    [InlineData(true, "first b a")]
    public async Task AWatchCanSkipUnchangedValuesAlsoAcrossARestart(bool startsWithValue, string expected)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var options = new DBusSubscriptionOptions { SkipUnchangedValues = true, StartWithCurrentValue = startsWithValue };
        await using DBusSubscription<string> titles = await rig.Proxy.Properties.Title.WatchAsync(options);

        Array.ForEach(["first", "b", "b"], title => rig.Player.Title = title);
        await rig.SyncAsync();
        var successor = new Player { Title = "b" };
        await rig.ReplaceServiceAsync(successor);
        await rig.SyncAsync();
        successor.Title = "a";

        Assert.Equal(expected, string.Join(' ', await titles.Take(expected.Split(' ').Length).ToListAsync().Guarded()));
    }

    private static Variant TitleOf(string title) => Variant.CreateDictionary(new Dictionary<string, Variant> { ["Title"] = title });
}
