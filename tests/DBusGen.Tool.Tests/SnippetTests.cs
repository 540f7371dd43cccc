using static DBusGen.Tool.Tests.Support.EchoService;
using static DBusGen.Tool.Tests.Support.ScriptedService;

namespace DBusGen.Tool.Tests;

/// <summary>What <c>show --csharp</c> prints is compiled beside the XML that its comment says to save, and run.</summary>
public sealed class SnippetTests : IDisposable
{
    private readonly EchoService _service = new();

    public void Dispose() => _service.Dispose();

    [Theory]
    [InlineData("", null)]
    [InlineData("Bus", null)]
    [InlineData("Moved", null)]
    [InlineData("Stopped", null)]
    [InlineData("a\"b\u202e", null)]
    [InlineData("GetType", null)]
    [InlineData("Secret", "org.x.class.Secret = s \"\"")]
    [InlineData("Reboot", "org.x.Power.Reboot")]
    [InlineData("Many", "org.x.Power.Many sogbydvasa{sv}(i)(sa{uo}) \"\", /, \"\", false, 0, 0, <\"\">, [], {}, (0), (\"\", {})")]
    public async Task TheLinesCompileAndChangeNothingUnlessAMemberIsNamed(string part, string? sent)
    {
        await _service.StartAsync(
            Interface("org.x.Bus", Property("a&quot;b&#x202e;", "u") + Property("GetType", "u"))
                + Interface(
                    "org.x.class",
                    Property("Secret", "s", "write")
                        + "<signal name='Moved'><arg type='i'/><arg type='i'/></signal><signal name='Stopped'/>"
                )
                + Interface(
                    "org.x.Power",
                    Method("Reboot") + Method("Many", "s", "o", "g", "b", "y", "d", "v", "as", "a{sv}", "(i)", "(sa{uo})")
                )
                + Interface("org.x.Empty")
        );
        _service.Values["a\"b\u202e"] = _service.Values["GetType"] = 1u;

        string source = (await _service.RunAsync("show", part is "" ? ["--csharp"] : ["--csharp", part])).Expect(0).Output;
        await ToolRun.InProcessAsync(
            "introspect",
            "--address",
            _service.Bus.Address,
            EchoService.Name,
            EchoService.Path,
            "-o",
            _service.Folder.Path
        );
        await Build.RunProgramAsync(source, _service.Folder.Path);

        Assert.Contains($"dbusgen introspect --address '{_service.Bus.Address}' {EchoService.Name} {EchoService.Path} -o xml", source);
        Assert.Equal(sent, _service.Received.Count == 0 ? null : await _service.Received.NextAsync());
    }
}
