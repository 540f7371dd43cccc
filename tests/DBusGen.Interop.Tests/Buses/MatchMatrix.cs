namespace DBusGen.Interop.Tests.Buses;

/// <summary>Rules and signals that lie close to each other's edges.</summary>
internal static class MatchMatrix
{
    public const string OwnedName = "org.example.Owned";

    public static readonly string[] Texts =
    [
        "",
        "a",
        "a.b",
        "a.b.c",
        "a.bc",
        "/",
        "/a",
        "/a/",
        "/a/b",
        "/a/b/",
        "/ab",
        "'",
        "it's",
        "''",
        ",",
        "a,b='c'",
        @"\",
        @"\\",
        @"\'",
        @"'\''",
        " a ",
        "=",
        "\"",
        "\u00e9\n",
    ];

    private static readonly string[] Paths = ["/", "/a", "/a/b", "/ab"];
    private static readonly string[] Interfaces = ["org.example.A", "org.example.AB"];
    private static readonly string[] Members = ["M", "MM"];
    private static readonly string[] Namespaces = ["a", "a.b", "a.b.c.d"];

    public static IEnumerable<DBusMessage> Signals()
    {
        Variant[] values =
        [
            .. Texts.Select(text => (Variant)text),
            .. Paths.Select(path => (Variant)new ObjectPath(path)),
            new Signature("s"),
            "s",
            7,
            Variant.CreateVariant("a"),
            Variant.CreateArray("a", "b"),
            Variant.CreateStruct("a"),
        ];
        List<Variant[]> bodies =
        [
            [],
            .. values.Select(value => new[] { value }),
            .. values.Select((value, i) => new[] { values[(i * 7 + 3) % values.Length], value }),
        ];
        bodies.AddRange(Texts[..3].Select(last => (Variant[])[.. Enumerable.Repeat((Variant)(byte)1, 63), last]));
        return from path in Paths.Index()
            from body in bodies.Index()
            select DBusMessage.CreateSignal(
                path.Item,
                Interfaces[(body.Index + path.Index) % 2],
                Members[(body.Index + (path.Index / 2)) % 2],
                body.Item
            ) with
            {
                ByteOrder = path.Index % 2 == 0 ? DBusByteOrder.LittleEndian : DBusByteOrder.BigEndian,
            };
    }

    /// <summary>Each condition alone, then seeded combinations of them.</summary>
    public static List<DBusMatchRule> Rules(string uniqueSender)
    {
        Func<DBusMatchRule, DBusMatchRule>[][] keys =
        [
            Each([DBusMessageType.Signal, DBusMessageType.MethodCall], (rule, type) => rule with { Type = type }),
            Each([uniqueSender, OwnedName, "org.example.Unowned"], (rule, name) => rule with { Sender = name }),
            Each(Interfaces, (rule, name) => rule with { Interface = name }),
            Each(Members, (rule, name) => rule with { Member = name }),
            [.. Each(Paths, (rule, path) => rule with { Path = path }), .. Each(Paths, (rule, path) => rule with { PathNamespace = path })],
            [
                .. Each([.. Texts, "s"], (rule, text) => rule with { Args = With(rule.Args, 0, text) }),
                .. Each(Texts[..11], (rule, text) => rule with { ArgPaths = With(rule.ArgPaths, 0, text) }),
                .. Each(Namespaces, (rule, name) => rule with { Arg0Namespace = name }),
            ],
            [
                .. Each(Texts[..14], (rule, text) => rule with { Args = With(rule.Args, 1, text) }),
                .. Each(Texts[5..9], (rule, text) => rule with { ArgPaths = With(rule.ArgPaths, 1, text) }),
                .. Each(Texts[..2], (rule, text) => rule with { Args = With(rule.Args, 63, text) }),
            ],
        ];
        var random = new Random(1);
        return
        [
            new(),
            .. keys.SelectMany(key => key).Select(apply => apply(new())),
            .. Enumerable
                .Range(0, 100)
                .Select(_ =>
                    keys.Where(_ => random.Next(3) == 0).Aggregate(new DBusMatchRule(), (rule, key) => key[random.Next(key.Length)](rule))
                ),
        ];
    }

    /// <summary>Collects what the senders sent, up to a signal named End.</summary>
    public static async Task<List<DBusMessage>> ReadToEndAsync(DBusSubscription<DBusMessage> messages, params DBusConnection[] senders)
    {
        List<DBusMessage> found = [];
        while (await messages.ReadAsync().Guarded() is { Member: not "End" } message)
        {
            if (senders.Any(sender => sender.UniqueName == message.Sender))
            {
                found.Add(message);
            }
        }

        return found;
    }

    private static Func<DBusMatchRule, DBusMatchRule>[] Each<T>(T[] values, Func<DBusMatchRule, T, DBusMatchRule> apply) =>
        [.. values.Select<T, Func<DBusMatchRule, DBusMatchRule>>(value => rule => apply(rule, value))];

    private static Dictionary<int, string> With(IReadOnlyDictionary<int, string> arguments, int index, string text) =>
        new(arguments) { [index] = text };
}
