using System.Globalization;
using System.Text;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace DBusGen.Tests.Wire;

/// <summary>Vectors from ruby-dbus and dbus-fast. JSON is read as the YAML that it also is.</summary>
public sealed class CorpusVectorTests
{
    // What each of ruby-dbus's messages is called here.
    private static readonly Dictionary<string, string> Rules = new()
    {
        [""] = "",
        ["1 value, 0 found"] = "exactly one complete type",
        ["1 value, 2 found"] = "exactly one complete type",
        ["ARRAY body longer than 64MiB"] = "64 MiB",
        ["BOOLEAN must be 0 or 1, found"] = "boolean",
        ["Invalid object path"] = "invalid object path",
        ["Invalid signature"] = "invalid signature",
        ["Invalid string"] = "invalid string",
        ["nested too deep"] = "64 deep",
        ["not NUL-terminated"] = "end with NUL",
    };

    [CorpusFact]
    public void ValidValuesDecodeAndEncodeAsStated()
    {
        YamlMappingNode[] vectors = [.. Load("ruby-dbus/marshall.yaml").Where(vector => vector.Children.ContainsKey("val"))];

        Assert.Equal(114, vectors.Length);
        Assert.All(vectors, vector =>
        {
            (string type, DBusByteOrder order, byte[] bytes) = Describe(vector);
            if (type == "h")
            {
                // These are bare indexes. With no descriptor beside them they are refused as handles, and only their number can be read.
                Assert.Contains(
                    $"index {vector["val"]} is out of range",
                    Assert.Throws<DBusProtocolException>(() => new DBusReader(bytes, order).ReadHandle()).Rule
                );
                type = "u";
            }

            var reader = new DBusReader(bytes, order);
            Variant read = reader.ReadValue(type);
            var writer = new DBusWriter(order);
            writer.WriteValue(read);

            // The file does not say what type a variant holds, only its innermost value.
            Variant inner = read;
            while (inner.Type == DBusType.Variant)
            {
                inner = inner.GetVariant();
            }

            Assert.Equal(ToValue(inner.Signature.Value, vector["val"]), inner);
            Assert.True(reader.IsAtEnd);
            Assert.Equal(bytes, writer.ToArray());
        });
    }

    [CorpusFact]
    public void InvalidValuesAreRefusedForTheStatedReason()
    {
        YamlMappingNode[] vectors = [.. Load("ruby-dbus/marshall.yaml").Where(vector => vector.Children.ContainsKey("exc"))];

        Assert.Equal(55, vectors.Length);
        Assert.All(vectors, vector =>
        {
            (string type, DBusByteOrder order, byte[] bytes) = Describe(vector);
            string rule = $"{vector["exc"]}".EndsWith("IncompleteBufferException", StringComparison.Ordinal)
                ? "the data ends"
                : Rules[$"{vector["msg"]}"];

            Assert.Contains(rule, Assert.Throws<DBusProtocolException>(() => new DBusReader(bytes, order).ReadValue(type)).Rule);
            Assert.Contains(rule, Assert.Throws<DBusProtocolException>(() => new DBusReader(bytes, order).Skip(type)).Rule);
        });
    }

    [CorpusFact]
    public void WholeMessagesDecodeAndEncodeAsStated()
    {
        YamlMappingNode[] vectors = Load("dbus-fast/messages.json");

        Assert.Equal(14, vectors.Length);
        Assert.All(vectors, vector =>
        {
            var fields = (YamlMappingNode)vector["message"];
            byte[] bytes = Convert.FromHexString($"{vector["data"]}");
            Variant[] body =
            [
                .. new Signature($"{fields["signature"]}").GetCompleteTypes().Select((type, i) => ToValue(type.Value, fields["body"][i])),
            ];
            DBusMessage built = DBusMessage.CreateCall(
                $"{fields["destination"]}",
                $"{fields["path"]}",
                $"{fields["interface"]}",
                $"{fields["member"]}",
                body
            ) with
            {
                Serial = 1,
            };

            Assert.Equal(bytes, built.Serialize(built.Serial));
            Assert.Equal(body, Parse(bytes).ReadBody());
            Assert.Equal(built.ToString(), Parse(bytes).ToString());
        });
    }

    [CorpusFact]
    public void ALargeBlueZReplyDecodesAndItsBodyEncodesToTheSameBytes()
    {
        byte[] bytes = Convert.FromHexString(
            File.ReadAllText(Path.Join(Repository.Corpus, "wire/dbus-fast/get_managed_objects.hex")).Trim()
        );

        Variant objects = Assert.Single(Parse(bytes).ReadBody());
        var writer = new DBusWriter();
        writer.WriteValue(objects);

        Assert.Contains(
            "org.bluez.AgentManager1",
            objects.GetDictionary<ObjectPath, Variant>()["/org/bluez"].GetDictionary<string, Variant>().Keys
        );
        Assert.Equal(bytes[^BitConverter.ToInt32(bytes, 4)..], writer.ToArray());
    }

    private static DBusMessage Parse(byte[] bytes)
    {
        using var parser = new DBusMessageParser();
        parser.Feed(bytes);
        Assert.True(parser.TryRead(out DBusMessage? message));
        return message;
    }

    private static YamlMappingNode[] Load(string file)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(Path.Join(Repository.Corpus, "wire", file))));
        return [.. ((YamlSequenceNode)yaml.Documents[0].RootNode).Cast<YamlMappingNode>()];
    }

    private static (string Type, DBusByteOrder Order, byte[] Bytes) Describe(YamlMappingNode vector) =>
        (
            $"{vector["sig"]}",
            $"{vector["end"]}" == "big" ? DBusByteOrder.BigEndian : DBusByteOrder.LittleEndian,
            [.. Flatten(vector["buf"])]
        );

    private static IEnumerable<byte> Flatten(YamlNode node) =>
        node switch
        {
            YamlSequenceNode items => items.SelectMany(Flatten),
            YamlScalarNode { Style: ScalarStyle.Plain, Value: [>= '0' and <= '9', ..] number } => [(byte)ToInteger(number)],
            _ => Encoding.UTF8.GetBytes($"{node}"),
        };

    private static Int128 ToInteger(string text) =>
        text is ['0', 'x', .. var hex]
            ? Int128.Parse("0" + hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
            : Int128.Parse(text, CultureInfo.InvariantCulture);

    private static Variant ToValue(string type, YamlNode node) =>
        type switch
        {
            "y" => (Variant)(byte)ToInteger($"{node}"),
            "n" => (Variant)(short)ToInteger($"{node}"),
            "q" => (Variant)(ushort)ToInteger($"{node}"),
            "i" => (Variant)(int)ToInteger($"{node}"),
            "u" => (Variant)(uint)ToInteger($"{node}"),
            "x" => (Variant)(long)ToInteger($"{node}"),
            "t" => (Variant)(ulong)ToInteger($"{node}"),
            "b" => bool.Parse($"{node}"),
            "d" => double.Parse($"{node}", CultureInfo.InvariantCulture),
            "s" => $"{node}",
            "o" => new ObjectPath($"{node}"),
            "g" => new Signature($"{node}"),
            "v" => Variant.CreateVariant(ToValue($"{node["signature"]}", node["value"])),
            ['a', '{', var key, .. var value, '}'] => Variant.CreateDictionaryOf(
                $"{key}",
                value,
                ((YamlMappingNode)node).Select(entry => KeyValuePair.Create(ToValue($"{key}", entry.Key), ToValue(value, entry.Value)))
            ),
            ['a', .. var element] => Variant.CreateArrayOf(element, ((YamlSequenceNode)node).Select(item => ToValue(element, item))),
            _ => Variant.CreateStruct([
                .. new Signature(type[1..^1]).GetCompleteTypes().Select((field, i) => ToValue(field.Value, node[i])),
            ]),
        };
}
