namespace DBusGen.Bindings.Tests;

public sealed class TypedVariantTests : PairTest
{
    public enum Level : byte
    {
        Low,
        High,
    }

    [Fact]
    public void ACallSiteGivesTheSignatureOfAnyType()
    {
        string[] argv = ["/bin/true", "-x"];

        Variant commands = Variant.Create(new[] { (argv[0], argv, false) });

        Assert.Equal(Variant.CreateArrayOf("(sasb)", Variant.CreateStruct(argv[0], argv, false)), commands);
        (string program, string[] arguments, bool ignoresFailure) = Assert.Single(commands.Get<(string, string[], bool)[]>());
        Assert.Equal("/bin/true /bin/true,-x False", $"{program} {string.Join(',', arguments)} {ignoresFailure}");
        Assert.Equal("a{sa{sv}}", Variant.Create(new Dictionary<string, Dictionary<string, Variant>>()).Signature);
        Assert.Equal("aa{sv}", Variant.Create(new List<Wireless>()).Signature);
        Assert.Equal((byte)1, Variant.Create(Level.High));
        Assert.Equal(5u, Variant.Create(Variant.Create(5u)));
    }

    [Fact]
    public void AnotherSignatureOrUnfitContentIsRefused()
    {
        Variant numbers = Variant.Create(new List<int> { 1 });

        Assert.Contains("'as'", Assert.Throws<InvalidCastException>(() => numbers.Get<List<string>>()).Message);
        Assert.False(numbers.TryGet(out string[]? _));
        Assert.False(default(Variant).TryGet(out int[]? _));
        Assert.False(Vardict().TryGet(out Song? _));
        Assert.Contains("id", Assert.Throws<DBusException>(() => Vardict().Get<Song>()).Message);
        Assert.ThrowsAny<ArgumentException>(() => Variant.Create(new[] { (1, (string)null!) }));
    }

    [Fact]
    public void TheOlderGenericMethodsTakeTheSameTypes()
    {
        Variant pairs = Variant.CreateArray((1, "a"), (2, "b"));
        Variant lists = Variant.CreateDictionary(new Dictionary<Level, string[]> { [Level.Low] = ["x"] });

        Assert.Equal([(1, "a"), (2, "b")], pairs.GetArray<(int, string)>());
        Assert.Equal("a{yas}", lists.Signature);
        Assert.Equal(["x"], lists.GetDictionary<Level, string[]>()[Level.Low]);
        Assert.Equal("a(is)", Variant.CreateArray<(int, string)>().Signature);
    }

    [Fact]
    public void ArraysOfStringsAndBytesConvertAsACopy()
    {
        string[] names = ["a"];
        byte[] bytes = [1];
        var options = new Dictionary<string, Variant> { ["names"] = names, ["bytes"] = bytes };
        names[0] = "changed";
        bytes[0] = 2;

        Assert.Equal(["a"], options["names"].Get<string[]>());
        Assert.Equal([1], options["bytes"].Get<byte[]>());
    }

    [Fact]
    public void ATypeParameterWorksOnlyForATypeThatSomeCallNames()
    {
        Assert.Equal("i", Wrap(1).Signature);
        Assert.Equal("y", Wrap(Level.Low).Signature);
        Assert.Contains("where the type is known", Assert.Throws<NotSupportedException>(() => Wrap((1.0, 2.0, 3.0))).Message);

        static Variant Wrap<T>(T value) => Variant.Create(value);
    }

    [Fact]
    public void SectionsTravelWithNoVariantAndKeepThoseThatAreUnknown()
    {
        var plain = new Dictionary<string, Dictionary<string, Variant>>
        {
            ["802-11-wireless"] = new() { ["Ssid"] = "home"u8.ToArray() },
            ["ipv6"] = new() { ["method"] = "auto" },
        };

        Settings settings = Variant.Create(plain).Get<Settings>();

        Assert.Equal("home"u8.ToArray(), settings.Wireless!.Ssid);
        Assert.Null(settings.Proxy);
        Assert.Equal("auto", settings.Others!["ipv6"]["method"]);
        Assert.Equal(Variant.Create(plain), Variant.Create(settings));
        Assert.NotNull(Variant.Create(plain).Get<FewSettings>().Wireless);
    }

    [Fact]
    public void ALenientDictionaryConvertsWhereNothingIsLost()
    {
        Song song = Vardict(
                ("id", "/track/1"),
                ("Length", 5UL),
                ("Artists", "One"),
                ("Rating", 3),
                ("Plays", Variant.CreateVariant(2.0)),
                ("Title", new ObjectPath("/title"))
            )
            .Get<Song>();

        Assert.Equal(
            "/track/1 5 One 3 2 /title",
            $"{song.Id} {song.Length} {Assert.Single(song.Artists!)} {song.Rating} {song.Plays} {song.Title}"
        );
        Assert.Empty(song.Others!);
    }

    [Fact]
    public void ALenientDictionaryTreatsOtherMisfitsAsUnknownUnlessTheyAreRequired()
    {
        (string, Variant)[] misfits =
        [
            ("Length", ulong.MaxValue),
            ("Plays", -1),
            ("Rating", long.MaxValue),
            ("Title", 1),
            ("Artists", Variant.CreateArray(1)),
        ];

        Song song = Vardict([("id", new ObjectPath("/1")), .. misfits]).Get<Song>();

        Assert.Equal(new Song { Id = "/1", Others = song.Others }, song);
        Assert.Equal(Vardict(misfits), Variant.Create(song.Others));
        Assert.Contains("'id'", Assert.Throws<DBusException>(() => Vardict(("id", "spotify:track:1")).Get<Song>()).Message);
    }

    [DBusDictionary]
    public sealed record Wireless(byte[]? Ssid);

    [DBusDictionary(Sections = true)]
    public sealed record Settings(
        [DBusMember("802-11-wireless")] Wireless? Wireless,
        Dictionary<string, Variant>? Proxy,
        [property: DBusUnknownKeys] Dictionary<string, Dictionary<string, Variant>>? Others
    );

    [DBusDictionary(Sections = true)]
    public sealed record FewSettings([DBusMember("802-11-wireless")] Wireless? Wireless);

    [DBusDictionary(Lenient = true)]
    public sealed record Song
    {
        [DBusMember("id")]
        public required ObjectPath Id { get; init; }

        public long? Length { get; init; }

        public string[]? Artists { get; init; }

        public double? Rating { get; init; }

        public uint Plays { get; init; }

        public string? Title { get; init; }

        [DBusUnknownKeys]
        public Dictionary<string, Variant>? Others { get; init; }
    }
}
