namespace DBusGen.EndToEnd.Tests;

[Collection(nameof(SharesRelease))]
public sealed class CloneTests(Release release)
{
    [Fact]
    public async Task QuickstartRunsFromAFreshCloneWithNoSessionBus()
    {
        string output = await release.InCloneAsync("run", "--project", "samples/Quickstart");

        Assert.StartsWith("There is no session bus", output);
        Assert.EndsWith("Goodbye, world!\n", output);
    }

    [Fact]
    public async Task AProjectThatImportsTheCloneGetsBothFrontEndsAndPublishesNative()
    {
        string project = release.CreateProject("CloneApp");

        // On the command line, PublishAot also reaches the generator's project, which cannot honour it.
        await release.InCloneAsync("publish", project, "-p:PublishAot=true", "--use-current-runtime", "-o", Path.Join(project, "out"));

        Assert.Empty(Directory.GetFiles(Path.Join(project, "out"), "*.dll"));
        using var bus = PrivateBus.Start();
        Assert.Equal("5\n", await ChildProgram.RunAsync(bus.Address, Path.Join(project, "out", "CloneApp")));
    }

    [Fact]
    public async Task TheDaemonSamplePublishesNativeAndIsActivatedByItsFirstCall()
    {
        string output = release.CreateFolder("counterd");
        await release.InCloneAsync("publish", "samples/HostedDaemon", "-o", output);

        Assert.Empty(Directory.GetFiles(output, "*.dll"));
        using var deployment = new Deployment(Path.Join(output, "counterd"), Environment.UserName);
        Assert.Equal("t 1\n", await deployment.BusctlAsync("call", "Increment"));
        Assert.Equal("t 1\n", await deployment.BusctlAsync("get-property", "Value"));
    }
}
