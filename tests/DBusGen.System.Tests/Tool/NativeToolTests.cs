using System.Text.Json;

namespace DBusGen.SystemTests.Tool;

/// <summary>The tool as one native file, on a machine where it finds no .NET, with real services behind dbus-broker.</summary>
public sealed class NativeToolTests : MachineTest
{
    private const string Tool = "env -u DOTNET_ROOT /payload/tool/dbusgen";
    private const string Systemd = "org.freedesktop.systemd1 /org/freedesktop/systemd1";

    [Fact]
    public async Task ItExploresAndCallsSystemd()
    {
        string unit = await ShellAsync($"{Tool} call --system {Systemd} GetUnit payload.service");

        Assert.Equal("/org/freedesktop/systemd1/unit/payload_2eservice", unit);
        Assert.Contains("org.freedesktop.systemd1.Service", await ShellAsync($"{Tool} tree --system org.freedesktop.systemd1 {unit}"));
        Assert.Contains("Unit.ActiveState\ts\tread\t\"active\"", await ShellAsync($"{Tool} show --system org.freedesktop.systemd1 {unit}"));
        Assert.Contains("new Org.Freedesktop.Systemd1.ManagerProxy(", await ShellAsync($"{Tool} show --system {Systemd} --csharp"));
        Assert.Equal(
            await ShellAsync(
                $"busctl --json=short get-property org.freedesktop.systemd1 {unit} org.freedesktop.systemd1.Service ExecStart"
            ),
            await ShellAsync($"{Tool} get --system --json org.freedesktop.systemd1 {unit} ExecStart")
        );
        Assert.Equal(
            unit,
            await ShellAsync(
                $"{Tool} call --peer --address unix:path=/run/systemd/private /org/freedesktop/systemd1 GetUnit payload.service"
            )
        );
    }

    [Fact]
    public async Task ItSavesXmlAndWritesBindings() =>
        Assert.Contains(
            "IManager.cs",
            await ShellAsync(
                $"cd $(mktemp -d); {Tool} introspect --system org.freedesktop.login1 -o xml; {Tool} diff xml xml; {Tool} generate xml"
            )
        );

    [Fact]
    public async Task ItMonitorsAServiceByName()
    {
        using ChildProgram monitor = ChildProgram.Start(
            BusAddress,
            "/bin/sh",
            ["-c", $"exec {Tool} monitor --system --json org.freedesktop.systemd1 2>&1"]
        );
        await monitor.ReadUntilAsync("Monitoring");

        await ShellAsync($"{Tool} call --system {Systemd} GetDefaultTarget");

        await monitor.ReadUntilAsync("\"member\":\"GetDefaultTarget\"");
        using var reply = JsonDocument.Parse(await monitor.ReadUntilAsync("\"member\":\"GetDefaultTarget\""));
        Assert.Equal("method_return", reply.RootElement.GetProperty("type").GetString());
    }
}
