using System.Text.Json;
using System.Text.RegularExpressions;

namespace DBusGen.Interop.Tests.Tools;

public sealed partial class BusctlTests : ThermostatRig
{
    [Fact]
    public async Task CallsMethods()
    {
        Assert.Equal("dd 20 21.5", await OnThermostat("call", "Adjust", "d", "1.5"));
        Assert.Equal("s \"a=1 b=2 /x q:9\"", await OnThermostat("call", "Describe", "a{si}ov", "2", "a", "1", "b", "2", "/x", "q", "9"));
        Assert.Equal("", await Busctl("call", Name, "/anywhere", "org.freedesktop.DBus.Peer", "Ping"));
    }

    [Fact]
    public async Task GetsAndSetsProperties()
    {
        await OnThermostat("set-property", "Target", "d", "18");
        await OnThermostat("set-property", "Rooms", "as", "2", "attic", "cellar");
        await OnThermostat("set-property", "Pin", "u", "1234");

        Assert.Equal("d 18\nas 2 \"attic\" \"cellar\"\ns \"T1\"", await OnThermostat("get-property", "Target", "Rooms", "Model"));
        Assert.Equal((18, 1234u), (Device.Target, Device.Pin));
    }

    [Fact]
    public async Task IntrospectsMembersValuesAndAnnotations()
    {
        string table = await Busctl("--no-legend", "introspect", Name, Path, Name);

        Assert.Equal(
            [
                ".Adjust method d dd -",
                ".Crash method - - -",
                ".Describe method a{si}ov s -",
                ".Raise method s - no-reply",
                ".Model property s \"T1\" const",
                ".Pin property u - writable",
                ".Rooms property as 1 \"hall\" emits-invalidation writable",
                ".Target property d 20 emits-change writable",
                ".Uptime property u 7 -",
                ".Alarm signal s - -",
            ],
            table.Split('\n').Select(line => Spaces().Replace(line.Trim(), " "))
        );
    }

    [Fact]
    public async Task WalksTheTreeAsObjectsComeAndGo()
    {
        string[] always = ["/", "/org", "/org/example", Path];
        using (Service.Export($"{Path}/deep/er", new MirrorStub(new Mirror())))
        using (Service.ExportSubtree("/zones", _ => [new ThermostatStub(Device)], path => path == "/zones" ? ["east", "west"] : []))
        {
            string[] grown = [.. always, $"{Path}/deep", $"{Path}/deep/er", "/zones", "/zones/east", "/zones/west"];
            Assert.Equal(grown, await TreeAsync());
            Assert.Equal("d 20", await Busctl("get-property", Name, "/zones/east", Name, "Target"));
        }

        Assert.Equal(always, await TreeAsync());

        async Task<string[]> TreeAsync() => (await Busctl("--list", "tree", Name)).Split('\n');
    }

    [Fact]
    public async Task MonitorsOneChangeSignalBetweenASetAndItsReply()
    {
        // A monitor begins by losing its unique name.
        Inbox<string> departures = new();
        using DBusSubscription watch = await new DBusDaemonProxy(Service).Signals.NameOwnerChanged.SubscribeAsync(change =>
            departures.Add(change.Item3)
        );
        using ChildProgram monitor = ChildProgram.Start(Bus.Address, "busctl", ["--user", "--json=short", "monitor", Name]);
        await departures.NextAsync(owner => owner == "");

        await OnThermostat("set-property", "Target", "d", "19");

        await monitor.ReadUntilAsync("\"member\":\"Set\"");
        JsonElement signal = JsonElement.Parse(await monitor.ReadLineAsync()),
            reply = JsonElement.Parse(await monitor.ReadLineAsync());
        Assert.Equal("PropertiesChanged", signal.GetProperty("member").GetString());
        Assert.Equal(19, signal.GetProperty("payload").GetProperty("data")[1].GetProperty("Target").GetProperty("data").GetDouble());
        Assert.Equal("method_return", reply.GetProperty("type").GetString());
    }

    [Fact]
    public async Task ItsFlagsAndUserReachTheAuthorizationHook()
    {
        const string Guarded = "/guarded";
        using IDisposable export = Service.Export(
            Guarded,
            new ThermostatStub(Device),
            new()
            {
                Authorize = async request =>
                    request.Call.Flags.HasFlag(DBusMessageFlags.AllowInteractiveAuthorization)
                    && (await request.Call.GetCredentialsAsync()).UserId == Machine.UserId,
            }
        );
        string[] adjust = ["call", Name, Guarded, Name, "Adjust", "d", "1"];

        Assert.Contains(
            "denied",
            await Expect.FailureAsync(Bus.Address, "busctl", ["--user", "--allow-interactive-authorization=no", .. adjust])
        );
        Assert.Equal("dd 20 21", await Busctl(["--allow-interactive-authorization=yes", .. adjust]));
    }

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();

    private Task<string> Busctl(params string[] arguments) => RunAsync("busctl", ["--user", .. arguments]);

    private Task<string> OnThermostat(string verb, params string[] rest) => Busctl([verb, Name, Path, Name, .. rest]);
}
