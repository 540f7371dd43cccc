namespace DBusGen.Interop.Tests.Tools;

public sealed class ObjectManagerClientTests : ThermostatRig
{
    [Fact]
    public async Task GDBusFollowsOurObjectManager()
    {
        const string Second = $"{Thermostat.Root}/floor/Second";
        using IDisposable manager = Service.ExportObjectManager(Thermostat.Root);
        using ChildProgram client = ChildProgram.Start(
            Bus.Address,
            Python.Program,
            Python.Script("follow_objects.py", Name, Thermostat.Root)
        );
        await ExpectAsync($"found {Path} {State("20.0")}");
        await ExpectAsync("following");

        var second = new Thermostat { Target = 15 };
        DBusRegistration export = Service.Export(Second, new ThermostatStub(second));
        await ExpectAsync($"object-added {Second} {State("15.0")}");

        second.Target = 16;
        await ExpectAsync($"changed {Second} {State("16.0")}");
        await second.RaiseAsync("frost");
        await ExpectAsync($"signal {Second} Alarm ('frost',)");

        using (Service.Export(Second, new MirrorStub(new Mirror())))
        {
            await ExpectAsync($"interface-added {Second} {Mirror.Name}");
        }

        await ExpectAsync($"interface-removed {Second} {Mirror.Name}");
        export.Dispose();
        await ExpectAsync($"object-removed {Second}");

        await Service.ReleaseNameAsync(Name);
        await ExpectAsync($"object-removed {Path}");

        static string State(string target) => $"{Name} Model='T1' Rooms=['hall'] Target={target} Uptime=uint32 7";

        async Task ExpectAsync(string line) => Assert.Equal(line, await client.ReadLineAsync());
    }
}
