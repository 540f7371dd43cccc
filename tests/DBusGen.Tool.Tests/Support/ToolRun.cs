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

    /// <summary>Defines <c>dbusgen</c> in a shell.</summary>
    public static string ShellFunction => $"dbusgen() {{ dotnet '{Program}' \"$@\"; }}";

    /// <summary>Runs a line of bash on a terminal of its own, and gives all that appears there.</summary>
    public static async Task<string> OnTerminalAsync(string bus, string line)
    {
        using ChildProgram terminal = StartTerminal(bus, $"{ShellFunction}; {line}");
        return (await terminal.FinishAsync()).Output;
    }

    public static ChildProgram StartTerminal(string bus, string line) =>
        ChildProgram.Start(
            bus,
            "script",
            ["--quiet", "--command", line, "/dev/null"],
            new Dictionary<string, string?>
            {
                ["SHELL"] = "/bin/bash",
                ["TERM"] = "xterm",
                ["NO_COLOR"] = null,
            }
        );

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
