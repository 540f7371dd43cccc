using DBusGen.Tests.Support;

namespace DBusGen.Tests.Wire;

public sealed class WriterTests
{
    [Theory]
    [InlineData(
        DBusByteOrder.LittleEndian,
        "01000000" + "00000000" + "0201" + "0000" + "04000000" + "03000400" + "00000000" + "00000000" + "00000000"
    )]
    [InlineData(
        DBusByteOrder.BigEndian,
        "01000000" + "00000000" + "0102" + "0000" + "00000004" + "00030004" + "00000000" + "00000000" + "00000000"
    )]
    public void TypedValuesHaveTheSpecifiedBytes(DBusByteOrder order, string expected)
    {
        var writer = new DBusWriter(order);
        writer.WriteByte(1);
        writer.BeginStruct();
        writer.WriteUInt16(0x0102);
        writer.WriteFixedArray<short>([3, 4]);
        writer.EndStruct();
        writer.WriteBoolean(false);
        writer.EndArray(writer.BeginArray(DBusType.Int64));
        var reader = new DBusReader(writer.ToArray(), order);
        reader.ReadByte();
        reader.BeginStruct();

        Assert.Equal(expected, Convert.ToHexString(writer.ToArray()));
        Assert.Equal(0x0102, reader.ReadUInt16());
        Assert.Equal([3, 4], reader.ReadFixedArray<short>());
        Assert.False(reader.ReadBoolean());
        Assert.Equal(0, reader.BeginArray("x"u8, out _));
        Assert.True(reader.IsAtEnd);
    }

    [Fact]
    public void StringsThatDBusCannotCarryAreRefused()
    {
        Assert.Contains("NUL", Assert.Throws<ArgumentException>(() => new DBusWriter().WriteString("a\0")).Message);
        Assert.Contains("surrogate", Assert.Throws<ArgumentException>(() => new DBusWriter().WriteString("a\ud800")).Message);
        Assert.Throws<ArgumentNullException>(() => new DBusWriter().WriteString(null!));
    }

    [Fact]
    public void ArraysEndAt64MiBAndMessagesAt128()
    {
        byte[] bytes = new byte[(64 << 20) + 1];
        var writer = new DBusWriter();
        writer.WriteFixedArray<byte>(bytes.AsSpan(1));

        Assert.Contains("64 MiB", Assert.Throws<DBusException>(() => new DBusWriter().WriteFixedArray<byte>(bytes)).Message);
        Assert.Contains(
            "at most 134217728",
            Assert
                .Throws<DBusException>(() =>
                    DBusMessage
                        .CreateSignal("/", "a.b", "C")
                        .WithBody("ayay", body =>
                        {
                            body.WriteFixedArray<byte>(bytes.AsSpan(17));
                            body.WriteFixedArray<byte>(bytes.AsSpan(17));
                        })
                        .Serialize(1)
                )
                .Message
        );
    }

    [Fact]
    public void BothDirectionsStopAtADepthOf64()
    {
        Variant deepest = new DBusReader(RawMessage.NestedVariants(64)).ReadVariant();
        var writer = new DBusWriter();
        writer.WriteVariant(deepest);

        Assert.Equal(RawMessage.NestedVariants(64), writer.ToArray());
        Assert.Contains(
            "64 deep",
            Assert.Throws<DBusException>(() => new DBusWriter().WriteVariant(Variant.CreateVariant(deepest))).Message
        );
        Assert.Equal(
            65 * 3,
            Assert.Throws<DBusProtocolException>(() => new DBusReader(RawMessage.NestedVariants(65)).ReadVariant()).Offset
        );
    }

    [Fact]
    public void ASmallMessageCannotAskForFarMoreObjectsThanItHasBytes()
    {
        static byte[] Array(int elements) => [.. RawMessage.Number((uint)(elements * 8) - 7), .. new byte[4 + (elements * 8) - 7]];
        string deep = "a" + new string('(', 32) + "y" + new string(')', 32);

        Assert.Equal(30, new DBusReader(Array(30)).ReadValue(deep).Count);
        Assert.Equal(100_000, new DBusReader(Array(100_000)).ReadValue("a((y))").Count);
        Assert.Equal(DBusErrors.LimitsExceeded, Assert.Throws<DBusException>(() => new DBusReader(Array(100)).ReadValue(deep)).ErrorName);
    }

    [Fact]
    public void AFailureNamesTheRuleAndTheOffset() =>
        Assert.Equal(
            "Invalid D-Bus data at byte 2: padding must be zero.",
            Assert.Throws<DBusProtocolException>(() => new DBusReader([1, 0, 9, 0, 5, 0, 0, 0]).Skip("yu")).Message
        );
}
