namespace DBusGen.EndToEnd.Tests;

public sealed class DaemonSampleTests
{
    private static readonly string Daemon = Sample.AssemblyOf("HostedDaemon", "counterd");

    [Fact]
    public async Task WithoutPolkitAnyoneCountsAndNobodyResets()
    {
        using var deployment = new Deployment($"/usr/bin/env dotnet {Daemon}", Environment.UserName);

        Assert.Equal("t 1\n", await deployment.BusctlAsync("call", "Increment"));
        Assert.Contains(
            "denied",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => deployment.BusctlAsync("call", "Reset"))).Message
        );
        Assert.Equal("t 1\n", await deployment.BusctlAsync("get-property", "Value"));
    }

    [Fact]
    public async Task ThePolicyLetsNoOtherUserOwnTheName()
    {
        using var deployment = new Deployment("/bin/false", "no-such-user");
        DBusConnection impostor = await deployment.Bus.ConnectAsync();

        Assert.Equal(
            DBusErrors.AccessDenied,
            (await Assert.ThrowsAsync<DBusException>(() => impostor.RequestNameAsync(Deployment.Name))).ErrorName
        );
    }

    [Fact]
    public async Task TheDaemonExitsWithSuccessOnSigterm()
    {
        using var deployment = new Deployment("/bin/false", Environment.UserName);
        using ChildProgram daemon = ChildProgram.Start(deployment.Bus.Address, "dotnet", [Daemon]);
        await daemon.ReadUntilAsync("Application started");

        await ChildProgram.RunAsync(null, "/bin/sh", "-c", $"kill -TERM {daemon.Id}");

        Assert.Equal(0, (await daemon.FinishAsync()).ExitCode);
    }

    [Fact]
    public async Task TheDaemonExitsWithAFailureWhenTheBusDies()
    {
        using var deployment = new Deployment("/bin/false", Environment.UserName);
        using ChildProgram daemon = ChildProgram.Start(deployment.Bus.Address, "dotnet", [Daemon]);
        await daemon.ReadUntilAsync("Application started");

        deployment.Bus.Kill();

        (int exitCode, string log) = await daemon.FinishAsync();
        Assert.Equal(1, exitCode);
        Assert.Contains("lost for good", log);
    }

    [Fact]
    public async Task SystemdFindsNothingWrongWithTheUnit()
    {
        using var deployment = new Deployment("/bin/true", Environment.UserName);
        using ChildProgram verify = ChildProgram.Start(null, "systemd-analyze", ["verify", "--man=no", deployment.UnitFile]);

        (int exitCode, string output) = await verify.FinishAsync();

        // A misspelt setting is only a warning, which names the unit.
        Assert.DoesNotContain("counterd", output + verify.Errors);
        Assert.Equal(0, exitCode);
    }
}
