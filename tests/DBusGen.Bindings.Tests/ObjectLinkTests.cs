using DBusGen.Bindings.Tests.Networks;

namespace DBusGen.Bindings.Tests;

[DBusInterface("org.example.Folder")]
internal interface IFolder
{
    [DBusObject(typeof(IFolder))]
    ObjectPath Parent { get; }

    [DBusObject(typeof(IFolder))]
    ObjectPath[]? Children { get; set; }

    [DBusProperty]
    [return: DBusObject(typeof(IFolder))]
    Task<ObjectPath> GetNewestAsync();

    [return: DBusObject(typeof(IFolder))]
    ObjectPath Find(string paths = "a");

    [return: DBusObject(typeof(IFolder), Index = 1), DBusAnnotation("org.example.Note", "second", Index = 1)]
    ValueTask<(int Count, ObjectPath[] Found)> SearchAsync(CancellationToken cancellationToken = default);
}

public sealed class ObjectLinkTests : PairTest
{
    [Fact]
    public async Task AProxyGivesProxiesWhileItsInterfaceKeepsThePaths()
    {
        var service = new Folder();
        Service.Export(Path, new FolderStub(service));
        var folder = new FolderProxy(Client, null, Path) { CallDefaults = new() { Timeout = TimeSpan.FromMinutes(2) } };

        FolderProxy found = folder.Find();
        folder.Children = [found];

        Assert.Equal("/a", found.Path.Value);
        Assert.Equal(TimeSpan.FromMinutes(2), found.CallDefaults.Timeout);
        Assert.Equal("/b", ((IFolder)folder).Find("b").Value);
        Assert.Equal([found.Path], service.Children!);
        Assert.Null(folder.Parent);
        Assert.Equal("/a", Assert.Single((await folder.Properties.Children.GetAsync())!).Path.Value);
        Assert.Equal("/a", Assert.Single((await folder.Properties.GetAllAsync()).Children!).Path.Value);
        Assert.Equal("/new", (await folder.Properties.Newest.GetAsync())!.Path.Value);
        Assert.Equal("/new", (await folder.GetNewestAsync()).Value);
        Assert.Equal("/x", Assert.Single((await folder.SearchAsync()).Found).Path.Value);
        Assert.Equal(
            "Found",
            (string?)
                Assert.Single((await IntrospectAsync("org.example.Folder")).Descendants("arg"), arg => arg.HasElements).Attribute("name")
        );
    }

    [Fact]
    public async Task XmlMetadataGivesProxiesFieldNamesAndOptionalProperties()
    {
        var service = new Network();
        Service.Export("/device", new DeviceStub(service));
        NetworkProxy network = Serve<NetworkProxy>(new NetworkStub(service));
        await using DBusSubscription<DeviceProxy?> primaries = await network.Properties.Primary.WatchAsync();

        DeviceProxy device = Assert.Single(await network.GetDevicesAsync());
        await network.Properties.Primary.SetAsync((await network.ActivateAsync(device.GetObjectPath())).Active);
        network.Primary = null;

        Assert.Equal("pci-0000", (await primaries.ReadAsync().Guarded())!.Path);
        Assert.Null(await primaries.ReadAsync().Guarded());
        Assert.Equal(9, network.Routes["lan"].Range.To);
        Assert.Null(network.Metric);
    }

    private sealed class Folder : IFolder
    {
        public ObjectPath Parent => ObjectPath.Root;

        public ObjectPath[]? Children { get; set; }

        public Task<ObjectPath> GetNewestAsync() => Task.FromResult<ObjectPath>("/new");

        public ObjectPath Find(string paths) => ObjectPath.Root.Append(paths);

        public ValueTask<(int Count, ObjectPath[] Found)> SearchAsync(CancellationToken cancellationToken) => new((1, ["/x"]));
    }

    private sealed class Network : INetwork, IDevice
    {
        public ObjectPath Primary { get; set; }

        public Dictionary<string, (uint Metric, (int From, int To) Range)> Routes => new() { ["lan"] = (1, (2, 9)) };

        public uint? Metric => null;

        string IDevice.Path => "pci-0000";

        public Task<ObjectPath[]> GetDevicesAsync(DBusCallContext call) => Task.FromResult<ObjectPath[]>(["/device"]);

        public Task<(uint Id, ObjectPath Active)> ActivateAsync(ObjectPath device, DBusCallContext call) => Task.FromResult((1u, device));
    }
}
