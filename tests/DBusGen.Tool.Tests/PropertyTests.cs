using static DBusGen.Tool.Tests.Support.EchoService;
using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

public sealed class PropertyTests : IAsyncLifetime, IDisposable
{
    private readonly EchoService _service = new();

    public Task InitializeAsync() =>
        _service.StartAsync(
            Interface(
                "a.B",
                Property("Level", "u")
                    + Property("Title", "s", "read")
                    + Property("Key", "s", "write")
                    + Property("Unlisted", "ay", "read")
                    + Property("Absent", "n", "read")
                    + "<method name='Seek'><arg name='to' type='x'/><arg name='ok' type='b' direction='out'/></method><signal name='Ended'/>"
            )
        );

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _service.Dispose();

    [Fact]
    public async Task WhatIsSetIsRead()
    {
        Assert.Empty((await _service.RunAsync("set", "Level", "7")).Expect(0).Output);

        Assert.Equal("a.B.Level = u 7", await _service.Received.NextAsync());
        Assert.Equal("7\n", (await _service.RunAsync("get", "B.Level")).Expect(0).Output);
    }

    [Fact]
    public async Task APropertyThatIsOnlyDeclaredAsAVariantKeepsItsType()
    {
        _service.Interfaces = Interface("a.B", Property("Plain", "v") + Property("Wrapped", "v"));
        _service.Values["Plain"] = 1u;
        _service.Values["Wrapped"] = Variant.CreateVariant(1u);

        (await _service.RunAsync("set", "Plain", "30")).Expect(0);
        (await _service.RunAsync("set", "Wrapped", "true")).Expect(0);

        Assert.Equal("a.B.Plain = u 30", await _service.Received.NextAsync());
        Assert.Equal("a.B.Wrapped = v <true>", await _service.Received.NextAsync());
        Assert.Equal(["30"], (await _service.RunAsync("watch", "Plain", "--count", "1")).Expect(0).Lines);
        Assert.Contains("\tu (declared v)\t", (await _service.RunAsync("show", "Plain")).Expect(0).Output);
    }

    [Theory]
    [InlineData("set Title x", "a.B.Title is read-only")]
    [InlineData("set Level loud", "'Level', has the type u")]
    [InlineData("set Level 1 --signature u", "not a property's full name")]
    [InlineData("set a.B.Level 1 --signature uu", "not the signature of one value")]
    [InlineData("get Key", "a.B.Key is write-only")]
    [InlineData("get a.B.level", "  a.B.Level u")]
    [InlineData("get Absent", DBusErrors.InvalidArgs)]
    [InlineData("watch Seek", "Use 'dbusgen call'")]
    [InlineData("show Nothing", "Its interfaces are:\ndbusgen:   a.B")]
    public async Task AMistakeIsNamed(string line, string expected)
    {
        string[] words = line.Split(' ');

        Assert.Contains(expected, (await _service.RunAsync(words[0], words[1..])).Expect(2).Errors);
        Assert.Equal(0, _service.Received.Count);
    }

    [Fact]
    public async Task AWatchFollowsChangesInvalidationsAndARestart()
    {
        _service.Values["Level"] = 1u;
        ChildProgram watch = ToolRun.Start(_service.Bus.Address, "watch", EchoService.Name, EchoService.Path, "Level", "--count", "4");
        Assert.Equal("1", await watch.ReadLineAsync());

        _service.Change("a.B", "Level", 2u);
        Assert.Equal("2", await watch.ReadLineAsync());
        _service.Change("a.B", "Level", 3u, sendsValue: false);
        Assert.Equal("3", await watch.ReadLineAsync());
        await _service.Connection.ReleaseNameAsync(EchoService.Name);
        _service.Values["Level"] = 4u;
        await _service.StartAsync(_service.Interfaces);

        Assert.Equal(["4"], (await ToolRun.FinishAsync(watch)).Expect(0).Lines);
    }

    [Fact]
    public async Task ShowListsEachMemberWithItsValueOrWhyItHasNone()
    {
        SetValues();

        ToolRun run = (await _service.RunAsync("show")).Expect(0);

        Assert.Equal(
            [
                "method\ta.B.Seek\t(x to) -> (b ok)",
                "property\ta.B.Level\tu\treadwrite\t7",
                "property\ta.B.Title\ts\tread\t\"a\\u0009b\\u202e\"",
                "property\ta.B.Key\ts\twrite",
                "property\ta.B.Unlisted\tay\tread\tb\"/dev\\u0000\"",
                $"property\ta.B.Absent\tn\tread\t(No such property. [{DBusErrors.InvalidArgs}])",
                "signal\ta.B.Ended\t()",
            ],
            run.Lines
        );
    }

    [Fact]
    public async Task ShowGivesJsonOfOneMember()
    {
        SetValues();

        Assert.Equal(
            """{"path":"/org/example/Echo","interfaces":["a.B"],"members":[{"interface":"a.B","name":"Title","kind":"property","access":"read","type":"s","data":"a\tb\u202e"}]}""",
            (await _service.RunAsync("show", "Title", "--json")).Expect(0).Lines.Single()
        );
        Assert.Contains(
            """ "arguments":[{"name":"to","type":"x"}],"results":[{"name":"ok","type":"b"}]""".Trim(),
            (await _service.RunAsync("show", "B", "--json")).Expect(0).Output
        );
    }

    [Theory]
    [InlineData("", "\e[36mLevel   \e[0m  u   \e[2mreadwrite\e[0m  \e[32m7\e[0m")]
    [InlineData("1", "\n  property  Level     u   readwrite  7\r\n")]
    public async Task ATerminalGetsAlignmentAndUnlessRefusedColour(string noColour, string expected)
    {
        SetValues();

        string screen = await ToolRun.OnTerminalAsync(
            _service.Bus.Address,
            $"NO_COLOR={noColour} dbusgen show {EchoService.Name} {EchoService.Path}"
        );

        Assert.Contains(expected, screen);
        Assert.Equal(noColour is "", screen.Contains("\e[0m", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ATerminalGetsALongValueOnSeveralLines()
    {
        string half = new('x', 50);
        _service.Values["Title"] = Variant.CreateDictionary(
            new Dictionary<string, Variant> { ["a"] = half, ["b"] = Variant.CreateArray(half) }
        );

        string screen = await ToolRun.OnTerminalAsync(_service.Bus.Address, $"dbusgen get {EchoService.Name} {EchoService.Path} Title");

        Assert.Contains($"{{\r\n  \"a\": \"{half}\",\r\n  \"b\": [\"{half}\"]\r\n}}", screen);
    }

    private void SetValues()
    {
        _service.Values["Level"] = 7u;
        _service.Values["Title"] = "a\tb\u202e";
        _service.Values["Unlisted"] = Variant.CreateArray("/dev\0"u8.ToArray());
    }
}
