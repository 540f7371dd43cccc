namespace DBusGen.Fuzz;

internal static class MessageTarget
{
    public static byte[][] CreateSeeds()
    {
        DBusMessage call = DBusMessage.CreateCall("a.b", "/c", "d.e", "F") with { Serial = 1, Sender = ":1.2" };
        Variant nested = Variant.CreateDictionary(
            new Dictionary<string, Variant>
            {
                ["a"] = Variant.CreateStruct((byte)1, true, (short)2, 3L, 0.5, new ObjectPath("/g"), new Signature("ai")),
                ["b"] = Variant.CreateArray("é", ""),
                ["c"] = Variant.CreateArrayOf("ax", Variant.CreateArray<long>(), Variant.CreateArray(1L)),
            }
        );
        return
        [
            call.WithBody(nested).Serialize(1),
            [
                .. (call.CreateReturn(nested) with { ByteOrder = DBusByteOrder.BigEndian }).Serialize(2),
                .. call.CreateError("h.I", "j").Serialize(3),
            ],
            DBusMessage.CreateSignal("/", "k.l", "M", Variant.CreateVariant(Variant.CreateVariant(1u))).Serialize(4),
        ];
    }

    public static void Run(byte[] input)
    {
        using var parser = new DBusMessageParser();
        parser.Feed(input);
        while (TryRead(parser) is { } message)
        {
            // Reading is checked apart from skipping, and a message that we accept must also be one that we can write.
            DBusMessage swapped = message with
            {
                ByteOrder = message.ByteOrder == DBusByteOrder.BigEndian ? DBusByteOrder.LittleEndian : DBusByteOrder.BigEndian,
            };
            using var second = new DBusMessageParser();
            second.Feed(SerializeUnlessTooDeep(swapped) ?? message.Serialize(message.Serial));
            FuzzTarget.Require(
                second.TryRead(out DBusMessage? again)
                    && again.ToString() == message.ToString()
                    && again.ReadBody().SequenceEqual(message.ReadBody()),
                "the message survives"
            );
        }
    }

    private static DBusMessage? TryRead(DBusMessageParser parser)
    {
        try
        {
            return parser.TryRead(out DBusMessage? message) ? message : null;
        }
        catch (DBusProtocolException)
        {
            return null;
        }
    }

    /// <summary>Writing counts the depth of a variant's type even where its arrays are empty, so it is stricter than reading.</summary>
    private static byte[]? SerializeUnlessTooDeep(DBusMessage message)
    {
        try
        {
            return message.Serialize(message.Serial);
        }
        catch (DBusException error) when (error.Message.Contains("64 deep", StringComparison.Ordinal))
        {
            return null;
        }
    }
}
