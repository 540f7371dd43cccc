using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

public sealed class IntrospectTests : IDisposable
{
    private readonly ScriptedService _service = new();

    private string Output => _service.Folder["xml"];

    private IEnumerable<string?> Saved => Directory.GetFileSystemEntries(Output).Select(Path.GetFileName).Order(StringComparer.Ordinal);

    public void Dispose() => _service.Dispose();

    [Fact]
    public async Task OneObjectsXmlIsPrintedAsItCame()
    {
        string xml = Node($"<!-- kept -->\n\t{Interface("a.B")}", "child");
        await _service.ServeAsync(path => path == "/a" ? xml : Node(""));

        Assert.Equal(new ToolRun(0, xml + "\n", ""), await _service.RunAsync("introspect", Name, "/a"));
    }

    [Fact]
    public async Task AFlawThatABuildAcceptsCostsOnlyItsMemberAndIsToldOnce()
    {
        string flawed = Interface(
            "x.One",
            "<method name='Bad'><arg type=''/></method><method name='Good'/><property name='P' type='s' access='ReadOnly'/>"
        );
        await _service.ServeAsync(path =>
            path == "/" ? Node(flawed, "a") : Node(flawed + Interface("x.Two", "<annotation name='a.B' value='1 & 2'/>"))
        );

        ToolRun run = (await WalkAsync()).Expect(1);

        Assert.Equal(["x.One.xml", "x.Two.xml"], Saved);
        Assert.Equal(
            ["x.One", "x.One method Good()", "x.One property P s Read"],
            Outline.Of(await File.ReadAllTextAsync(Path.Join(Output, "x.One.xml")))
        );
        Assert.Equal(2, run.Errors.Split("'Bad' is left out").Length);
    }

    [Theory]
    [InlineData("/a", "introspect", "/a")]
    [InlineData("/", "introspect")]
    [InlineData("/a", "introspect", "org.example.Ignored", "/a")]
    [InlineData("x.One", "introspect", "-r")]
    [InlineData("Hello", "monitor", "member='Hello'", "--count", "1")]
    public async Task APeerNeedsNoBusAndNoServiceName(string expected, params string[] arguments)
    {
        using var server = DBusServer.Listen($"unix:path={_service.Folder["private"]}", new() { Connection = new() { Setup = Serve } });
        Task<ToolRun> running = ToolRun.InProcessAsync([.. arguments, "--peer", "--address", server.Address]);
        await using DBusConnection tool = await server.AcceptAsync().Guarded();

        // Nothing tells when a monitor has begun to listen.
        await Eventually.HoldsAsync(() =>
        {
            Record.Exception(() => tool.Send(DBusMessage.CreateSignal("/", "x.One", "Hello")));
            return Task.FromResult(running.IsCompleted ? null : "The tool is still running.");
        });

        Assert.Contains(expected, (await running).Expect(0).Output);

        static void Serve(DBusConnection peer) =>
            peer.ExportHandler(
                "/",
                (call, _) => new(call.CreateReturn(Node($"<!-- {call.Path} -->{Interface("x.One")}"))),
                includeSubtree: true
            );
    }

    [Fact]
    public async Task AWalkSavesOneFileForEachInterfaceWithTheMembersOfAllObjects()
    {
        await _service.ServeAsync(path =>
            path switch
            {
                "/" => Node(Interface("org.freedesktop.DBus.Peer"), "a", "b/c", "/a"),
                "/a" => Node(Interface("x.One", "<method name='M'/><property name='P' type='s' access='read'/>")),
                _ => Node(Interface("x.One", "<signal name='S'/><property name='P' type='s' access='write'/>") + Interface("x.Two")),
            }
        );

        ToolRun run = (await WalkAsync()).Expect(0);

        Assert.Equal(["x.One.xml", "x.Two.xml"], Saved);
        Assert.Equal(Saved.Select(name => Path.Join(Output, name)), run.Lines);
        Assert.Equal(
            ["x.One", "x.One method M()", "x.One property P s ReadWrite", "x.One signal S()"],
            Outline.Of(await File.ReadAllTextAsync(run.Lines[0]))
        );
        Assert.DoesNotContain("dbusgen:", run.Errors);
        Assert.Equal(5, Outline.Of((await _service.RunAsync("introspect", Name, "--recursive")).Expect(0).Output).Count);
    }

    [Fact]
    public async Task WhatIsSavedFromARealServiceGeneratesBindingsWithTheSameMembers()
    {
        (await _service.RunAsync("introspect", "org.freedesktop.DBus", "-o", Output)).Expect(0);
        (await ToolRun.InProcessAsync("generate", Output, "-o", _service.Folder["cs"])).Expect(0);

        string live = (await _service.RunAsync("introspect", "org.freedesktop.DBus", "/org/freedesktop/DBus")).Output;
        Assert.Equal(Outline.Of(live), Outline.Of(await Build.IntrospectStubsAsync(_service.Folder["cs"])));
    }

    [Fact]
    public async Task ObjectsThatFailAreReportedAndTheWalkGoesOn()
    {
        await _service.ServeAsync(path =>
            path switch
            {
                "/" => Node(Interface("x.One", "<method name='M'/>"), "conflict", "denied", "malformed", "mistyped", "z"),
                "/conflict" => Node(Interface("x.One", "<method name='M'><arg type='s'/></method>")),
                "/denied" => throw new DBusException(DBusErrors.AccessDenied, "Not for you."),
                "/malformed" => "<node>",
                "/mistyped" => (Variant)5,
                _ => Node(Interface("x.Last")),
            }
        );

        ToolRun run = (await WalkAsync()).Expect(1);

        Assert.Equal(["x.Last.xml", "x.One.xml"], Saved);
        Assert.Equal(
            ["/conflict", "/denied", "/malformed", "/mistyped"],
            run.Errors.Split('\n').Where(line => line.StartsWith("dbusgen: ", StringComparison.Ordinal)).Select(line => line.Split(": ")[1])
        );
        Assert.Contains($"Not for you. [{DBusErrors.AccessDenied}]", run.Errors);
    }

    [Fact]
    public async Task AnObjectThatHangsIsReportedAndTheWalkGoesOn()
    {
        await _service.ServeAsync(path =>
            path switch
            {
                "/" => Node("", "hangs", "works"),
                "/hangs" => default(Variant?),
                "/works" => Node("", "below"),
                _ => Node(Interface("x.Last")),
            }
        );

        ToolRun run = (await WalkAsync("--timeout", "5")).Expect(1);

        Assert.Equal(["x.Last.xml"], Saved);
        Assert.StartsWith("dbusgen: /hangs: ", run.Errors);
    }

    [Theory]
    [InlineData("levels deep", "a")]
    [InlineData("--max-objects", "a", "b")]
    public async Task ATreeWithNoEndIsCutShort(string reason, params string[] children)
    {
        await _service.ServeAsync(_ => Node(Interface("x.Same"), children));

        Assert.Contains(reason, (await WalkAsync("--max-objects", "200")).Expect(1).Errors);
        Assert.Equal(["x.Same.xml"], Saved);
    }

    [Fact]
    public async Task AServiceCannotPickAFilesPathOrLeadTheWalkOutOfItsTree()
    {
        List<string> asked = [];
        await _service.ServeAsync(path =>
        {
            asked.Add(path);
            return path switch
            {
                "/top" => Node(Interface("x.Fine") + Interface("x." + new string('L', 253)), "..", "/elsewhere", "absolute", "dots"),
                "/top/absolute" => Node(Interface(_service.Folder["escaped"])),
                _ => Node(Interface("../escaped")),
            };
        });

        (await WalkAsync("/top")).Expect(1);

        Assert.Equal(["x.Fine.xml"], Saved);
        Assert.Equal([Output], Directory.GetFileSystemEntries(_service.Folder.Path));
        Assert.Equal(["/top", "/top/absolute", "/top/dots"], asked);
    }

    [Fact]
    public async Task ControlCharactersFromAServiceAreShownEscaped()
    {
        await _service.ServeAsync(path =>
            path switch
            {
                "/" => Node(Interface("x.One", "<annotation name='a.b' value='\u009b2J\u202e'/>"), "error", "raw", "\u009bchild"),
                "/error" => throw new DBusException(DBusErrors.Failed, "\e[2J\ndbusgen: forged"),
                _ => "<node>\e]0;title\a</node>",
            }
        );

        Assert.Contains("&#x1B;]0;title&#x7;", (await _service.RunAsync("introspect", Name, "/raw")).Output);
        Assert.Contains(@"\u001b[2J\u000adbusgen: forged", (await _service.RunAsync("introspect", Name, "/error")).Expect(2).Errors);
        Assert.Contains(@"'\u009bchild'", (await WalkAsync()).Errors);
        Assert.Contains("&#x9B;2J&#x202E;", await File.ReadAllTextAsync(Path.Join(Output, "x.One.xml")));
    }

    [Fact]
    public async Task NothingIsOverwrittenUnlessAskedAndNoLinkIsFollowed()
    {
        await _service.ServeAsync(_ => Node(Interface("x.Edited") + Interface("x.Linked") + Interface("x.New")));
        Directory.CreateDirectory(Output);
        await File.WriteAllTextAsync(Path.Join(Output, "x.Edited.xml"), "mine");
        File.CreateSymbolicLink(Path.Join(Output, "x.Linked.xml"), _service.Folder["target"]);

        Assert.Contains("--force", (await WalkAsync()).Expect(2).Errors);
        Assert.Equal(["x.Edited.xml", "x.Linked.xml"], Saved);
        Assert.Equal("mine", await File.ReadAllTextAsync(Path.Join(Output, "x.Edited.xml")));

        (await WalkAsync("--force")).Expect(0);
        Assert.Contains("x.Edited", await File.ReadAllTextAsync(Path.Join(Output, "x.Edited.xml")));
        Assert.False(File.Exists(_service.Folder["target"]));

        // Files that already hold the result are no obstacle.
        (await WalkAsync()).Expect(0);
    }

    [Fact]
    public async Task AServiceThatIsNotThereIsAnErrorAndLeavesNoFolder()
    {
        Assert.Contains(DBusErrors.ServiceUnknown, (await WalkAsync()).Expect(2).Errors);
        Assert.False(Directory.Exists(Output));
    }

    [Fact]
    public async Task ProgressIsShownOnATerminalAndErasedBeforeTheResult()
    {
        await _service.ServeAsync(path => path == "/" ? Node("", "a", "b") : Node(Interface("x.One")));
        string command = $"TERM=xterm dotnet '{ToolRun.Program}' introspect {Name} -o '{Output}'";

        string screen = await ChildProgram.RunAsync(
            _service.Bus.Address,
            "script",
            "--quiet",
            "--return",
            "--command",
            command,
            "/dev/null"
        );

        Assert.Contains($"2 of 3 objects, 1 interfaces\r\e[K{Output}/x.One.xml", screen);
    }

    private Task<ToolRun> WalkAsync(params string[] more) => _service.RunAsync(["introspect", Name, .. more, "-o", Output]);
}
