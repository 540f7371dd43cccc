using CsCheck;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Wire;

public sealed class RoundTripTests
{
    public static TheoryData<string, int> TypesWithAlignment =>
        new()
        {
            { "y", 1 },
            { "b", 4 },
            { "n", 2 },
            { "q", 2 },
            { "i", 4 },
            { "u", 4 },
            { "x", 8 },
            { "t", 8 },
            { "d", 8 },
            { "s", 4 },
            { "o", 4 },
            { "g", 1 },
            { "v", 1 },
            { "ay", 4 },
            { "an", 4 },
            { "ab", 4 },
            { "ad", 4 },
            { "as", 4 },
            { "av", 4 },
            { "aax", 4 },
            { "a(y)", 4 },
            { "a{sv}", 4 },
            { "(y)", 8 },
            { "(yxn(s))", 8 },
        };

    [Fact]
    public void AnyValueSurvivesEitherByteOrder() =>
        Values
            .Any.Select(Values.ByteOrder)
            .Check(sample =>
            {
                (Variant value, DBusByteOrder order) = sample;
                var writer = new DBusWriter(order);
                writer.WriteVariant(value);
                var reader = new DBusReader(writer.ToArray(), order);
                DBusReader skipper = reader;

                Variant read = reader.ReadVariant();
                skipper.SkipVariant();

                Assert.Equal((value, value.Signature, value.GetHashCode()), (read, read.Signature, read.GetHashCode()));
                Assert.True(reader.IsAtEnd && skipper.IsAtEnd);
            });

    [Theory]
    [MemberData(nameof(TypesWithAlignment))]
    public void EveryTypeIsPaddedRightAtEveryOffset(string type, int alignment) =>
        Values
            .Of(type)
            .Select(Values.ByteOrder)
            .Check(
                sample =>
                {
                    (Variant value, DBusByteOrder order) = sample;
                    for (int offset = 0; offset < 16; offset++)
                    {
                        int start = (offset + alignment - 1) / alignment * alignment;
                        byte[] bytes = WriteAt(offset, value, order);
                        var reader = new DBusReader(bytes, order);
                        reader.Skip(new string('y', offset));

                        Assert.Equal(value, reader.ReadValue(type));
                        Assert.True(reader.IsAtEnd);
                        Assert.All(bytes[offset..start], padding => Assert.Equal(0, padding));
                        Assert.Equal(WriteAt(start, value, order)[start..], bytes[start..]);
                    }
                },
                runs: 25
            );

    [Fact]
    public void AValueCutShortIsAlwaysRefused() =>
        Values.Any.Check(
            value =>
            {
                byte[] bytes = WriteAt(0, value, DBusByteOrder.LittleEndian);
                for (int length = 0; length < bytes.Length; length++)
                {
                    Assert.Throws<DBusProtocolException>(() => new DBusReader(bytes.AsSpan(0, length)).ReadValue(value.Signature));
                }
            },
            runs: 100
        );

    [Fact]
    public void MessagesSplitAtAnyByteParseTheSame() =>
        Values
            .Any.Select(Values.ByteOrder)
            .Check(
                sample =>
                {
                    DBusMessage message = DBusMessage.CreateSignal("/a", "a.b", "C", sample.Item1, "end") with { ByteOrder = sample.Item2 };
                    byte[] stream = [.. message.Serialize(1), .. message.Serialize(2)];
                    for (int split = 0; split <= stream.Length; split++)
                    {
                        using var parser = new DBusMessageParser();
                        List<DBusMessage> parsed = [.. Feed(parser, stream[..split]), .. Feed(parser, stream[split..])];

                        Assert.Equal([1u, 2u], parsed.Select(read => read.Serial));
                        Assert.All(parsed, read => Assert.Equal([sample.Item1, "end"], read.ReadBody()));
                        Assert.False(parser.HasBufferedData);
                    }
                },
                runs: 40
            );

    [Fact]
    public void LargeAndSmallMessagesMixInPiecesOfAnySize() =>
        Gen.Int[0, 200_000]
            .Array[1, 5]
            .Select(Gen.Int[1000, 300_000], Gen.Bool)
            .Check(
                sample =>
                {
                    (int[] sizes, int piece, bool readAsFed) = sample;
                    Variant[] bodies =
                    [
                        .. sizes.Select(size => Variant.CreateArray(Enumerable.Range(size, size).Select(i => (byte)(i % 251)))),
                    ];
                    byte[] stream = [.. bodies.SelectMany(body => DBusMessage.CreateSignal("/", "a.b", "C", body).Serialize(1))];
                    using var parser = new DBusMessageParser();
                    List<DBusMessage> parsed = [];
                    foreach (byte[] chunk in stream.Chunk(piece))
                    {
                        parser.Feed(chunk);
                        parsed.AddRange(readAsFed ? Feed(parser, []) : []);
                    }

                    parsed.AddRange(Feed(parser, []));
                    Assert.True(bodies.SequenceEqual(parsed.Select(message => message.ReadBody()[0])));
                },
                runs: 40
            );

    private static List<DBusMessage> Feed(DBusMessageParser parser, byte[] bytes)
    {
        parser.Feed(bytes);
        List<DBusMessage> messages = [];
        while (parser.TryRead(out DBusMessage? message))
        {
            messages.Add(message);
        }

        return messages;
    }

    private static byte[] WriteAt(int offset, Variant value, DBusByteOrder order)
    {
        var writer = new DBusWriter(order);
        for (int i = 0; i < offset; i++)
        {
            writer.WriteByte(0xFF);
        }

        writer.WriteValue(value);
        return writer.ToArray();
    }
}
