namespace DBusGen.Tests.Client;

public sealed class KnownValuesTests
{
    private static readonly Variant[] Samples =
    [
        (byte)7,
        -3L,
        "text",
        Variant.CreateArray<long>(),
        Variant.CreateStruct((byte)1, 0.5, "a"),
        Variant.CreateVariant(Variant.CreateArray("b", "")),
    ];

    [Theory]
    [InlineData(DBusByteOrder.LittleEndian)]
    [InlineData(DBusByteOrder.BigEndian)]
    public void AListGivesEachValueWhateverTheNamesAndValuesBeforeIt(DBusByteOrder order)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            Dictionary<string, Variant> sent = [];
            for (int count = random.Next(30); count > 0; count--)
            {
                sent[new string('P', random.Next(20))] = Samples[random.Next(Samples.Length)];
            }

            var known = new KnownValues(Receive(sent, order), askedAt: 1, receivedAt: 2);

            Assert.Equal(sent.Keys, known.List.Names.ToArray());
            Assert.All(sent, entry => Assert.Equal(entry.Value, Decode(known.Find(entry.Key).Value)));
            Assert.False(known.Contains("Other"));
        }
    }

    [Fact]
    public void WhatIsSetTakesThePlaceOfTheListsValue()
    {
        var known = new KnownValues(Receive(new() { ["P0"] = 1, ["Untouched"] = 2 }), askedAt: 1, receivedAt: 2);

        for (int i = 0; i < 40; i++)
        {
            known.Set($"P{i % 20}", new KnownValue(default, AskedAt: 10 + i, ReceivedAt: 0, InvalidatedAt: 0));
        }

        Assert.Equal(20, known.OwnEntries.Length);
        Assert.All(Enumerable.Range(0, 20), i => Assert.Equal(30 + i, known.Find($"P{i}").AskedAt));
        Assert.Equal(2, Decode(known.Find("Untouched").Value));
    }

    [Fact]
    public void NamesThatHashAlikeAreNotShared()
    {
        PropertyList first = Receive(new() { ["Name"] = 1 });
        PropertyList second = Receive(new() { ["Nine"] = 1 });

        Assert.False(second.SharesNamesWith(first));
        Assert.Equal((0, -1), (second.IndexOf("Nine"), second.IndexOf("Name")));
    }

    private static PropertyList Receive(Dictionary<string, Variant> properties, DBusByteOrder order = DBusByteOrder.LittleEndian)
    {
        var writer = new DBusWriter(order);
        writer.WriteValue(Variant.CreateDictionary(properties));
        var reader = new DBusReader(writer.ToArray(), order);
        return reader.ReadAll(PropertyList.Read);
    }

    private static Variant Decode(PropertyValue value)
    {
        Variant[] fitting = Array.FindAll([.. Samples, 1, 2], sample => value.IsSameAs(new PropertyValue(sample, 0)));
        return Assert.Single(fitting);
    }
}
