using DBusGen.Tests.Support;

namespace DBusGen.Tests.Client;

/// <summary>State is kept in several compact forms on both sides, none of which may change a value.</summary>
public sealed class LargeStateTests
{
    [Fact]
    public async Task EachTypeOfValueSurvivesListingsAndChangesInAnyOrder()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        Dial dial = ExportDials(rig, 1)[0];
        using DBusObjectView view = await CreateViewAsync(rig);
        DialProxy proxy = Assert.Single(view.GetProxies<DialProxy>());

        for (byte turn = 1; turn <= 16; turn++)
        {
            dial.TurnAll(turn);
            await rig.SyncAsync();
            Assert.Equal(Dial.ValuesOf(dial), ValuesOf(proxy));

            // Nothing announces this one, so only the next listing brings it.
            dial.Total = turn % 2 == 0 ? turn : dial.Total;
            (await CreateViewAsync(rig)).Dispose();
            Assert.Equal(Dial.ValuesOf(dial), ValuesOf(proxy));
        }
    }

    [Fact]
    public async Task ASetOfANumberIsAnnouncedOnlyIfAnyOfItsBytesChanges()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        ExportDials(rig, 1);
        var proxy = new DialProxy(rig.Client, Player.Name, "/dials/0");
        var totals = new Inbox<ulong>();
        await proxy.Properties.Total.WatchAsync(totals.Add);

        foreach (ulong total in (ulong[])[0, 1UL << 63, 1UL << 63, (1UL << 63) + 1])
        {
            await proxy.Properties.Total.SetAsync(total).Guarded();
        }

        Assert.Equal([1UL << 63, (1UL << 63) + 1], await totals.TakeAsync(2));
    }

    [Fact]
    public async Task ListingsOfManyObjectsOfManySizesThatOverlapAreAllTrue()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        Dial[] dials = ExportDials(rig, 3000);
        for (int i = 0; i < dials.Length; i++)
        {
            dials[i].Level = i;
            dials[i].Label = new string((char)('a' + (i % 26)), i % 1000 == 500 ? 300_000 : i % 300);
        }

        DBusObjectView[] views = await Task.WhenAll(CreateViewAsync(rig), CreateViewAsync(rig), CreateViewAsync(rig));

        Assert.All(views, view => Assert.Equal(dials.Select(Dial.ValuesOf), view.GetProxies<DialProxy>().Select(ValuesOf)));
    }

    [Fact]
    public async Task AManagerListsExportsBesideAboveAndInsideASubtree()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        ExportDials(rig, 1);
        rig.Service.Export("/dials/gap/deep", new DialStub(new Dial()));
        rig.Service.Export("/dials/0/tree/exported/below", new DialStub(new Dial()));
        rig.Service.ExportSubtree(
            "/dials/0/tree",
            path => path.Value.EndsWith("exported", StringComparison.Ordinal) ? null : [new DialStub(new Dial())],
            path => path == "/dials/0/tree" ? ["made"] : []
        );

        using DBusObjectView view = await CreateViewAsync(rig);

        Assert.Equal(
            ["/dials/0", "/dials/0/tree", "/dials/0/tree/exported/below", "/dials/0/tree/made", "/dials/gap/deep"],
            view.GetPaths().Select(path => path.Value)
        );
    }

    [Fact]
    public async Task OfANameThatIsAnnouncedTwiceTheLastValueCounts()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/dials");
        using DBusObjectView view = await CreateViewAsync(rig);
        Variant properties = Variant.CreateDictionaryOf(
            "s",
            "v",
            new("Level", Variant.CreateVariant(1)),
            new("Level", Variant.CreateVariant(2))
        );
        Variant interfaces = Variant.CreateDictionaryOf("s", "a{sv}", new KeyValuePair<Variant, Variant>(Dial.Name, properties));

        foreach (DBusByteOrder order in Enum.GetValues<DBusByteOrder>())
        {
            var path = new ObjectPath($"/dials/{order}");
            rig.Service.Send(
                DBusMessage.CreateSignal("/dials", "org.freedesktop.DBus.ObjectManager", "InterfacesAdded", path, interfaces) with
                {
                    ByteOrder = order,
                }
            );
            await rig.SyncAsync();

            Assert.Equal(2, view.GetProxy<DialProxy>(path)!.Level);
        }
    }

    [Fact]
    public void ASnapshotWeighsAsMuchAsAllTheValuesThatChanged()
    {
        byte[] shared = new byte[3000];
        PropertyValue[] apart = [new(new byte[1000], 0, 1000), new(new byte[1000], 0, 1000), new(new byte[1000], 0, 1000)];
        PropertyValue[] together = [new(shared, 0, 1000), new(shared, 1000, 2000), new(shared, 2000, 3000)];

        Assert.Equal(2000, new RawSnapshot(null!, apart, [0, 2]).Weight);
        Assert.Equal(3000, new RawSnapshot(null!, together, [0, 2]).Weight);
    }

    private static Dial[] ExportDials(PlayerRig rig, int count)
    {
        Dial[] dials = [.. Enumerable.Range(0, count).Select(_ => new Dial())];
        for (int i = 0; i < count; i++)
        {
            rig.Service.Export($"/dials/{i}", new DialStub(dials[i]));
        }

        rig.Service.ExportObjectManager("/dials");
        return dials;
    }

    private static Task<DBusObjectView> CreateViewAsync(PlayerRig rig) =>
        DBusObjectView.CreateAsync(rig.Client, Player.Name, "/dials").Guarded();

    private static object[] ValuesOf(DialProxy proxy) => Dial.ValuesOf(proxy);
}
