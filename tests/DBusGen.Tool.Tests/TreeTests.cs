using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

public sealed class TreeTests : IDisposable
{
    private readonly ScriptedService _service = new();

    public void Dispose() => _service.Dispose();

    [Fact]
    public async Task PathsAreListedWithTheirInterfacesAndManagersAreMarked()
    {
        await ServeAsync();

        ToolRun run = (await _service.RunAsync("tree", Name)).Expect(1);

        Assert.Equal(["/\t\t(object manager)", "/a/b\tx.One x.Two", "/z\tx.One"], run.Lines);
        Assert.StartsWith("dbusgen: /broken: ", run.Errors);
        Assert.Equal(
            ["""{"path":"/a/b","interfaces":["x.One","x.Two"],"object_manager":false}"""],
            (await _service.RunAsync("tree", Name, "/a", "--json")).Expect(0).Lines
        );
    }

    [Fact]
    public async Task AServiceThatIsNotThereGetsNoAdviceAboutPaths()
    {
        string errors = (await _service.RunAsync("tree", "org.example.Absent")).Expect(2).Errors;

        Assert.Contains(DBusErrors.ServiceUnknown, errors);
        Assert.DoesNotContain("children", errors);
    }

    [Fact]
    public async Task OnATerminalAWalkShowsProgress()
    {
        await ServeAsync();

        string screen = await ToolRun.OnTerminalAsync(_service.Bus.Address, $"dbusgen tree {Name}");

        Assert.Contains("1 of 4 objects", screen);
        Assert.Contains("\e[1m/z\e[0m\r\n\e[36m  x.One", screen);
    }

    [Fact]
    public async Task SavingTheXmlSaysWhereEachInterfaceIs()
    {
        await ServeAsync();

        ToolRun run = (await _service.RunAsync("introspect", Name, "-o", _service.Folder.Path)).Expect(1);

        Assert.EndsWith("x.One is at /z, /a/b\nx.Two is at /a/b\n", run.Errors);
        Assert.Equal([_service.Folder["x.One.xml"], _service.Folder["x.Two.xml"]], run.Lines);
    }

    [Fact]
    public async Task AnObjectWithNoInterfacePointsToItsChildren()
    {
        await ServeAsync();

        Assert.EndsWith("Below it are:\ndbusgen:   /a/b\n", (await _service.RunAsync("show", Name, "/a")).Expect(2).Errors);
    }

    [Fact]
    public async Task AServiceThatHangsCostsShowOneWait()
    {
        int questions = 0;
        string properties = EchoService.Property("A", "s") + EchoService.Property("B", "s");
        await _service.ServeAsync(_ =>
            Interlocked.Increment(ref questions) == 1
                ? Node(Interface("x.One", properties) + Interface("x.Two", properties))
                : (Variant?)null
        );

        ToolRun run = (await _service.RunAsync("show", Name, "/", "--timeout", "3")).Expect(1);

        Assert.Equal(4, run.Lines.Count(line => line.Contains(DBusErrors.NoReply, StringComparison.Ordinal)));
        Assert.Equal(2, questions);
    }

    private Task<DBusConnection> ServeAsync() =>
        _service.ServeAsync(path =>
            path switch
            {
                "/" => Node(Interface("org.freedesktop.DBus.ObjectManager") + Interface("org.freedesktop.DBus.Peer"), "z", "a", "broken"),
                "/a" => Node("", "b"),
                "/a/b" => Node(Interface("x.One") + Interface("x.Two")),
                "/z" => Node(Interface("x.One")),
                _ => "<node>",
            }
        );
}
