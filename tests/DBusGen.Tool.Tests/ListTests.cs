namespace DBusGen.Tool.Tests;

public sealed class ListTests
{
    [Fact]
    public async Task NamesAreListedWithTheirOwnersAndOthersOnRequest()
    {
        using var services = new TempFolder();
        await File.WriteAllTextAsync(services["org.example.Asleep.service"], "[D-BUS Service]\nName=org.example.Asleep\nExec=/bin/false\n");
        using var bus = PrivateBus.Start(new() { ServiceDirectory = services.Path });
        DBusConnection owner = await bus.ConnectAsync();
        await owner.RequestNameAsync("org.example.Awake");

        ToolRun plain = (await ToolRun.InProcessAsync("list", "--address", bus.Address)).Expect(0);
        ToolRun all = (await ToolRun.InProcessAsync("list", "--address", bus.Address, "--unique", "--activatable")).Expect(0);

        Assert.Equal(["NAME", "org.example.Awake", "org.freedesktop.DBus"], plain.Lines.Select(line => line.Split(' ')[0]));
        Assert.Matches($@"^org\.example\.Awake +{owner.UniqueName} +\d+ +{Environment.ProcessId} +\w", plain.Lines[1]);
        Assert.Matches(@"^org\.example\.Asleep +\(activatable\)", all.Lines[1]);
        Assert.StartsWith($"{owner.UniqueName} ", all.Lines[4]);
    }
}
