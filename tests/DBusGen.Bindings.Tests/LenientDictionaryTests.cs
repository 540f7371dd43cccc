namespace DBusGen.Bindings.Tests;

public sealed class LenientDictionaryTests
{
    [Fact]
    public void ValuesAreConvertedInsideStructsAndDictionaries()
    {
        Loose read = Read(
            ("Pair", Variant.CreateStruct((short)7, new ObjectPath("/a"))),
            ("Sizes", Variant.CreateDictionary(new Dictionary<uint, double> { [1] = 2 })),
            ("Anything", Variant.CreateArray(1, 2))
        );

        Assert.Equal(((byte)7, "/a"), read.Pair);
        Assert.Equal(new Dictionary<ushort, ulong> { [1] = 2 }, read.Sizes);
        Assert.Equal([1, 2], read.Anything!.Select(item => item.GetInt32()));
    }

    [Fact]
    public void AContainerWithOneMisfitIsLeftOutWhole()
    {
        Loose read = Read(
            ("Pair", Variant.CreateStruct(256, "/a")),
            ("Sizes", Variant.CreateDictionary(new Dictionary<uint, int> { [1] = 2, [2] = -1 })),
            ("Anything", Variant.CreateDictionary(new Dictionary<string, int>()))
        );

        Assert.Equal(new Loose(null, null, null), read);
    }

    private static Loose Read(params (string Key, Variant Value)[] entries) =>
        Variant.CreateDictionary(entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value))).Get<Loose>();

    [DBusDictionary(Lenient = true)]
    public sealed record Loose((byte, string)? Pair, Dictionary<ushort, ulong>? Sizes, Variant[]? Anything);
}
