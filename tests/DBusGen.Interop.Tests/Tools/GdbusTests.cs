namespace DBusGen.Interop.Tests.Tools;

public sealed class GdbusTests : ThermostatRig
{
    private const string Properties = "org.freedesktop.DBus.Properties";

    // gdbus takes the types of these bare arguments from our introspection.
    [Fact]
    public async Task CallsMethods()
    {
        Assert.Equal("(20.0, 22.0)", await Call($"{Name}.Adjust", "2"));
        Assert.Equal("('a=1 /x ab:[true]',)", await Call($"{Name}.Describe", "{'a': 1}", "'/x'", "<[true]>"));
    }

    [Fact]
    public async Task GetsAndSetsProperties()
    {
        Assert.Equal("()", await Call($"{Properties}.Set", Name, "Target", "<17.5>"));

        Assert.Equal("(<17.5>,)", await Call($"{Properties}.Get", Name, "Target"));
        Assert.Equal(
            "({'Target': <17.5>, 'Model': <'T1'>, 'Rooms': <['hall']>, 'Uptime': <uint32 7>},)",
            await Call($"{Properties}.GetAll", Name)
        );
    }

    [Fact]
    public async Task IntrospectsFromTheRootWithArgumentNames()
    {
        string text = await RunAsync("gdbus", "introspect", "--session", "--dest", Name, "--object-path", "/", "--recurse");

        Assert.Contains($"node {Path} {{", text);
        Assert.Matches(@"Adjust\(in  d step,\s+out d [Bb]efore,\s+out d [Aa]fter\);", text);
        Assert.Matches(@"EmitsChangedSignal\(""const""\)\s+readonly s Model = 'T1';", text);
        Assert.Contains("readwrite d Target = 20.0;", text);
        Assert.Contains("writeonly u Pin;", text);
        Assert.All(["Peer", "Introspectable", "Properties"], standard =>
            Assert.Contains($"interface org.freedesktop.DBus.{standard} {{", text)
        );
    }

    [Fact]
    public async Task MonitorsSignalsAndChanges()
    {
        // gdbus reports the owner before it adds its rule, so the bus must tell us when it listens.
        using DBusSubscription<DBusMessage> added = await (await Bus.ConnectAsync()).BecomeMonitorAsync([new() { Member = "AddMatch" }]);
        using ChildProgram monitor = ChildProgram.Start(Bus.Address, "gdbus", ["monitor", "--session", "--dest", Name]);
        while (
            (await added.ReadAsync().Guarded()).ReadBody() is not [var rule]
            || !rule.GetString().Contains($"sender='{Service.UniqueName}'", StringComparison.Ordinal)
        ) { }

        await monitor.ReadUntilAsync("is owned by");

        await Call($"{Name}.Raise", "smoke");
        await Call($"{Name}.Adjust", "1");
        await Call($"{Properties}.Set", Name, "Rooms", "<['attic']>");

        Assert.Equal($"{Path}: {Name}.Alarm ('smoke',)", await monitor.ReadLineAsync());
        Assert.Equal($"{Path}: {Properties}.PropertiesChanged ('{Name}', {{'Target': <21.0>}}, @as [])", await monitor.ReadLineAsync());
        Assert.Equal($"{Path}: {Properties}.PropertiesChanged ('{Name}', @a{{sv}} {{}}, ['Rooms'])", await monitor.ReadLineAsync());
    }

    [Theory]
    [InlineData(DBusErrors.UnknownObject, "/missing", $"{Name}.Crash")]
    [InlineData(DBusErrors.UnknownInterface, Path, "org.example.Missing.Crash")]
    [InlineData(DBusErrors.UnknownMethod, Path, $"{Name}.Missing")]
    [InlineData(DBusErrors.InvalidArgs, Path, $"{Name}.Adjust")]
    [InlineData(DBusErrors.UnknownInterface, Path, $"{Properties}.GetAll", "org.example.Missing")]
    [InlineData(DBusErrors.UnknownProperty, Path, $"{Properties}.Get", Name, "Missing")]
    [InlineData(DBusErrors.PropertyReadOnly, Path, $"{Properties}.Set", Name, "Model", "<'T2'>")]
    [InlineData(DBusErrors.InvalidArgs, Path, $"{Properties}.Set", Name, "Target", "<'warm'>")]
    [InlineData(BrokenException.Name, Path, $"{Properties}.Set", Name, "Target", "<99.0>")]
    [InlineData(DBusErrors.Failed, Path, $"{Name}.Crash")]
    public async Task SeesTheRightErrorName(string errorName, string path, string method, params string[] arguments)
    {
        Service.UnhandledError += (_, _) => { };

        string complaint = await Expect.FailureAsync(Bus.Address, "gdbus", CallArguments(path, method, arguments));

        Assert.Contains($"GDBus.Error:{errorName}:", complaint);
        Assert.DoesNotContain("secret", complaint);
        Assert.Equal(20, Device.Target);
    }

    private static string[] CallArguments(string path, string method, string[] arguments) =>
        ["call", "--session", "--dest", Name, "--object-path", path, "--method", method, .. arguments];

    private Task<string> Call(string method, params string[] arguments) => RunAsync("gdbus", CallArguments(Path, method, arguments));
}
