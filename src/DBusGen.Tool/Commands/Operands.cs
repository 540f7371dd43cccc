using System.CommandLine;
using System.CommandLine.Parsing;

namespace DBusGen.Tool.Commands;

/// <summary>The arguments and options that several commands have. Completion knows an argument by its name.</summary>
internal static class Operands
{
    public const string Service = "service";
    public const string Path = "path";
    public const string Interface = "interface";
    public const string Method = "method";
    public const string Property = "property";
    public const string Values = "argument";
    public const string Value = "value";

    public const string HowValuesAreTyped = "A string, path or signature is taken as typed, and anything else is JSON.";

    public static Argument<string> CreateProperty() =>
        new(Property) { Description = "[INTERFACE.]PROPERTY. The end of the interface's name is enough." };

    public static Argument<string[]> CreateValues() =>
        new(Values) { Description = $"One word each. {HowValuesAreTyped}", Arity = ArgumentArity.ZeroOrMore };

    public static Option<Signature?> CreateSignature(string description) =>
        new("--signature")
        {
            Description = description,
            HelpName = "types",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = Parsers.Checked("a signature, such as sa{sv}", (string text, out Signature? signature) =>
            {
                bool isValid = Signature.TryParse(text, out Signature parsed);
                signature = parsed;
                return isValid;
            }),
        };

    public static Option<int> CreateCount(string things) =>
        new("--count")
        {
            Description = $"Stop after this many {things}.",
            HelpName = "count",
            CustomParser = Parsers.Count,
        };

    /// <summary>The parser takes an unknown option for a value, which would then be sent.</summary>
    public static void RefuseUnknownOptions(ParseResult parsed)
    {
        var beforeSeparator = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash);
        if (beforeSeparator.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] }) is { } unknown)
        {
            throw new ToolException($"'{unknown.Value}' is not an option of this command. If it is a value, put '--' before the values.");
        }
    }
}
