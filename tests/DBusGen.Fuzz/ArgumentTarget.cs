extern alias tool;

using System.Text.Json;
using tool::DBusGen.Tool.Completion;
using tool::DBusGen.Tool.Values;

namespace DBusGen.Fuzz;

/// <summary>The tool's reading of a word on its command line. The input is a type, a space and the word.</summary>
internal static class ArgumentTarget
{
    public static string[] Seeds { get; } =
    [
        "x -9e3",
        "o /a/b",
        """a{sv} {"a": "\u00e9", "b": [""], "c": {"type": "(yda{tg})", "data": [1, "NaN", {"2": "as"}]}, "d": {"e": 0.5, "f": true}}""",
        """(aayaova{bn}) [["text", [0, 255]], ["/"], {"type": "v", "data": false}, {"true": -1}]""",
    ];

    public static void Run(string text)
    {
        FuzzTarget.Require(ShellWords.Split(text).Count > 0, "there is a word to complete");

        // A value of type h would name a descriptor of the fuzzer's own.
        if (
            text.Split(' ', 2) is not [var type, var word]
            || !IsOneType(type)
            || ParseOrNull(word, type) is not { HasHandles: false } value
        )
        {
            return;
        }

        FuzzTarget.Require(value.Signature.Value == type, "the value has the type that was asked for");
        if (SerializeUnlessTooDeep(value) is { } bytes)
        {
            using var parser = new DBusMessageParser();
            parser.Feed(bytes);
            FuzzTarget.Require(parser.TryRead(out DBusMessage? sent) && sent.ReadBody()[0] == value, "the value survives a message");
            RequireReadableAgain(value, type);
        }
    }

    private static bool IsOneType(string type) => Signature.TryParse(type, out Signature signature) && signature.IsSingleCompleteType;

    private static Variant? ParseOrNull(string word, string type)
    {
        try
        {
            return ValueParser.Parse(word, type);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static byte[]? SerializeUnlessTooDeep(Variant value)
    {
        try
        {
            return DBusMessage.CreateSignal("/", "a.b", "C", value).Serialize(1);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.LimitsExceeded)
        {
            return null;
        }
    }

    /// <summary>What <c>--json</c> prints is taken as an argument again. Only a number that is not finite is printed as null, as by busctl.</summary>
    private static void RequireReadableAgain(Variant value, string type)
    {
        string line = ValueJson.Line(json => json.WriteTyped(value));
        using var printed = JsonDocument.Parse(line, new JsonDocumentOptions { MaxDepth = 200 });
        JsonElement data = printed.RootElement.GetProperty("data");
        string word = type is "s" or "o" or "g" ? data.GetString()! : data.GetRawText();
        FuzzTarget.Require(
            ParseOrNull(word, type) == value || word.Contains("null", StringComparison.Ordinal),
            "the printed value is read as the same"
        );
    }
}
