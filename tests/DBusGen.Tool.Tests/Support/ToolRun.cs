namespace DBusGen.Tool.Tests.Support;

/// <summary>What one run of the tool gave.</summary>
internal sealed record ToolRun(int ExitCode, string Output, string Errors)
{
    public static string Program { get; } = typeof(Cli).Assembly.Location;

    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Runs in this process, and so only for arguments that name their own bus or need none.</summary>
    public static async Task<ToolRun> InProcessAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        return new ToolRun(
            await Cli.RunAsync(arguments, new Terminal(output, errors)).Guarded(),
            output.ToString(),
            errors.ToString()
        ).Checked();
    }

    public static ChildProgram Start(string? bus, params string[] arguments) => ChildProgram.Start(bus, "dotnet", [Program, .. arguments]);

    public static async Task<ToolRun> FinishAsync(ChildProgram started)
    {
        using (started)
        {
            (int exitCode, string output) = await started.FinishAsync();
            return new ToolRun(exitCode, output, started.Errors).Checked();
        }
    }

    public ToolRun Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Expected {exitCode}: {this}");
        return this;
    }

    /// <summary>The promises that hold for every run.</summary>
    private ToolRun Checked()
    {
        Assert.DoesNotContain(Output + Errors, c => (char.IsControl(c) && c is not ('\n' or '\t')) || c == '\u202e');
        Assert.DoesNotContain("   at ", Errors);
        return this;
    }
}
