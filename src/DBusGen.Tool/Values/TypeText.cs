namespace DBusGen.Tool.Values;

/// <summary>Explains a type to somebody who does not read signatures.</summary>
internal static class TypeText
{
    public static (Int128 Min, Int128 Max)? RangeOf(string type) =>
        type switch
        {
            "y" => (byte.MinValue, byte.MaxValue),
            "n" => (short.MinValue, short.MaxValue),
            "q" => (ushort.MinValue, ushort.MaxValue),
            "i" => (int.MinValue, int.MaxValue),
            "u" => (uint.MinValue, uint.MaxValue),
            "x" => (long.MinValue, long.MaxValue),
            "t" => (ulong.MinValue, ulong.MaxValue),
            _ => null,
        };

    public static string Describe(string type) =>
        type switch
        {
            _ when RangeOf(type) is var (min, max) => $"a whole number from {min} to {max}",
            "b" => "true or false",
            "d" => "a number",
            "s" => "a string",
            "o" => "an object path",
            "g" => "a signature",
            "h" => "the number of a descriptor that the shell has opened",
            "v" => "a variant",
            "ay" => "an array of bytes, or a JSON string",
            ['a', '{', ..] => "a dictionary",
            ['a', ..] => "an array",
            _ => $"a struct, as an array of {Containers.Split(type[1..^1]).Length}",
        };

    /// <summary>A word that is accepted for the type, without the shell's quotes.</summary>
    public static string Example(string type) => type is "s" or "o" or "g" ? JsonExample(type).Trim('"') : JsonExample(type);

    public static string ShellExample(string type) => type.Length > 1 || type == "v" ? $"'{Example(type)}'" : Example(type);

    private static string JsonExample(string type) =>
        type switch
        {
            "b" => "true",
            "d" => "0.5",
            "s" => "\"text\"",
            "o" => "\"/org/example\"",
            "g" => "\"as\"",
            "h" => "3",
            "v" => """{"type":"u","data":7}""",
            ['a', '{', char key, .. var value, '}'] => $"{{\"{Example($"{key}")}\":{JsonExample(value)}}}",
            ['a', .. var element] => $"[{JsonExample(element)}]",
            ['(', .. var fields, ')'] => $"[{string.Join(',', Containers.Split(fields).Select(JsonExample))}]",
            _ => "7",
        };
}
