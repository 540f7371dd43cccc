using System.Globalization;
using System.Text;

namespace DBusGen;

/// <summary>The text form of match rules. Inside apostrophes everything is literal; outside, <c>\'</c> is an apostrophe.</summary>
internal static class MatchRuleText
{
    private static readonly string[] TypeNames = ["", "method_call", "method_return", "error", "signal"];

    public static string Format(DBusMatchRule rule)
    {
        var text = new StringBuilder();
        Add("type", rule.Type is { } type ? TypeNames[(int)type] : null);
        Add("sender", rule.Sender);
        Add("interface", rule.Interface);
        Add("member", rule.Member);
        Add("path", rule.Path?.Value);
        Add("path_namespace", rule.PathNamespace?.Value);
        Add("destination", rule.Destination);
        Add("arg0namespace", rule.Arg0Namespace);
        for (int i = 0; i < rule.ArgumentCount; i++)
        {
            Add($"arg{i}", rule.ArgAt(i));
            Add($"arg{i}path", rule.ArgPathAt(i));
        }

        Add("eavesdrop", rule.Eavesdrop ? "true" : null);
        return text.ToString();

        void Add(string key, string? value)
        {
            if (value is not null)
            {
                text.Append(text.Length == 0 ? "" : ",")
                    .Append(key)
                    .Append("='")
                    .Append(value.Replace("'", @"'\''", StringComparison.Ordinal))
                    .Append('\'');
            }
        }
    }

    public static DBusMatchRule Parse(string text)
    {
        var rule = new DBusMatchRule();
        HashSet<string> seen = [];
        try
        {
            for (ReadOnlySpan<char> rest = text.AsSpan().TrimStart(); !rest.IsEmpty; rest = rest.TrimStart())
            {
                int equals = rest.IndexOf('=');
                if (equals <= 0)
                {
                    throw Invalid(text, "each condition needs a key and '='");
                }

                string key = rest[..equals].TrimEnd().ToString();
                rest = rest[(equals + 1)..];
                string value = ReadValue(ref rest) ?? throw Invalid(text, "an apostrophe is not closed");
                if (!seen.Add(key))
                {
                    throw Invalid(text, $"the key {key} is repeated");
                }

                rule = Apply(rule, key, value)
                    ?? throw Invalid(
                        text,
                        $"{DisplayText.Quote(key)} is not a known key, or does not take the value {DisplayText.Quote(value)}"
                    );
            }
        }
        catch (ArgumentException error)
        {
            throw new FormatException($"{DisplayText.Quote(text)} is not a valid match rule: {error.Message}", error);
        }

        return rule.FindConflict() is { } conflict ? throw Invalid(text, conflict) : rule;
    }

    private static FormatException Invalid(string text, string reason) =>
        new($"{DisplayText.Quote(text)} is not a valid match rule: {reason}.");

    private static string? ReadValue(ref ReadOnlySpan<char> rest)
    {
        var value = new StringBuilder();
        bool quoted = false;
        int i = 0;
        for (; i < rest.Length && (quoted || rest[i] != ','); i++)
        {
            if (rest[i] == '\'')
            {
                quoted = !quoted;
            }
            else
            {
                value.Append(!quoted && rest[i..] is ['\\', '\'', ..] ? rest[++i] : rest[i]);
            }
        }

        rest = rest[Math.Min(i + 1, rest.Length)..];
        return quoted ? null : value.ToString();
    }

    private static DBusMatchRule? Apply(DBusMatchRule rule, string key, string value) =>
        key switch
        {
            "type" => Array.IndexOf(TypeNames, value) is > 0 and var type ? rule with { Type = (DBusMessageType)type } : null,
            "sender" => rule with { Sender = value },
            "interface" => rule with { Interface = value },
            "member" => rule with { Member = value },
            "path" => rule with { Path = new ObjectPath(value) },
            "path_namespace" => rule with { PathNamespace = new ObjectPath(value) },
            "destination" => rule with { Destination = value },
            "arg0namespace" => rule with { Arg0Namespace = value },
            "eavesdrop" => value is "true" or "false" ? rule with { Eavesdrop = value == "true" } : null,
            ['a', 'r', 'g', .. var index, 'p', 'a', 't', 'h'] => With(rule.ArgPaths, index, value) is { } paths
                ? rule with
                {
                    ArgPaths = paths,
                }
                : null,
            ['a', 'r', 'g', .. var index] => With(rule.Args, index, value) is { } arguments ? rule with { Args = arguments } : null,
            _ => null,
        };

    private static Dictionary<int, string>? With(IReadOnlyDictionary<int, string> arguments, string index, string value) =>
        int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && number <= DBusMatchRule.MaxArgumentIndex
        && !arguments.ContainsKey(number)
            ? new(arguments) { [number] = value }
            : null;
}
