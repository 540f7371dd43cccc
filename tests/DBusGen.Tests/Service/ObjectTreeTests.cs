using DBusGen.Introspection;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

[DBusInterface("org.example.Label")]
internal interface ILabel
{
    string Text { get; set; }

    [DBusProperty]
    Task<int> GetSlowAsync();
}

public sealed class ObjectTreeTests
{
    [Fact]
    public async Task InterfacesShareAPathAndComeAndGoSeparately()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var label = new LabelProxy(rig.Client, Player.Name, Player.Path);

        using (rig.Service.Export(Player.Path, new LabelStub(new Label("one"))))
        {
            Assert.Equal(("one", "first"), (label.Text, rig.Proxy.Title));
            Assert.Contains(
                "already has the interface org.example.Label",
                Assert.Throws<InvalidOperationException>(() => rig.Service.Export(Player.Path, new LabelStub(new Label("")))).Message
            );
        }

        await Expect.ErrorAsync(DBusErrors.UnknownInterface, label.Properties.Text.GetAsync());
        Assert.Equal("first", rig.Proxy.Title);
    }

    [Fact]
    public async Task CallsToOnePathSeeEachChangeAtItAndAboveIt()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var label = new LabelProxy(rig.Client, Player.Name, "/labels/a");
        await Expect.ErrorAsync(DBusErrors.UnknownObject, label.Properties.Text.GetAsync());

        using (rig.Service.ExportSubtree("/labels", _ => [new LabelStub(new Label("subtree"))], _ => []))
        {
            Assert.Equal("subtree", label.Text);
            using (rig.Service.Export("/labels/a", new LabelStub(new Label("own"))))
            {
                Assert.Equal("own", label.Text);
            }

            Assert.Equal("subtree", label.Text);
        }

        await Expect.ErrorAsync(DBusErrors.UnknownObject, label.Properties.Text.GetAsync());
    }

    [Fact]
    public async Task IntrospectionLeadsDownToEachObjectAndForgetsEmptyBranches()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        DBusRegistration other = rig.Service.Export("/net/a/b", rig.Stub);

        Assert.Equal(["org", "net"], (await IntrospectAsync(rig, "/")).Children.Select(child => child.Name));
        other.Dispose();

        Assert.Equal(["org"], (await IntrospectAsync(rig, "/")).Children.Select(child => child.Name));
        Assert.Equal(["Player"], (await IntrospectAsync(rig, "/org/example")).Children.Select(child => child.Name));
        Assert.Equal(
            ["org.freedesktop.DBus.Peer", "org.freedesktop.DBus.Introspectable", "org.freedesktop.DBus.Properties", Player.Name],
            (await IntrospectAsync(rig, Player.Path)).Interfaces.Select(found => found.Name)
        );
    }

    [Fact]
    public async Task ASubtreeResolvesObjectsOnDemand()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        Dictionary<string, Label> labels = new() { ["a"] = new("one"), ["b"] = new("two") };
        rig.Service.ExportObjectManager("/labels");
        rig.Service.ExportSubtree(
            "/labels",
            path => path.Parent == "/labels" && labels.TryGetValue(path.Name, out Label? label) ? [new LabelStub(label)] : null,
            path => path == "/labels" ? labels.Keys : []
        );
        rig.Service.Export("/labels/b", new LabelStub(new Label("exported")));
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/labels");

        await view.GetProxy<LabelProxy>("/labels/a")!.Properties.Text.SetAsync("set");

        Assert.Equal(["exported", "set"], view.GetProxies<LabelProxy>().Select(label => label.Text).Order());
        Assert.Equal(["a", "b"], (await IntrospectAsync(rig, "/labels")).Children.Select(child => child.Name).Order());
        await Expect.ErrorAsync(DBusErrors.UnknownObject, new LabelProxy(rig.Client, Player.Name, "/labels/c").Properties.Text.GetAsync());
        labels["\"/><x"] = new("");
        await Expect.ErrorAsync(DBusErrors.Failed, IntrospectAsync(rig, "/labels"));
    }

    [Fact]
    public async Task AManagerAnnouncesInterfacesExportedTogetherInOneSignal()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/m");
        await using DBusSubscription<DBusMessage> signals = await rig.Client.SubscribeAsync(
            new DBusMatchRule { Interface = "org.freedesktop.DBus.ObjectManager" }
        );

        rig.Service.Export("/outside", rig.Stub);
        rig.Service.Export("/m/x", [new LabelStub(new Label("one")), rig.Stub]).Dispose();

        DBusMessage added = await signals.ReadAsync().Guarded();
        Assert.Equal(("/m", "InterfacesAdded", "/m/x"), (added.Path?.Value, added.Member, $"{added.ReadBody()[0]}"));
        Assert.StartsWith("""{"org.example.Label": {"Text": <"one">}, "org.example.Player": {"Volume": """, $"{added.ReadBody()[1]}");
        Assert.Equal("""["org.example.Label", "org.example.Player"]""", $"{(await signals.ReadAsync().Guarded()).ReadBody()[1]}");
    }

    [Fact]
    public async Task OneBrokenGetterDoesNotHideTheOtherObjects()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/");
        rig.Service.Export("/label", new LabelStub(new Label("one")));
        rig.Player.OnReadTitle = () => throw new InvalidOperationException("broken");

        string objects =
            $"{(await rig.Client.CallAsync(DBusMessage.CreateCall(Player.Name, "/", null, "GetManagedObjects"))).ReadBody()[0]}";

        Assert.Contains("""{"Text": <"one">, "Slow": <3>}""", objects);
        Assert.Contains("Model", objects);
        Assert.Contains("Title of /org/example/Player was left out", (await rig.ServiceErrors.NextAsync()).Description);
    }

    [Fact]
    public async Task AChangeDuringTheAnnouncementStillReachesTheView()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        rig.Service.ExportObjectManager("/m");
        using DBusObjectView view = await DBusObjectView.CreateAsync(rig.Client, Player.Name, "/m");
        var player = new Player();
        player.OnReadTitle = () =>
        {
            player.OnReadTitle = null;
            player.Title = "newer";
        };

        rig.Service.Export("/m/x", new PlayerStub(player));
        await rig.SyncAsync();

        Assert.Equal("newer", view.GetProxy<PlayerProxy>("/m/x")?.Title);
    }

    private static async Task<IntrospectionNode> IntrospectAsync(PlayerRig rig, ObjectPath path) =>
        IntrospectionNode.Parse(
            (await rig.Client.CallAsync(DBusMessage.CreateCall(Player.Name, path, "org.freedesktop.DBus.Introspectable", "Introspect")))
                .ReadBody()[0]
                .GetString()
        );

    private sealed class Label(string text) : ILabel
    {
        public string Text { get; set; } = text;

        public async Task<int> GetSlowAsync()
        {
            await Task.Yield();
            return Text.Length;
        }
    }
}
