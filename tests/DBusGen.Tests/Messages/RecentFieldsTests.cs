namespace DBusGen.Tests.Messages;

/// <summary>Recognizing a header field must give just what validating it would.</summary>
public sealed class RecentFieldsTests
{
    private static readonly DBusMessage Call = DBusMessage.CreateCall(
        "org.example.Service",
        "/org/example/a",
        "org.example.A",
        "Do",
        1,
        "x"
    );

    public static TheoryData<string> Kinds => ["call", "return", "error", "signal", "long path"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryChangeOfOneByteIsJudgedAsInAFirstMessage(string kind)
    {
        byte[] original = Create(kind).Serialize(7);
        var recent = new RecentFields();
        int refused = 0;
        for (int position = 0; position < original.Length; position++)
        {
            for (int value = 0; value <= byte.MaxValue; value++)
            {
                byte[] changed = [.. original];
                changed[position] = (byte)value;
                Parse(original, recent);

                string expected = Parse(changed, null);
                Assert.Equal(expected, Parse(changed, recent));
                Assert.Equal(expected, Parse(changed, recent));
                refused += expected.StartsWith("refused", StringComparison.Ordinal) ? 1 : 0;
            }
        }

        Assert.InRange(refused, original.Length, original.Length * byte.MaxValue);
    }

    [Theory]
    [InlineData("call", 24)]
    [InlineData("return", 8)]
    public void ARecentFieldMustStillNotBeRepeated(string kind, int sizeOfFirstField)
    {
        byte[] original = Create(kind).Serialize(7);
        int end = MessageHeader.FixedSize + sizeOfFirstField;
        byte[] doubled = [.. original[..end], .. original[MessageHeader.FixedSize..]];
        doubled[MessageHeader.FieldsLengthOffset] += (byte)sizeOfFirstField;
        var recent = new RecentFields();
        Parse(original, recent);

        Assert.Contains("must not be repeated", Parse(doubled, recent), StringComparison.Ordinal);
    }

    [Fact]
    public void AFieldInOneByteOrderIsNotTakenForOneInTheOther()
    {
        byte[] original = Call.Serialize(7);
        byte[] mixed = [.. original];
        mixed[0] = (byte)'B';
        for (int number = MessageHeader.BodyLengthOffset; number < MessageHeader.FixedSize; number += sizeof(uint))
        {
            mixed.AsSpan(number, sizeof(uint)).Reverse();
        }

        var recent = new RecentFields();
        Parse(original, recent);

        Assert.StartsWith("refused", Parse(mixed, recent), StringComparison.Ordinal);
    }

    private static DBusMessage Create(string kind) =>
        kind switch
        {
            "call" => Call,
            "return" => DBusMessage.FromFrame(Frame.Copy(Call.Serialize(1))).CreateReturn("done"),
            "error" => DBusMessage.FromFrame(Frame.Copy(Call.Serialize(1))).CreateError("org.example.Error", "failed"),
            "signal" => DBusMessage.CreateSignal("/", "org.example.A", "Changed"),
            _ => DBusMessage.CreateSignal("/" + new string('a', 119), "org.example.A", "Changed"),
        };

    private static string Parse(byte[] message, RecentFields? recent)
    {
        try
        {
            if (MessageHeader.Measure(message, WireLayout.MaxMessageSize) != message.Length)
            {
                return "of another size";
            }

            Frame frame = Frame.Copy(message, recent);
            string texts = string.Join(
                '|',
                Enumerable.Range(1, (int)HeaderField.Signature).Select(field => frame.Text((HeaderField)field))
            );
            string result = $"{frame.Type} {frame.Serial} {frame.ReplySerial} {frame.DeclaredHandles} {frame.Body.Length} {texts}";
            frame.Release();
            return result;
        }
        catch (DBusProtocolException error)
        {
            return $"refused: {error.Message}";
        }
    }
}
