using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Tool.Values;

/// <summary>What a member takes. It turns the user's words into arguments, or says what is wrong with them.</summary>
internal sealed class Parameters(string member, IReadOnlyList<SourceArgument> parameters)
{
    public static Parameters Of(string member, Signature signature) =>
        new(member, [.. signature.GetCompleteTypes().Select(type => new SourceArgument(null, type.Value, null, SourceNotes.None))]);

    /// <summary>Such as <c>(s name, u flags)</c>.</summary>
    public static string List(IEnumerable<SourceArgument> arguments) =>
        $"({string.Join(", ", arguments.Select(argument => $"{argument.Signature} {argument.Name}".TrimEnd()))})";

    public Variant[] Parse(string[] words)
    {
        if (words.Length != parameters.Count)
        {
            throw new ToolException([
                $"{member} takes {parameters.Count} {(parameters.Count == 1 ? "argument" : "arguments")}, not {words.Length}. Nothing was sent.",
                .. parameters.Select((_, index) => Explain(index)),
            ]);
        }

        return [.. words.Select(Parse)];
    }

    private Variant Parse(string word, int index)
    {
        try
        {
            return ValueParser.Parse(word, parameters[index].Signature);
        }
        catch (FormatException error)
        {
            throw new ToolException($"{XmlProblem.Quote(word)} does not fit {member}: {error.Message}. Nothing was sent.", Explain(index));
        }
    }

    private string Explain(int index)
    {
        string type = parameters[index].Signature;
        string name = parameters[index].Name is { } given ? $", {XmlProblem.Quote(given)}," : "";
        return $"Argument {index + 1}{name} has the type {type}: {TypeText.Describe(type)}. Example: {TypeText.ShellExample(type)}";
    }
}
