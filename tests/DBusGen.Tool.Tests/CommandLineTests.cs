namespace DBusGen.Tool.Tests;

// These run the tool as a process, whose buses are the test's or none.
public sealed class CommandLineTests
{
    [Theory]
    [InlineData("", "introspect")]
    [InlineData("list --help", "--activatable")]
    [InlineData("introspect --help", "Example: dbusgen introspect")]
    [InlineData("generate -h", "--namespace")]
    [InlineData("diff --help", "exits with 1")]
    [InlineData("monitor --help", "--system")]
    public async Task HelpNamesTheCommandAndGoesToStandardOutput(string arguments, string expected)
    {
        ToolRun run = (await RunAsync(arguments)).Expect(0);

        Assert.Contains("  dbusgen ", run.Output);
        Assert.Contains(expected, run.Output);
        Assert.Empty(run.Errors);
    }

    [Fact]
    public async Task TheVersionIsShown() => Assert.Matches(@"^\d+\.\d+\.\d+", (await RunAsync("--version")).Expect(0).Output);

    [Theory]
    [InlineData("frobnicate", "'frobnicate'")]
    [InlineData("introspect", "dbusgen introspect --help")]
    [InlineData("introspect nodots", "'nodots' is not a bus name")]
    [InlineData("introspect a.b relative", "'relative' is not an object path")]
    [InlineData("list --timeout 0", "'0' is not a number of seconds")]
    [InlineData("list --timeout NaN", "'NaN' is not a number of seconds")]
    [InlineData("list --timeout", "--timeout")]
    [InlineData("list --system --address unix:path=/nonexistent", "not both")]
    [InlineData("list --address junk", "junk")]
    [InlineData("list", "/nonexistent/bus")]
    [InlineData("monitor --count -1", "'-1' is not a whole number")]
    [InlineData("monitor colour='red'", "is not a match rule")]
    [InlineData("generate missing.xml", "no file or folder 'missing.xml'")]
    [InlineData("diff old.xml", "either a second file or --service")]
    [InlineData("diff old.xml new.xml --service a.b", "either a second file or --service")]
    public async Task AMistakeIsExplainedOnStandardError(string arguments, string expected)
    {
        ToolRun run = (await RunAsync(arguments)).Expect(2);

        Assert.Contains(expected, run.Errors);
        Assert.Empty(run.Output);
    }

    [Theory]
    [InlineData("DBUS_SESSION_BUS_ADDRESS", "list")]
    [InlineData("DBUS_SYSTEM_BUS_ADDRESS", "list --system")]
    public async Task TheSessionBusIsTheDefaultAndSystemChoosesTheOther(string variable, string arguments)
    {
        using var bus = PrivateBus.Start();
        var environment = new Dictionary<string, string?> { [variable] = bus.Address };

        ToolRun run = await ToolRun.FinishAsync(
            ChildProgram.Start(null, "dotnet", [ToolRun.Program, .. arguments.Split(' ')], environment)
        );

        Assert.Contains("org.freedesktop.DBus", run.Expect(0).Output);
    }

    [Fact]
    public async Task AQuotationCutInsideACharacterIsStillShown()
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(
            folder["in.xml"],
            $"<interface name='a.B'><method name='a{string.Concat(Enumerable.Repeat("😀", 200))}'/></interface>"
        );

        ToolRun run = await ToolRun.FinishAsync(ToolRun.Start(null, "generate", folder["in.xml"], "-o", folder.Path));

        Assert.Contains("warning DBUS107", run.Expect(0).Errors);
    }

    private static Task<ToolRun> RunAsync(string arguments) =>
        ToolRun.FinishAsync(ToolRun.Start(null, arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
}
