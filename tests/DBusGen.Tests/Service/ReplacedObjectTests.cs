using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

/// <summary>What clients see of an object that goes, or whose path another takes.</summary>
public sealed class ReplacedObjectTests
{
    [Fact]
    public async Task AChangeThatIsBeingReadWhenItsObjectIsReplacedIsNotSent()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(meters.Rig.Client, Player.Name, "/");
        meters.Meter.AfterReadText = () =>
        {
            meters.Export.Dispose();
            meters.Rig.Service.Export(Meter.Path, new MeterStub(new Meter { Text = "successor" }));
        };

        meters.Meter.Text = "stale";

        Assert.Equal(["InterfacesRemoved", "InterfacesAdded"], await meters.TakeSentAsync());
        Assert.Equal("successor", view.GetProxy<MeterProxy>(Meter.Path)!.Text);
    }

    [Fact]
    public async Task ASlowGetOfAnObjectThatHasGoneIsRefused()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        var value = new TaskCompletionSource<int>();
        meters.Meter.OnGetSlow = () => value.Task;
        Task<int> get = meters.Proxy.GetSlowAsync();
        await meters.Rig.SyncAsync();

        meters.Export.Dispose();
        value.SetResult(1);

        await Expect.ErrorAsync(DBusErrors.UnknownObject, get);
    }

    [Fact]
    public async Task ASlowListingOfAnObjectThatHasGoneIsRefused()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        var value = new TaskCompletionSource<int>();
        meters.Meter.OnGetSlow = () => value.Task;
        Task listing = meters.GetAllAsync();
        await meters.Rig.SyncAsync();

        meters.Export.Dispose();
        value.SetResult(1);

        await Expect.ErrorAsync(DBusErrors.UnknownObject, listing);
        await meters.Rig.SyncAsync();
        Assert.Equal(0, meters.Rig.ServiceErrors.Count);
    }

    [Theory]
    [InlineData(3000)]
    [InlineData(10_000)]
    public async Task ACacheFollowsAnObjectThatIsReplacedAmongMany(int count)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        await meters.Proxy.CachePropertiesAsync();

        meters.Export.Dispose();
        for (int i = 0; i < count; i++)
        {
            meters.Rig.Service.Export($"/other{i}", meters.Rig.Stub).Dispose();
        }

        meters.Rig.Service.Export(Meter.Path, new MeterStub(new Meter { Level = 2 }));
        await meters.Rig.SyncAsync();

        Assert.Equal(2, meters.Proxy.Level);
    }

    [Theory]
    [InlineData("/", true)]
    [InlineData("/tree", false)]
    [InlineData("/tree/one", true)]
    public async Task ACacheFollowsAnExportThatTakesThePlaceOfASubtreesObject(string root, bool subtreeStays)
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusRegistration subtree = rig.Service.ExportSubtree(root, _ => [rig.Stub]);
        var proxy = new PlayerProxy(rig.Client, Player.Name, "/tree/one");
        await proxy.CachePropertiesAsync();

        if (!subtreeStays)
        {
            subtree.Dispose();
        }

        rig.Service.Export(proxy.Path, new PlayerStub(new Player { Title = "successor" }));
        await rig.SyncAsync();

        Assert.Equal("successor", proxy.Title);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ACacheAndAWatchFollowAReplacedObject(bool withManager)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        using DBusRegistration? manager = withManager ? meters.Rig.Service.ExportObjectManager("/") : null;
        await meters.Proxy.CachePropertiesAsync();
        await using DBusSubscription<string> texts = await meters.Proxy.Properties.Text.WatchAsync();

        meters.Export.Dispose();
        meters.Rig.Service.Export(Meter.Path, new MeterStub(new Meter { Text = "successor", Level = 2 }));

        Assert.Equal("successor", await texts.ReadAsync().Guarded());
        Assert.Equal(2, meters.Proxy.Level);
    }
}
