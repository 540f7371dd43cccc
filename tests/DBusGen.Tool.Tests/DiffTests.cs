using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

public sealed class DiffTests : IDisposable
{
    private const string Method = "<method name='M'><arg name='a' type='s'/></method>";
    private const string Overload = "<method name='M'><arg type='i'/></method>";
    private const string NoReply = "<method name='M'><annotation name='org.freedesktop.DBus.Method.NoReply' value='true'/></method>";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Method, "", "breaking: x.I: method 'M', which takes 's' and returns '', was removed")]
    [InlineData("", Method, "compatible: x.I: method 'M', which takes 's' and returns '', was added")]
    [InlineData(Method, Overload, "breaking: x.I: method 'M' takes 's' and returns '', but now takes 'i' and returns ''")]
    [InlineData(Method, Overload + Method, "compatible: x.I: method 'M', which takes 'i' and returns '', was added")]
    [InlineData(Overload + Method, Method, "breaking: x.I: method 'M', which takes 'i' and returns '', was removed")]
    [InlineData(
        "<method name='M'/>",
        "<method name='M'><arg type='u' direction='out'/></method>",
        "breaking: x.I: method 'M' takes '' and returns '', but now takes '' and returns 'u'"
    )]
    [InlineData(
        Method,
        "<method name='M'><arg name='b' type='s' direction='in'/></method>",
        "compatible: x.I: method 'M' renamed its argument 'a' to 'b'"
    )]
    [InlineData("<method name='M'/>", NoReply, "breaking: x.I: method 'M' is now NoReply")]
    [InlineData(NoReply, "<method name='M'/>", "compatible: x.I: method 'M' is no longer NoReply")]
    [InlineData("", "<annotation name='org.freedesktop.DBus.Deprecated' value='true'/>", "compatible: x.I: interface is now deprecated")]
    [InlineData(
        "<signal name='S'/>",
        "<signal name='S'><arg type='b'/></signal>",
        "breaking: x.I: signal 'S' carries '', but now carries 'b'"
    )]
    [InlineData(
        "<property name='P' type='s' access='read'/>",
        "<property name='P' type='o' access='read'/>",
        "breaking: x.I: property 'P' has the type 's', but now has the type 'o'"
    )]
    [InlineData(
        "<property name='P' type='s' access='readwrite'/>",
        "<property name='P' type='s' access='read'/>",
        "breaking: x.I: property 'P' was read-write, but is now read-only"
    )]
    [InlineData(
        "<property name='P' type='s' access='write'/>",
        "<property name='P' type='s' access='readwrite'/>",
        "compatible: x.I: property 'P' was write-only, but is now read-write"
    )]
    public async Task EachChangeIsJudgedAndSetsTheExitCode(string before, string after, string expected) =>
        Assert.Equal(
            [expected],
            (await DiffAsync(Interface("x.I", before), Interface("x.I", after))).Expect(expected.StartsWith('b') ? 1 : 0).Lines
        );

    [Theory]
    [InlineData("true", "false", 1)]
    [InlineData("true", "invalidates", 1)]
    [InlineData("invalidates", "false", 1)]
    [InlineData("const", "true", 1)]
    [InlineData("invalidates", "true", 0)]
    [InlineData("true", "const", 0)]
    [InlineData("false", "true", 0)]
    public async Task APropertyBreaksWhenACacheCouldGoStale(string before, string after, int exitCode)
    {
        Assert.EndsWith($"'{before}', but now has '{after}'\n", (await DiffAsync(With(before), With(after))).Expect(exitCode).Output);

        static string With(string mode) =>
            Interface(
                "x.I",
                $"<annotation name='org.freedesktop.DBus.Property.EmitsChangedSignal' value='{mode}'/><property name='P' type='s' access='read'/>"
            );
    }

    [Fact]
    public async Task OrderNestingCommentsAndStandardInterfacesAreNoChange()
    {
        string before = Node(Interface("x.I", Method + "<signal name='S'/>") + Interface("org.freedesktop.DBus.Peer"));
        string after = Node(Interface("x.I", "<!-- S: Docs. --><signal name='S'/>") + Node(Interface("x.I", Method)));

        Assert.Equal(new ToolRun(0, "", "0 breaking, 0 compatible.\n"), await DiffAsync(before, after));
    }

    [Fact]
    public async Task BreakingChangesComeFirst() =>
        Assert.Equal(
            ["breaking: x.Z: interface was removed", "compatible: x.A: interface was added"],
            (await DiffAsync(Interface("x.Z"), Interface("x.A"))).Expect(1).Lines
        );

    [Theory]
    [InlineData("<node>", "DBUS100")]
    [InlineData("<node/>", "no interface to compare")]
    [InlineData("<busconfig/>", "no interface to compare")]
    public async Task AFileThatSaysNothingIsAnErrorAndNotAPass(string before, string expected) =>
        Assert.Contains(expected, (await DiffAsync(before, Interface("x.I"))).Expect(2).Errors);

    [Theory]
    [InlineData(Method, 0)]
    [InlineData(Overload, 1)]
    public async Task AFolderIsComparedWithALiveServicesWholeTree(string served, int exitCode)
    {
        using var service = new ScriptedService();
        await service.ServeAsync(path => path == "/" ? Node(Interface("x.Top"), "deep") : Node(Interface("x.I", served)));
        await File.WriteAllTextAsync(_folder["one.xml"], Interface("x.I", Method));
        await File.WriteAllTextAsync(_folder["two.xml"], Interface("x.Top"));

        Assert.Equal(exitCode, (await service.RunAsync("diff", _folder.Path, "--service", Name)).Expect(exitCode).Lines.Length);
    }

    private async Task<ToolRun> DiffAsync(string before, string after)
    {
        await File.WriteAllTextAsync(_folder["old.xml"], before);
        await File.WriteAllTextAsync(_folder["new.xml"], after);
        return await ToolRun.InProcessAsync("diff", _folder["old.xml"], _folder["new.xml"]);
    }
}
