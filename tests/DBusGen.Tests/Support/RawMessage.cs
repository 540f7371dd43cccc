using System.Text;

namespace DBusGen.Tests.Support;

/// <summary>Builds little-endian messages byte by byte, with no check and none of the product's code. It starts as a valid call.</summary>
internal sealed class RawMessage
{
    public const byte Path = 1,
        Interface = 2,
        Member = 3,
        ErrorName = 4,
        ReplySerial = 5,
        Destination = 6,
        Sender = 7,
        Signature = 8,
        UnixFds = 9;

    private readonly List<(byte Code, string Type, byte[] Value)> _fields = [];
    private byte[] _body = [];

    public RawMessage(byte type = 1)
    {
        Type = type;
        Set(Path, "o", Text(Player.Path)).Set(Interface, "s", Text(Player.Name)).Set(Member, "s", Text("Echo")).Body("s", Text("hi"));
    }

    public byte Type { get; }

    public byte Flags { get; init; }

    public uint Serial { get; init; } = 1;

    public static byte[] Number(uint value) => BitConverter.GetBytes(value);

    public static byte[] Text(string text) => Text(Encoding.UTF8.GetBytes(text));

    public static byte[] Text(byte[] bytes) => [.. Number((uint)bytes.Length), .. bytes, 0];

    public static byte[] Types(string signature) => [(byte)signature.Length, .. Encoding.UTF8.GetBytes(signature), 0];

    /// <summary>The content of a variant that holds further variants, that many in all, around a byte.</summary>
    public static byte[] NestedVariants(int count) =>
        [.. Enumerable.Repeat(Types("v"), count - 1).SelectMany(bytes => bytes), .. Types("y"), 7];

    public RawMessage Without(byte code)
    {
        _fields.RemoveAll(field => field.Code == code);
        return this;
    }

    public RawMessage Add(byte code, string type, byte[] value)
    {
        _fields.Add((code, type, value));
        return this;
    }

    public RawMessage Set(byte code, string type, byte[] value) => Without(code).Add(code, type, value);

    public RawMessage Set(byte code, string text) => Set(code, code == Path ? "o" : "s", Text(text));

    public RawMessage Body(string signature, params byte[] body)
    {
        _body = body;
        return Set(Signature, "g", Types(signature));
    }

    public byte[] ToBytes()
    {
        List<byte> fields = [];
        foreach ((byte code, string type, byte[] value) in _fields)
        {
            Pad(fields, 8);
            fields.AddRange([code, .. Types(type)]);
            Pad(fields, type[0] is 'y' or 'g' or 'v' ? 1 : 4);
            fields.AddRange(value);
        }

        List<byte> message =
        [
            (byte)'l',
            Type,
            Flags,
            1,
            .. Number((uint)_body.Length),
            .. Number(Serial),
            .. Number((uint)fields.Count),
            .. fields,
        ];
        Pad(message, 8);
        return [.. message, .. _body];
    }

    /// <summary>The bytes with some overwritten; a negative offset counts from the end.</summary>
    public byte[] Patched(int offset, params byte[] bytes)
    {
        byte[] message = ToBytes();
        bytes.CopyTo(message, offset < 0 ? message.Length + offset : offset);
        return message;
    }

    private static void Pad(List<byte> bytes, int alignment) =>
        bytes.AddRange(new byte[(alignment - (bytes.Count % alignment)) % alignment]);
}
