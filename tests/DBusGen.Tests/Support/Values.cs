using CsCheck;

namespace DBusGen.Tests.Support;

/// <summary>Random values of every type but handles.</summary>
internal static class Values
{
    private const string BasicCodes = "ybnqiuxtdsog";

    public static Gen<DBusByteOrder> ByteOrder { get; } = Gen.Enum<DBusByteOrder>();

    public static Gen<Variant> Any { get; } = AnyOfDepth(4);

    /// <summary>Checks a property on a fixed sequence of seeds, so that a failure can be repeated.</summary>
    public static void Check<T>(this Gen<T> generator, Action<T> property, int runs = 1000)
    {
        for (uint run = 0; run < runs; run++)
        {
            generator.Sample(property, seed: new PCG(1, 0x5EED + (run * 0x9E3779B97F4A7C15)).ToString(), iter: 1, threads: 1);
        }
    }

    public static Gen<Variant> Of(Signature type, int depth = 2) =>
        type.Value switch
        {
            "y" => Gen.Byte.Select(value => (Variant)value),
            "b" => Gen.Bool.Select(value => (Variant)value),
            "n" => Gen.Short.Select(value => (Variant)value),
            "q" => Gen.UShort.Select(value => (Variant)value),
            "i" => Gen.Int.Select(value => (Variant)value),
            "u" => Gen.UInt.Select(value => (Variant)value),
            "x" => Gen.Long.Select(value => (Variant)value),
            "t" => Gen.ULong.Select(value => (Variant)value),
            "d" => Gen.ULong.Select(bits => (Variant)BitConverter.UInt64BitsToDouble(bits)),
            "s" => OneOf("a", "Z", " ", "é", "€", "😀", "\uffff", "0123456789").Array[0, 12].Select(parts => (Variant)string.Concat(parts)),
            "o" => OneOf("a", "B_9", "0").Array[0, 4].Select(parts => (Variant)new ObjectPath("/" + string.Join('/', parts))),
            "g" => TypeOfDepth(1).Array[0, 3].Select(types => (Variant)new Signature(string.Concat(types))),
            "v" => AnyOfDepth(depth - 1).Select(Variant.CreateVariant),
            ['a', '{', var key, .. var value, '}'] => Of($"{key}")
                .Select(Of(value, depth - 1), KeyValuePair.Create)
                .Array[0, 3]
                .Select(entries => Variant.CreateDictionaryOf($"{key}", value, entries)),
            ['a', .. var element] => Of(element, depth - 1).Array[0, 4].Select(items => Variant.CreateArrayOf(element, items)),
            _ => new Signature(type.Value[1..^1])
                .GetCompleteTypes()
                .Aggregate((Gen<Variant[]>)Gen.Const(Array.Empty<Variant>()), (fields, field) =>
                    fields.Select(Of(field, depth - 1), (before, next) => (Variant[])[.. before, next])
                )
                .Select(fields => Variant.CreateStruct(fields)),
        };

    private static Gen<string> OneOf(params string[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    private static Gen<Variant> AnyOfDepth(int depth) => TypeOfDepth(depth).SelectMany(type => Of(type, depth));

    private static Gen<string> TypeOfDepth(int depth)
    {
        Gen<string> basic = Gen.Char[BasicCodes].Select(code => $"{code}");
        if (depth <= 0)
        {
            return basic;
        }

        Gen<string> inner = TypeOfDepth(depth - 1);
        return Gen.OneOf(
            basic,
            Gen.Const("v"),
            inner.Select(element => "a" + element),
            basic.Select(inner, (key, value) => $"a{{{key}{value}}}"),
            inner.Array[1, 3].Select(fields => $"({string.Concat(fields)})")
        );
    }
}
