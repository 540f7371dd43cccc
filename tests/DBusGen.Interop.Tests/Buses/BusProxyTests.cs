using DBusGen.Introspection;

namespace DBusGen.Interop.Tests.Buses;

/// <summary>The bus's own object, through the proxy generated from its XML and through the runtime's.</summary>
public sealed class BusProxyTests
{
    private const string BusName = "org.freedesktop.DBus";
    private const string BusPath = "/org/freedesktop/DBus";

    [Theory]
    [OnDaemon, InMemory]
    public async Task TheBusHasEveryMemberOfTheDumpedXml(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        using DBusMessage reply = await (await bus.ConnectAsync()).CallAsync(
            DBusMessage.CreateCall(BusName, BusPath, $"{BusName}.Introspectable", "Introspect")
        );

        HashSet<string> dumped = MembersOf(await File.ReadAllTextAsync(Path.Join(Repository.Root, "introspection-xml", $"{BusName}.xml")));

        Assert.Contains($"{BusName}.RequestName(su) u", dumped);
        Assert.Subset(MembersOf(reply.ReadBody()[0].GetString()), dumped);
    }

    [Theory]
    [OnDaemon, OnBroker, InMemory]
    public async Task TheProxyFromXmlCallsTheBus(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection connection = await bus.ConnectAsync();
        var daemon = new DaemonProxy(connection, BusName, BusPath);
        using DBusSubscription<(string, string, string)> changes = await daemon.Signals.NameOwnerChanged.SubscribeAsync();

        Assert.Equal(1u, await daemon.RequestNameAsync(Mirror.Name, 0));

        Assert.Equal((Mirror.Name, "", connection.UniqueName!), await changes.ReadAsync().Guarded());
        Assert.Superset(new HashSet<string> { BusName, Mirror.Name, connection.UniqueName! }, (await daemon.ListNamesAsync()).ToHashSet());
        Assert.Equal(connection.UniqueName, await daemon.GetNameOwnerAsync(Mirror.Name));
        Assert.Equal((uint)Environment.ProcessId, (await daemon.GetConnectionCredentialsAsync(Mirror.Name))["ProcessID"].GetUInt32());
        Assert.Contains($"{BusName}.Monitoring", await daemon.Properties.Interfaces.GetAsync());
        await Expect.ErrorAsync(DBusErrors.NameHasNoOwner, daemon.GetNameOwnerAsync("org.example.Missing"));
    }

    [Theory]
    [OnDaemon, OnBroker]
    public async Task TheRuntimesProxyCallsTheBus(BusKind kind)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        DBusConnection connection = await bus.ConnectAsync();
        var proxy = new DBusDaemonProxy(connection);
        string us = connection.UniqueName!;

        Assert.Equal(
            $"s \"{await proxy.GetIdAsync()}\"\n",
            await ChildProgram.RunAsync(bus.Address, "busctl", "--user", "call", BusName, BusPath, BusName, "GetId")
        );
        Assert.Equal((true, false), (await proxy.NameHasOwnerAsync(us), await proxy.NameHasOwnerAsync(Mirror.Name)));
        Assert.Equal(Machine.UserId, await proxy.GetConnectionUnixUserAsync(us));
        Assert.Equal((uint)Environment.ProcessId, await proxy.GetConnectionUnixProcessIdAsync(us));
        Assert.Contains(Machine.GroupId, (await connection.GetCredentialsAsync(us)).GroupIds!);
        Assert.Equal([BusName], await proxy.ListActivatableNamesAsync());
        Assert.Contains($"{BusName}.Monitoring", proxy.Interfaces);
        await Expect.ErrorAsync($"{BusName}.Error.AdtAuditDataUnknown", proxy.GetAdtAuditSessionDataAsync(us));
        await proxy.UpdateActivationEnvironmentAsync(new Dictionary<string, string> { ["KEY"] = "value" });
        await proxy.ReloadConfigAsync();
    }

    [Fact]
    public async Task SubscribersShareOneRuleWhichGoesWithTheLast()
    {
        await using PrivateBus bus = await PrivateBus.StartAsync();
        DBusConnection connection = await bus.ConnectAsync();
        var stats = new StatsProxy(connection, BusName, BusPath);
        MirrorProxy mirror = MirrorClient.ProxyOn(connection);

        DBusSubscription first = await mirror.Signals.Shouted.SubscribeAsync(_ => { }),
            second = await mirror.Signals.Shouted.SubscribeAsync(_ => { });
        string[] rules = await RulesAsync();
        Assert.Single(rules, rule => rule.Contains("member='Shouted'", StringComparison.Ordinal));

        first.Dispose();
        Assert.Equal(rules, await RulesAsync());
        second.Dispose();
        Assert.Empty(await RulesAsync());

        async Task<string[]> RulesAsync() => (await stats.GetAllMatchRulesAsync())[connection.UniqueName!];
    }

    // The Debug interfaces depend on how the daemon was built.
    private static HashSet<string> MembersOf(string xml) =>
        [
            .. IntrospectionNode
                .Parse(xml)
                .Interfaces.Where(face => !face.Name.Contains(".Debug.", StringComparison.Ordinal))
                .SelectMany(face =>
                    face.Methods.Select(method => $"{face.Name}.{method.Name}({method.InSignature}) {method.OutSignature}")
                        .Concat(
                            face.Signals.Select(signal =>
                                $"{face.Name}.{signal.Name}: {string.Concat(signal.Arguments.Select(a => a.Signature))}"
                            )
                        )
                        .Concat(face.Properties.Select(property => $"{face.Name}.{property.Name}: {property.Signature} {property.Access}"))
                ),
        ];
}
