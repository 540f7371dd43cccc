namespace DBusGen.Tests.Messages;

public sealed class MessageTests
{
    private static readonly DBusMessage Call = DBusMessage.CreateCall("org.example.App", "/a", "org.example.Api", "Do", "x", 2u) with
    {
        Serial = 7,
        Sender = ":1.2",
    };

    [Theory]
    [InlineData(DBusByteOrder.LittleEndian, 'l')]
    [InlineData(DBusByteOrder.BigEndian, 'B')]
    public void AllNineFieldsAndThreeFlagsSurvive(DBusByteOrder order, char mark)
    {
        using var file = File.OpenHandle("/dev/null");
        DBusMessage message = Call.WithBody(5L, Variant.CreateHandle(file)) with
        {
            ByteOrder = order,
            ErrorName = "a.Error",
            ReplySerial = 3,
            Flags = (DBusMessageFlags)7,
        };
        using var parser = new DBusMessageParser();

        byte[] bytes = message.Serialize(99);
        parser.Feed(bytes, File.OpenHandle("/dev/null"));

        Assert.Equal(mark, (char)bytes[0]);
        Assert.True(parser.TryRead(out DBusMessage? read));
        using (read)
        {
            Assert.Equal(
                (
                    DBusMessageType.MethodCall,
                    (DBusMessageFlags)7,
                    order,
                    99u,
                    3u,
                    "/a",
                    "org.example.Api",
                    "Do",
                    "a.Error",
                    "org.example.App",
                    ":1.2",
                    "xh",
                    1
                ),
                (
                    read.Type,
                    read.Flags,
                    read.ByteOrder,
                    read.Serial,
                    read.ReplySerial,
                    read.Path?.Value,
                    read.Interface,
                    read.Member,
                    read.ErrorName,
                    read.Destination,
                    read.Sender,
                    read.Signature.Value,
                    read.Handles.Count
                )
            );
            Assert.Equal(5, read.GetBodyReader("xh").ReadInt64());
        }

        Assert.True(read.Handles[0].IsClosed);
        Assert.False(file.IsClosed);
    }

    [Fact]
    public void ADisposedParserTakesNoSequence()
    {
        var input = new System.Buffers.ReadOnlySequence<byte>(DBusMessage.CreateSignal("/", "a.B", "C").Serialize(1));
        var parser = new DBusMessageParser();
        parser.Dispose();

        Assert.Throws<ObjectDisposedException>(() => parser.TryRead(ref input, out _));
    }

    [Fact]
    public void RepliesAreAddressedToTheCall()
    {
        Assert.Equal("return reply_serial=7 destination=:1.2 signature=b body=true", Call.CreateReturn(true).ToString());
        Assert.Equal(
            "error reply_serial=7 destination=:1.2 error_name=a.Bad signature=s body=\"no\"",
            Call.CreateError("a.Bad", "no").ToString()
        );
        Assert.Throws<InvalidOperationException>(() => (Call with { Serial = 0 }).CreateReturn());
    }

    [Fact]
    public void ToStringShowsHeadersAndBody() =>
        Assert.Equal(
            "call serial=7 sender=:1.2 destination=org.example.App path=/a interface=org.example.Api member=Do flags=NoAutoStart signature=su body=\"x\", 2",
            (Call with { Flags = DBusMessageFlags.NoAutoStart }).ToString()
        );

    [Fact]
    public void ABodyIsCheckedAgainstItsSignature()
    {
        Assert.Equal(["a", Variant.CreateVariant(1)], Call.WithCheckedBody("sv", "a", 1).ReadBody());
        Assert.Contains("'i', but 'u'", Assert.Throws<ArgumentException>(() => Call.WithCheckedBody("u", 1)).Message);
        Assert.Contains("takes 2 values", Assert.Throws<ArgumentException>(() => Call.WithCheckedBody("ii", 1)).Message);
        Assert.Contains("does not fit", Assert.Throws<ArgumentException>(() => Call.WithBody("s", writer => writer.WriteInt32(1))).Message);
        Assert.Equal(
            DBusErrors.InvalidArgs,
            Assert
                .Throws<DBusException>(() =>
                {
                    Call.GetBodyReader("s");
                })
                .ErrorName
        );
    }

    [Fact]
    public void ValuesCanBeSkipped()
    {
        DBusReader reader = Call.GetBodyReader("su");
        reader.Skip("s");

        Assert.Equal(2u, reader.ReadUInt32());
    }

    [Fact]
    public void WhatABusWouldDropUsForIsRefused()
    {
        Assert.Throws<ArgumentException>("Path", () => Call with { Path = "/org/freedesktop/DBus/Local" });
        Assert.Throws<ArgumentException>("Interface", () => Call with { Interface = "org.freedesktop.DBus.Local" });
        Assert.Throws<ArgumentException>("Member", () => Call with { Member = "a.b" });
        Assert.Throws<ArgumentException>("Destination", () => Call with { Destination = "" });
        Assert.Throws<ArgumentOutOfRangeException>(() => Call.Serialize(0));
        Assert.Contains("Member", Assert.Throws<InvalidOperationException>(() => (Call with { Member = null }).Serialize(1)).Message);
    }

    [Fact]
    public void TheParserHasASizeLimitAndStaysFailed()
    {
        using var parser = new DBusMessageParser(maxMessageSize: 64);
        parser.Feed(Call.Serialize(1).AsSpan(0, 16));

        Assert.Contains("longer than 64 bytes", Assert.Throws<DBusProtocolException>(() => parser.TryRead(out _)).Rule);
        Assert.Throws<DBusProtocolException>(() => parser.TryRead(out _));
    }

    [Fact]
    public void TheParserGoesOnAfterABadBody()
    {
        using var parser = new DBusMessageParser();
        parser.Feed([.. new Support.RawMessage().Body("b", 2, 0, 0, 0).ToBytes(), .. Call.Serialize(5)]);

        Assert.Throws<DBusProtocolException>(() => parser.TryRead(out _));
        Assert.True(parser.TryRead(out DBusMessage? next));
        Assert.Equal(5u, next.Serial);
    }

    [Fact]
    public void MemoryFollowsTheBytesReceivedNotTheDeclaredLength()
    {
        byte[] start = [.. new Support.RawMessage().Patched(4, BitConverter.GetBytes(127 << 20)), .. new byte[100_000]];
        long before = GC.GetAllocatedBytesForCurrentThread();
        using var parser = new DBusMessageParser();

        foreach (byte[] piece in start.Chunk(10_000))
        {
            parser.Feed(piece);
            Assert.False(parser.TryRead(out _));
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
    }
}
