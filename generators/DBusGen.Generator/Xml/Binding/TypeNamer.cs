using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Names namespaces and types. The result depends on the set of interfaces, never on their order.</summary>
internal sealed class TypeNamer
{
    private readonly HashSet<string> _taken = [];
    private readonly Dictionary<string, int> _lastNumbers = [];
    private readonly Dictionary<ChosenInterface, string> _stems = [];

    public TypeNamer(IReadOnlyList<ChosenInterface> interfaces, IEnumerable<string> namespaces, List<XmlProblem> problems)
    {
        foreach (string[] segments in namespaces.Select(name => name.Split('.')))
        {
            _taken.UnionWith(segments.Select((_, index) => string.Join(".", segments.Take(index + 1))));
        }

        var wanted = WantedStems(interfaces);
        var claimants = interfaces
            .OrderBy(item => item.ChosenName is null)
            .ThenBy(item => wanted[item] != item.Source.Name.Split('.').Last())
            .ThenBy(item => item.Source.Name, StringComparer.Ordinal)
            .ToList();

        // Every wanted name is placed before any is numbered, so that a numbered one never displaces a real Foo2.
        List<ChosenInterface> losers = [];
        foreach (var item in claimants)
        {
            if (!TryClaimStem(item, wanted[item]))
            {
                losers.Add(item);
            }
        }

        foreach (var item in losers)
        {
            Number(item.Namespace, wanted[item], stem => TryClaimStem(item, stem));
            if (item.ChosenName is not null)
            {
                problems.Add(
                    new(
                        XmlRule.InvalidMetadata,
                        item.Source.Place,
                        $"Names calls '{item.Source.Name}' '{item.ChosenName}', but that name is taken in '{item.Namespace}'."
                    )
                );
            }
        }
    }

    /// <summary>Whether generated types under this top-level namespace could hide types that generated code needs.</summary>
    public static bool IsTakenRoot(string name) => name is "System" or "DBusGen";

    public static string NamespaceOf(string interfaceName, XmlOptions options)
    {
        string[] segments = Segments(interfaceName);
        segments[0] += IsTakenRoot(segments[0]) ? "_" : "";
        return options.Namespace ?? string.Join(".", segments.Take(segments.Length - 1));
    }

    /// <summary>What the interface, proxy and stub have in common: <c>Player</c> for <c>IPlayer</c>.</summary>
    public string StemOf(ChosenInterface item) => _stems[item];

    /// <summary>Names an enum or struct, which yields to namespaces and interfaces.</summary>
    public TypeName Claim(string @namespace, SourceType type)
    {
        string name = MemberNamer.PascalCase(type.Name, type.Kind.ToString());

        // A record cannot be named like a member that the compiler gives it.
        bool TryClaimType(string candidate) =>
            !(type.Kind == NamedTypeKind.Struct && ReservedNames.OfRecord("").Contains(candidate))
            && TryClaim(@namespace, candidate, $"{candidate}VariantExtensions");
        return new TypeName(
            @namespace,
            TryClaimType(name) ? name
                : TryClaimType(name + type.Kind) ? name + type.Kind
                : Number(@namespace, name + type.Kind, TryClaimType)
        );
    }

    private static string[] Segments(string interfaceName) =>
        [.. interfaceName.Split('.').Select(segment => MemberNamer.PascalCase(segment, "_"))];

    /// <summary>Gives each interface its last segment, and more leading ones for as long as that tells it from another.</summary>
    private static Dictionary<ChosenInterface, string> WantedStems(IReadOnlyList<ChosenInterface> interfaces)
    {
        var segments = interfaces.ToDictionary(item => item, item => Segments(item.Source.Name));
        var lengths = interfaces.ToDictionary(item => item, _ => 1);
        string Stem(ChosenInterface item) => item.ChosenName ?? string.Concat(segments[item].Skip(segments[item].Length - lengths[item]));
        while (true)
        {
            var clashing = interfaces
                .GroupBy(item => (item.Namespace, Stem(item)))
                .Where(group => group.Select(item => string.Join(".", segments[item])).Distinct().Skip(1).Any())
                .SelectMany(group => group)
                .Where(item => item.ChosenName is null && lengths[item] < segments[item].Length)
                .ToList();
            if (clashing.Count == 0)
            {
                return interfaces.ToDictionary(item => item, Stem);
            }

            clashing.ForEach(item => lengths[item]++);
        }
    }

    private bool TryClaimStem(ChosenInterface item, string stem)
    {
        _stems[item] = stem;
        return TryClaim(item.Namespace, $"I{stem}", $"{stem}Proxy", $"{stem}Stub");
    }

    private bool TryClaim(string @namespace, params string[] names)
    {
        string[] fullNames = [.. names.Select(name => $"{@namespace}.{name}")];
        bool areFree = !fullNames.Any(_taken.Contains);
        _taken.UnionWith(areFree ? fullNames : []);
        return areFree;
    }

    private string Number(string @namespace, string name, Func<string, bool> tryClaim)
    {
        string key = $"{@namespace}.{name}";
        do
        {
            _lastNumbers[key] = _lastNumbers.TryGetValue(key, out int last) ? last + 1 : 2;
        } while (!tryClaim(Identifiers.Numbered(name, _lastNumbers[key])));
        return Identifiers.Numbered(name, _lastNumbers[key]);
    }
}
