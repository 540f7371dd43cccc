using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Names the members of one interface. The result depends on the set of members, never on their order.</summary>
internal sealed class MemberNamer
{
    // The compiler refuses names past 1,023 bytes of UTF-8, and generated code adds to ours.
    private const int MaxLength = 255;

    private readonly NameScope _scope;
    private readonly Dictionary<string, NameScope> _numbering = new() { [""] = new(), ["Async"] = new() };
    private readonly Dictionary<(MemberKind, string, string), string> _names = [];

    public MemberNamer(IEnumerable<SourceMember> members, string stem)
    {
        _scope = new NameScope([.. ReservedNames.OfProxy($"{stem}Proxy"), $"I{stem}"]);
        var claimants = members
            .GroupBy(Key, (_, overloads) => overloads.First())
            .OrderBy(member => member.Kind)
            .ThenBy(member => member.Name != Plain(member))
            .ThenBy(member => member.Name, StringComparer.Ordinal)
            .ThenBy(member => member.Signature, StringComparer.Ordinal)
            .ToList();

        // Every plain name is placed before any rename, so that a rename never displaces a member that is really called so.
        List<SourceMember> losers = [];
        foreach (var member in claimants)
        {
            if (!TryClaim(member, Plain(member)))
            {
                losers.Add(member);
            }
        }

        HashSet<(MemberKind, string)> plainNames = [.. _names.Select(pair => (pair.Key.Item1, pair.Value))];
        foreach (var member in losers)
        {
            bool lostToOwnKind = plainNames.Contains((member.Kind, Plain(member) + Ending(member)));
            _names[Key(member)] = Claim(lostToOwnKind ? Plain(member) : Plain(member) + member.Kind, Ending(member));
        }
    }

    public string this[SourceMember member] => _names[Key(member)];

    public static string PascalCase(string? text, string fallback) =>
        Identifiers.ToPascalCase(Shorten(text)) is { Length: > 0 } name ? name : fallback;

    /// <summary>Names parameters in camelCase, and unnamed ones by their position.</summary>
    public static string[] Parameters(EquatableArray<SourceArgument> arguments) =>
        Unique(
            [.. arguments.Select(argument => CamelCase(argument) is { Length: > 0 } name ? name : $"arg{argument.Position}")],
            [ContextParameter.Call.Name]
        );

    /// <summary>
    /// Names a signal's arguments in camelCase, for use as parameters and as tuple elements. Unnamed ones are left for the emitters to
    /// name.
    /// </summary>
    public static string[] SignalArguments(EquatableArray<SourceArgument> arguments) => Unique([.. arguments.Select(CamelCase)], []);

    /// <summary>Names tuple elements in PascalCase, and leaves unnamed ones to be <c>ItemN</c>.</summary>
    public static string[] Elements(EquatableArray<SourceArgument> arguments) =>
        Unique(
            [
                .. arguments.Select(
                    (argument, index) =>
                        PascalCase(argument.Name, "") is var name && (name.Length == 0 || Identifiers.IsTupleElementName(name, index))
                            ? name
                            : $"{name}Value"
                ),
            ],
            []
        );

    /// <summary>Lets the first of each name keep it, and numbers the others. Empty names stay empty.</summary>
    public static string[] Unique(string[] names, IEnumerable<string> reserved)
    {
        var scope = new NameScope(reserved);
        bool[] keeps = [.. names.Select(name => name.Length == 0 || scope.TryClaim(name))];
        return [.. names.Select((name, index) => keeps[index] ? name : scope.Claim(name))];
    }

    /// <summary>Names a <c>GetXAsync</c> or <c>SetXAsync</c> accessor, which yields to a real method.</summary>
    public string ClaimAccessor(string verb, SourceMember property) =>
        _scope.TryClaim($"{verb}{this[property]}Async")
            ? $"{verb}{this[property]}Async"
            : Claim($"{verb}{this[property]}Property", "Async");

    // Methods overload in C#, but events do not.
    private static (MemberKind, string, string) Key(SourceMember member) =>
        (member.Kind, member.Name, member.Kind == MemberKind.Signal ? member.Signature : "");

    private static string Plain(SourceMember member) => PascalCase(member.Name, "Unnamed");

    private static string CamelCase(SourceArgument argument) => Identifiers.ToCamelCase(Shorten(argument.Name));

    private static string Ending(SourceMember member) => member.Kind == MemberKind.Method ? "Async" : "";

    private static string Shorten(string? text) => text is { Length: > MaxLength } ? text.Remove(MaxLength) : text ?? "";

    /// <summary>Takes the first free one of <c>NameAsync</c>, <c>Name2Async</c> and so on.</summary>
    private string Claim(string name, string ending)
    {
        while (true)
        {
            string candidate = _numbering[ending].Claim(name) + ending;
            if (_scope.TryClaim(candidate))
            {
                return candidate;
            }
        }
    }

    private bool TryClaim(SourceMember member, string name)
    {
        // proxy.Properties has a GetAllAsync of its own.
        if ((member.Kind, name) is (MemberKind.Property, "GetAllAsync") || !_scope.TryClaim(name + Ending(member)))
        {
            return false;
        }

        _names[Key(member)] = name + Ending(member);
        return true;
    }
}
