namespace DBusGen.Bindings.Tests;

public sealed class DictionaryTypeTests : PairTest
{
    private const string Name = "org.example.Settings";

    [DBusInterface(Name)]
    internal interface ISettings
    {
        Network Echo(Network network) => network;
    }

    [Fact]
    public void NullMembersAreLeftOut() =>
        Assert.Equal(Vardict(("id", "home"), ("Priority", 5), ("Mtu", 1500u)), new Network("home").ToVariant());

    [Fact]
    public void AbsentKeysGiveNullOrTheDeclaredDefault()
    {
        Network network = Vardict(("id", "home")).ToNetwork();

        Assert.Equal(new Network("home") { Rest = network.Rest }, network);
        Assert.Empty(network.Rest!);
    }

    [Fact]
    public async Task EveryKindOfKeySurvivesWithThoseThatAreUnknown()
    {
        Serve<SettingsProxy>(new SettingsStub(new Target()));
        Variant sent = Vardict(
            ("id", "home"),
            ("Priority", 0),
            ("Mtu", 9000u),
            ("Hidden", false),
            ("Device", new ObjectPath("/eth0")),
            ("ipv4", Vardict(("Gateway", "10.0.0.1"))),
            ("Anything", Variant.CreateArray<ushort>()),
            ("from-the-future", Variant.CreateVariant(1.5))
        );

        Assert.Equal([sent], await CallRawAsync(Name, "Echo", sent));
        Assert.Equal(Variant.CreateArray<ushort>(), sent.ToNetwork().Anything);
        Assert.Equal(["from-the-future"], sent.ToNetwork().Rest!.Keys);
    }

    [Fact]
    public void UnknownKeysAreSkippedWithoutAPlaceForThem() =>
        Assert.Equal(
            new Route { Gateway = "a" },
            Vardict(("other", Variant.CreateStruct(1, Vardict(("Gateway", 2)))), ("Gateway", "a")).ToRoute()
        );

    [Fact]
    public void AMemberWinsOverAnUnknownKeyOfTheSameName() =>
        Assert.Equal(
            Vardict(("id", "home"), ("Priority", 5), ("Mtu", 1500u), ("Hidden", true)),
            new Network("home")
            {
                Rest = new Dictionary<string, Variant> { ["id"] = "other", ["Hidden"] = true },
            }.ToVariant()
        );

    [Fact]
    public async Task AMissingOrMistypedKeyIsInvalidArgsAndNamed()
    {
        Serve<SettingsProxy>(new SettingsStub(new Target()));

        DBusException missing = await Assert.ThrowsAsync<DBusException>(() => CallRawAsync(Name, "Echo", Vardict(("Mtu", 1u))));
        DBusException mistyped = await Assert.ThrowsAsync<DBusException>(() =>
            CallRawAsync(Name, "Echo", Vardict(("id", "home"), ("Mtu", "big")))
        );

        Assert.Equal((DBusErrors.InvalidArgs, DBusErrors.InvalidArgs), (missing.ErrorName, mistyped.ErrorName));
        Assert.Contains("'id'", missing.Message, StringComparison.Ordinal);
        Assert.Contains("Mtu", mistyped.Message, StringComparison.Ordinal);
    }

    [DBusDictionary]
    internal sealed record Network([DBusMember("id")] string Id, int Priority = 5)
    {
        public uint Mtu { get; init; } = 1500;

        public bool? Hidden { get; set; }

        public ObjectPath? Device { get; init; }

        [DBusMember("ipv4")]
        public Route? Route { get; init; }

        public Variant? Anything { get; init; }

        [DBusUnknownKeys]
        public IReadOnlyDictionary<string, Variant>? Rest { get; init; }
    }

    [DBusDictionary]
    internal record struct Route
    {
        public string? Gateway;
    }

    private sealed class Target : ISettings;
}
