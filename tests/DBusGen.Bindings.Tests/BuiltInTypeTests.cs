using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
#if NET8_0
// .NET 8 has no ordered dictionary.
using OrderedMap = System.Collections.Generic.Dictionary<string, int>;
#else
using OrderedMap = System.Collections.Generic.OrderedDictionary<string, int>;
#endif

namespace DBusGen.Bindings.Tests;

public sealed class BuiltInTypeTests : PairTest
{
    private const string Name = "org.example.BuiltIn";

    private readonly BuiltInProxy _proxy;

    public BuiltInTypeTests() => _proxy = Serve<BuiltInProxy>(new BuiltInStub(new Echo()));

    [DBusInterface(Name)]
    internal interface IBuiltIn
    {
        [DBusSignature("ybnqiuxtdsogv")]
        (byte, bool, short, ushort, int, uint, long, ulong, double, string, ObjectPath, Signature, Variant) Basics(
            byte y,
            bool b,
            short n,
            ushort q,
            int i,
            uint u,
            long x,
            ulong t,
            double d,
            string s,
            ObjectPath o,
            Signature g,
            Variant v
        ) => (y, b, n, q, i, u, x, t, d, s, o, g, v);

        [DBusSignature("ayanaqaiauaxatadab")]
        (byte[], short[], ushort[], int[], uint[], long[], ulong[], double[], bool[]) Blocks(
            byte[] y,
            List<short> n,
            ReadOnlyMemory<ushort> q,
            Memory<int> i,
            ImmutableArray<uint> u,
            IReadOnlyList<long> x,
            IEnumerable<ulong> t,
            ICollection<double> d,
            bool[] b
        ) => (y, [.. n], q.ToArray(), i.ToArray(), [.. u], [.. x], [.. t], [.. d], b);

        (
            List<string>,
            IList<string>,
            IReadOnlyCollection<string>,
            HashSet<string>,
            ISet<string>,
            IReadOnlySet<string>,
            ReadOnlyMemory<string>,
            ImmutableArray<string>
        ) Lists(IEnumerable<string> items) =>
            (
                [.. items],
                [.. items],
                [.. items],
                [.. items],
                new SortedSet<string>(items, StringComparer.Ordinal),
                items.ToHashSet(),
                items.ToArray(),
                [.. items]
            );

        (
            IDictionary<string, int>,
            IReadOnlyDictionary<string, int>,
            SortedDictionary<string, int>,
            OrderedMap,
            ImmutableDictionary<string, int>
        ) Maps(Dictionary<string, int> map) =>
            (map, new ReadOnlyDictionary<string, int>(map), new(map, StringComparer.Ordinal), new(map), map.ToImmutableDictionary());

        (Dictionary<long, byte>, HashSet<double>) Numbered(Dictionary<long, byte> map, HashSet<double> set) => (map, set);

        Dictionary<ObjectPath, List<(byte, long[][], Dictionary<byte, Variant>)>> Nested(
            Dictionary<ObjectPath, List<(byte, long[][], Dictionary<byte, Variant>)>> value
        ) => value;

        (byte, long[], byte, (int, int)[], byte, Dictionary<int, int>) Empty() => (1, [], 2, [], 3, []);

        [return: DBusStruct]
        (int, int, int, int, int, int, int, int, int, int, int, int, int, int, int, string) Wide(
            (int, int, int, int, int, int, int, int, int, int, int, int, int, int, int, string) value
        ) => value;

        ValueTuple<string> One(ValueTuple<string> value) => value;

        (SafeHandle, SafePipeHandle[]) Handles(SafeFileHandle one, SafePipeHandle[] more) => (one, more);
    }

    [Fact]
    public async Task BasicTypesKeepTheirExtremes()
    {
        var values = (
            byte.MaxValue,
            true,
            short.MinValue,
            ushort.MaxValue,
            int.MinValue,
            uint.MaxValue,
            long.MinValue,
            ulong.MaxValue,
            double.Epsilon,
            "grüße 🎵",
            new ObjectPath("/a/b"),
            new Signature("a{sv}"),
            (Variant)7u
        );
        var (y, b, n, q, i, u, x, t, d, s, o, g, v) = values;
        Variant[] raw = [y, b, n, q, i, u, x, t, d, s, o, g, Variant.CreateVariant(v)];

        Assert.Equal(values, _proxy.Basics(y, b, n, q, i, u, x, t, d, s, o, g, v));
        Assert.Equal(raw, await CallRawAsync(Name, "Basics", raw));
    }

    [Fact]
    public void NumbersTravelInEveryKindOfArray()
    {
        var (y, n, q, i, u, x, t, d, b) = _proxy.Blocks(
            [1, 2],
            [-3],
            new ushort[] { 0, 4, 0 }.AsMemory(1, 1),
            new[] { -5 },
            [6],
            new List<long> { -7 },
            new Queue<ulong>([8, 9]),
            [0.5],
            [true, false]
        );

        Assert.Equal([1, 2], y);
        Assert.Equal([-3], n);
        Assert.Equal([4], q);
        Assert.Equal([-5], i);
        Assert.Equal([6u], u);
        Assert.Equal([-7L], x);
        Assert.Equal([8ul, 9ul], t);
        Assert.Equal([0.5], d);
        Assert.Equal([true, false], b);
    }

    [Fact]
    public void StringsTravelInEveryKindOfList()
    {
        string[] items = ["a", "b", "c"];

        var lists = _proxy.Lists(items.Select(item => item));

        IEnumerable<string>[] all =
        [
            lists.Item1,
            lists.Item2,
            lists.Item3,
            lists.Item4,
            lists.Item5,
            lists.Item6,
            lists.Item7.ToArray(),
            lists.Item8,
        ];
        Assert.All(all, list => Assert.Equal(items, list.ToArray()));
        Assert.Equal(items.Length, lists.Item1.Capacity);
        Assert.False(lists.Item2.IsReadOnly);
    }

    [Fact]
    public void EntriesTravelInEveryKindOfDictionary()
    {
        // A comparer that follows the culture takes the last two keys for one.
        Dictionary<string, int> map = new()
        {
            ["z"] = 1,
            ["\u00e9"] = 2,
            ["e\u0301"] = 3,
        };

        var maps = _proxy.Maps(map);

        IEnumerable<KeyValuePair<string, int>>[] all = [maps.Item1, maps.Item2, maps.Item3, maps.Item4, maps.Item5];
        Assert.All(all, received => Assert.Equal(map, received.ToDictionary()));
        Assert.Equal(map.Keys, maps.Item4.Keys);
    }

    [Fact]
    public void NumericKeysThatWouldCollideAreHashedApart()
    {
        Dictionary<long, byte> map = Enumerable.Range(1, 1000).ToDictionary(i => ((long)i << 32) | (uint)i, i => (byte)i);
        Assert.Single(map.Keys.Select(key => key.GetHashCode()).Distinct());

        var (received, set) = _proxy.Numbered(map, [double.NaN, .. Enumerable.Range(0, 1000).Select(i => (double)i)]);

        Assert.Equal(map, received);
        Assert.True(map.Keys.Select(received.Comparer.GetHashCode).Distinct().Count() > 900);
        Assert.True(set.Contains(-0.0) && set.Contains(BitConverter.Int64BitsToDouble(-1)));
    }

    [Fact]
    public async Task ContainersNest()
    {
        Variant entry = Variant.CreateStruct(
            (byte)1,
            Variant.CreateArrayOf("ax", Variant.CreateArray<long>(), Variant.CreateArray(2L)),
            Variant.CreateDictionary(new Dictionary<byte, Variant> { [3] = "x" })
        );
        Variant raw = Variant.CreateDictionaryOf(
            "o",
            "a(yaaxa{yv})",
            KeyValuePair.Create<Variant, Variant>(new ObjectPath("/a"), Variant.CreateArrayOf(entry.Signature, entry))
        );

        (byte tag, long[][] rows, Dictionary<byte, Variant> extra) = Assert.Single(
            _proxy.Nested(
                new()
                {
                    ["/a"] =
                    [
                        (
                            1,
                            [
                                [],
                                [2],
                            ],
                            new() { [3] = "x" }
                        ),
                    ],
                }
            )["/a"]
        );

        Assert.Equal((1, "x"), (tag, extra[3].GetString()));
        Assert.Equal(
            [
                [],
                [2],
            ],
            rows
        );
        Assert.Equal([raw], await CallRawAsync(Name, "Nested", raw));
    }

    [Fact]
    public async Task EmptyContainersAreStillAligned()
    {
        Variant[] expected =
        [
            (byte)1,
            Variant.CreateArray<long>(),
            (byte)2,
            Variant.CreateArrayOf("(ii)"),
            (byte)3,
            Variant.CreateDictionaryOf("i", "i"),
        ];

        Assert.Equal(expected, await CallRawAsync(Name, "Empty"));
        Assert.Equal(3, _proxy.Empty().Item5);
    }

    [Fact]
    public async Task TuplesMayHaveOneElementOrSixteen()
    {
        var wide = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, "last");
        Variant raw = Variant.CreateStruct([.. Enumerable.Range(1, 15).Select(i => (Variant)i), "last"]);

        Assert.Equal(wide, _proxy.Wide(wide));
        Assert.Equal([raw], await CallRawAsync(Name, "Wide", raw));
        Assert.Equal("only", _proxy.One(new("only")).Item1);
        Assert.Equal([Variant.CreateStruct("only")], await CallRawAsync(Name, "One", Variant.CreateStruct("only")));
    }

    [Fact]
    public void HandlesArriveAsTheirDeclaredClass()
    {
        using SafeFileHandle file = File.OpenHandle(typeof(BuiltInTypeTests).Assembly.Location);
        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        using SafePipeHandle writeEnd = pipe.ClientSafePipeHandle;

        (SafeHandle one, SafePipeHandle[] more) = _proxy.Handles(file, [writeEnd]);

        using (one)
        using (var writer = new AnonymousPipeClientStream(PipeDirection.Out, Assert.Single(more)))
        {
            writer.WriteByte(42);
            Assert.Equal(42, pipe.ReadByte());
            Assert.Equal(RandomAccess.GetLength(file), RandomAccess.GetLength(Assert.IsType<SafeFileHandle>(one)));
        }
    }

    private sealed class Echo : IBuiltIn;
}
