namespace DBusGen.Tests.Wire;

public sealed class VariantTests
{
    [Fact]
    public void EachBasicValueComesBackAsItsOwnTypeOnly()
    {
        Assert.Equal(200, ((Variant)(byte)200).GetByte());
        Assert.Equal(-2, ((Variant)(short)-2).GetInt16());
        Assert.Equal(ushort.MaxValue, ((Variant)ushort.MaxValue).GetUInt16());
        Assert.Equal(-3, ((Variant)(-3)).GetInt32());
        Assert.Equal(uint.MaxValue, ((Variant)uint.MaxValue).GetUInt32());
        Assert.Equal(long.MinValue, ((Variant)long.MinValue).GetInt64());
        Assert.Equal(ulong.MaxValue, ((Variant)ulong.MaxValue).GetUInt64());
        Assert.Equal(0.5, ((Variant)0.5).GetDouble());
        Assert.Equal("/a", ((Variant)new ObjectPath("/a")).GetObjectPath().Value);
        Assert.Equal("ai", ((Variant)new Signature("ai")).GetSignature().Value);
        Assert.True(((Variant)true).TryGet(out bool flag) && flag);
        Assert.False(((Variant)1).TryGet(out uint _));
        Assert.Equal("The variant holds 'i', not 's'.", Assert.Throws<InvalidCastException>(() => ((Variant)1).GetString()).Message);
        Assert.Equal("The variant holds nothing, not 'i'.", Assert.Throws<InvalidCastException>(() => default(Variant).GetInt32()).Message);
    }

    [Fact]
    public void NumbersAreNotBoxed()
    {
        static long Use(long number) => ((Variant)number).GetInt64() + ((Variant)(double)number).GetHashCode();
        Use(0);

        long before = GC.GetAllocatedBytesForCurrentThread();
        Use(1);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void TheTypeIsPartOfTheValue()
    {
        Variant[] different =
        [
            default,
            1,
            1u,
            true,
            "/",
            ObjectPath.Root,
            Variant.CreateVariant(1),
            Variant.CreateVariant(Variant.CreateVariant(1)),
            Variant.CreateStruct(1),
            0.0,
            -0.0,
            Variant.CreateArray<int>(),
            Variant.CreateArray<uint>(),
            Variant.CreateArray<string>(),
            Variant.CreateArrayOf("(ii)"),
            Variant.CreateDictionaryOf("s", "v"),
            Variant.CreateArray(1, 2),
            Variant.CreateArray(2, 1),
        ];

        Assert.All(different, value => Assert.Single(different, other => other == value));
    }

    [Fact]
    public void ADictionarysOrderDoesNotCount()
    {
        var first = Variant.CreateDictionary(new Dictionary<string, int> { ["a"] = 1, ["b"] = 2 });
        var second = Variant.CreateDictionary(new Dictionary<string, int> { ["b"] = 2, ["a"] = 1 });

        Assert.Equal((first, first.GetHashCode()), (second, second.GetHashCode()));
        Assert.NotEqual(first, Variant.CreateDictionary(new Dictionary<string, int> { ["a"] = 2, ["b"] = 1 }));
    }

    [Fact]
    public void ContainersAreCopiedInAndOut()
    {
        byte[] bytes = [1, 2];
        string[] strings = ["a"];
        Variant ofBytes = Variant.CreateArray(bytes);
        Variant ofStrings = Variant.CreateArray(strings);

        (bytes[0], strings[0], ofBytes.GetArray<byte>()[1], ofStrings.GetArray<string>()[0]) = (9, "z", 9, "z");

        Assert.Equal([1, 2], ofBytes.GetBytes().ToArray());
        Assert.Equal("a", ofStrings[0]);
        Assert.Equal(["one item"], Variant.CreateArray("one item").GetArray<string>());
        Assert.Equal([-1, 5], Variant.CreateArray<short>(-1, 5).GetArray<short>());
        Assert.Equal([1, "b"], Variant.CreateArray<Variant>(1, "b").GetArray<Variant>());
        Assert.Equal(7u, Variant.CreateDictionary(new Dictionary<string, Variant> { ["k"] = 7u }).GetDictionary<string, Variant>()["k"]);
        Assert.Equal("The variant holds 'as', not 'ai'.", Assert.Throws<InvalidCastException>(ofStrings.GetArray<int>).Message);
    }

    [Fact]
    public void ToStringIsReadableAndEscapesControlCharacters() =>
        Assert.Equal(
            """(-1, 0.5, /a, "x\n\u001b\"", [1, 2], {"k": <true>})""",
            Variant
                .CreateStruct(
                    -1,
                    0.5,
                    new ObjectPath("/a"),
                    "x\n\u001b\"",
                    Variant.CreateArray<byte>(1, 2),
                    Variant.CreateDictionary(new Dictionary<string, Variant> { ["k"] = true })
                )
                .ToString()
        );

    [Fact]
    public void WhatCannotBeSentCannotBeBuilt()
    {
        Assert.Contains("'s', but 'i'", Assert.Throws<ArgumentException>(() => Variant.CreateArrayOf("i", 1, "two")).Message);
        Assert.Contains("basic type", Assert.Throws<ArgumentException>(() => Variant.CreateDictionaryOf("v", "s")).Message);
        Assert.Contains("at least one field", Assert.Throws<ArgumentException>(() => Variant.CreateStruct()).Message);
        Assert.Contains("no value", Assert.Throws<ArgumentException>(() => Variant.CreateStruct(1, default)).Message);
        Assert.Contains(
            "64 deep",
            Assert
                .Throws<ArgumentException>(() => Enumerable.Range(0, 65).Aggregate((Variant)1, (inner, _) => Variant.CreateVariant(inner)))
                .Message
        );
        Assert.Throws<ArgumentException>(() => Variant.CreateArrayOf("{sv}"));
    }
}
