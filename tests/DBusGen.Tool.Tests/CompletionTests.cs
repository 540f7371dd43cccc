using static DBusGen.Tool.Tests.Support.EchoService;
using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

public sealed class CompletionTests : IDisposable
{
    private const string Target = "org.example.Echo /org/example/Echo";

    private readonly EchoService _service = new();

    public void Dispose() => _service.Dispose();

    [Theory]
    [InlineData("call BUS org.e", "org.example.Echo")]
    [InlineData("monitor BUS a.B org.e", "org.example.Echo")]
    [InlineData("diff BUS old --service org.e", "org.example.Echo")]
    [InlineData("call BUS org.example.Echo ", "/org/example/Echo")]
    [InlineData("tree BUS 'org.example.Echo' /org/ex", "/org/example/Echo")]
    [InlineData($"call BUS {Target} ", "Play a.B.Both a.C.Both")]
    [InlineData($"call BUS {Target} a.B.P", "a.B.Play")]
    [InlineData($"call BUS {Target} C.B", "C.Both")]
    [InlineData($"call BUS {Target} Play ", "")]
    [InlineData($"get BUS {Target} ", "Title Volume")]
    [InlineData($"set BUS {Target} ", "Volume")]
    [InlineData($"show BUS {Target} ", "a.B a.C")]
    [InlineData("call BUS --signature ", "")]
    [InlineData("call --s", "--signature --system")]
    [InlineData("w", "wait watch")]
    [InlineData("completion ", "bash zsh")]
    public async Task CandidatesComeFromTheBusAndHoldNothingThatAShellWouldRun(string line, string expected)
    {
        await StartAsync();
        string bus = $"--address '{_service.Bus.Address}' --timeout {Guard.Limit.TotalSeconds}";

        ToolRun run = await ToolRun.InProcessAsync("complete", "--", $"dbusgen {line.Replace("BUS", bus)}");

        Assert.Equal(expected, string.Join(' ', run.Expect(0).Lines));
    }

    [Fact]
    public async Task NoServiceIsStarted()
    {
        using var services = new TempFolder();
        await File.WriteAllTextAsync(
            services["a.Asleep.service"],
            $"[D-BUS Service]\nName=a.Asleep\nExec=/usr/bin/touch {services["started"]}\n"
        );
        using var bus = PrivateBus.Start(new() { ServiceDirectory = services.Path });

        Assert.Equal(["a.Asleep"], (await ToolRun.InProcessAsync("complete", "--", $"dbusgen get --address {bus.Address} a.")).Lines);
        Assert.Empty((await ToolRun.InProcessAsync("complete", "--", $"dbusgen get --address {bus.Address} a.Asleep /")).Lines);
        Assert.False(File.Exists(services["started"]));
    }

    [Theory]
    [InlineData("bash --norc -i", "eval \"$(dbusgen completion bash)\"")]
    [InlineData("zsh -f -i", "autoload compinit; compinit -u -D; eval \"$(dbusgen completion zsh)\"")]
    public async Task TabsInAShellMakeAWholeCommand(string shell, string setup)
    {
        await StartAsync();
        _service.Values["Title"] = "It worked";
        using ChildProgram terminal = ToolRun.StartTerminal(_service.Bus.Address, $"HISTFILE=/dev/null exec {shell}");

        // What is typed before the shell edits the line itself would be read without its tabs' meaning.
        await terminal.Input.WriteLineAsync($"{ToolRun.ShellFunction}; {setup}; PS1=rea$'dy\\n'");
        await terminal.ReadUntilAsync("ready");
        await terminal.Input.WriteLineAsync("dbusgen get --timeout 30 org.e\t\tTi\t");
        await terminal.ReadUntilAsync("It worked");
        await terminal.Input.WriteLineAsync($"dbusgen sh\t--timeout 30 {_service.Connection.UniqueName}\t/o\tVol\t");

        Assert.Contains("Volume", await terminal.ReadUntilAsync("readwrite"));
    }

    private Task StartAsync() =>
        _service.StartAsync(
            Interface("a.B", Method("Play") + Method("Both") + Property("Volume", "d") + Property("$(reboot)", "s"))
                + Interface("a.C", Method("Both") + Property("Title", "s", "read") + Property("x&#x202e;", "s"))
        );
}
